import functools
import gc

import pytest

import gumun
from gumun.bulk import batches, writing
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


@pytest.fixture
def after_batch(monkeypatch):
    """Has `act` called at each batch that is written, from the given one on."""
    with_progress = writing.with_progress

    def interrupt(number, act):
        def interrupted(results, files):
            for count, parsed in enumerate(with_progress(results, files)):
                if count >= number:
                    act()
                yield parsed

        monkeypatch.setattr(writing, "with_progress", interrupted)

    return interrupt
