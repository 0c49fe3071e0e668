import functools
import gc

import pytest

import gumun
from gumun.bulk import batches
from gumun.cli import main

load_once = functools.cache(gumun.load)


@pytest.fixture
def parse(monkeypatch, capsys, tmp_path):
    """`gumun parse` in this process and in the test's folder, with small batches. Gives its output and notices."""
    monkeypatch.setattr(gumun, "load", load_once)
    monkeypatch.setattr(batches, "BATCH", 400)
    monkeypatch.setattr(batches, "_PROBE", 200)
    monkeypatch.chdir(tmp_path)
    threshold = gc.get_threshold()

    def run(*arguments, fails=False):
        with pytest.raises(SystemExit) as ended:
            main(["parse", *map(str, arguments)])
        out, err = capsys.readouterr()
        assert bool(ended.value.code) == fails, ended.value.code
        return out, err + str(ended.value.code or "")

    yield run
    gc.unfreeze()
    gc.set_threshold(*threshold)


@pytest.fixture
def write(tmp_path):
    def write_file(name, text):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text, "utf-8")
        return name

    return write_file
