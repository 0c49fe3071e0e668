import errno
import io
import json
import signal

import pytest
import torch
from hydra.core.config_store import ConfigStore
from hydra.core.plugins import Plugins
from safetensors.torch import save_file

from gumun.cli import main
from gumun.errors import GumunError
from gumun.experiments import train
from gumun.experiments.disk import plain_write_errors
from gumun.runs.curves import CurveWriter
from gumun.runs.folder import RunFolder


class FullDisk(io.BytesIO):
    def write(self, data):
        if self.tell() > 100:
            raise OSError(errno.ENOSPC, "No space left on device")
        return super().write(data)


def test_a_full_disk_is_one_message_whichever_library_meets_it(tmp_path):
    resource, weights = pytest.importorskip("resource"), {"weight": torch.zeros(10_000)}
    with pytest.raises(GumunError, match="run: cannot be written: No space left"), plain_write_errors("run"):
        torch.save(weights, FullDisk())
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    assert signal.getsignal(signal.SIGXFSZ) == signal.SIG_IGN
    with pytest.raises(GumunError, match="run: cannot be written: File too large"), plain_write_errors("run"):
        resource.setrlimit(resource.RLIMIT_FSIZE, (1000, limits[1]))
        try:
            save_file(weights, tmp_path / "model.safetensors")
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    with pytest.raises(ZeroDivisionError), plain_write_errors("run"):
        _ = 1 / 0


@pytest.mark.parametrize("number", [errno.ENOSPC, errno.EROFS])
def test_a_run_that_cannot_write_says_where_and_why(tagger, tmp_path, monkeypatch, number):
    def refuse(*_):
        raise OSError(number, "No room here")

    monkeypatch.setattr("gumun.system.System.save", refuse)
    with pytest.raises(GumunError) as refusal:
        train([*tagger, f"hydra.run.dir={tmp_path}"])
    assert str(refusal.value) == f"{tmp_path}: cannot be written: No room here"
    assert RunFolder(tmp_path).read_record()["error"] == str(refusal.value)


@pytest.mark.parametrize(
    ("group", "override"),
    [("sweeper", "sweep=biaffine"), ("sweeper", "sweep=optuna seed=1,2"), ("launcher", "-m hydra/launcher=local")],
)
def test_a_missing_extra_is_named(monkeypatch, group, override):
    Plugins.instance()  # which stores the configs of the plugins
    stored = ConfigStore.instance().repo["hydra"]
    monkeypatch.setitem(stored, group, {"basic.yaml": stored[group]["basic.yaml"]})
    with pytest.raises(SystemExit, match=r"the extra 'cluster': .*pip install .*\[cluster\]"):
        main(["train", "experiment=pkt_biaffine", *override.split()])


def test_a_resumed_run_replaces_the_rows_of_the_work_that_it_does_again(tmp_path):
    def log(*points):
        writer = CurveWriter(RunFolder(tmp_path))
        for epoch, name, value in points:
            writer.add({"epoch": epoch, name: value})

    log((5, "japanese/loss", 9), (1, "train/loss", 3), (2, "train/loss", 2), (3, "train/loss", 1))
    with (tmp_path / "curves.jsonl").open("a") as killed:
        killed.write('{"epoch": 4, "tra')
    log((2, "train/loss", 7), (2, "train/loss", 6))
    rows = [list(json.loads(row).values()) for row in (tmp_path / "curves.jsonl").read_text().splitlines()]
    assert rows == [[5, 9], [1, 3], [2, 7], [2, 6]]


def test_a_launcher_without_a_sweep_is_refused_before_the_run_starts_here(tagger, tmp_path):
    pytest.importorskip("submitit")
    with pytest.raises(GumunError, match="add -m"):
        train([*tagger, "hydra/launcher=slurm", f"hydra.run.dir={tmp_path}"])
    assert not list(tmp_path.iterdir())
