"""Runs that a program starts."""

import json
import logging
import signal
from pathlib import Path

import pytest
from hydra import compose, initialize_config_module

import gumun
from gumun.errors import GumunError
from gumun.experiments import train
from gumun.runs.folder import RunFolder

TINY = [
    "logger=none", "limit.train=4", "limit.dev=2", "splits=[dev]", "trainer.max_epochs=1", "trainer.accelerator=cpu",
    "trainer.precision=32", "encoder.word_size=8", "encoder.character_size=8", "encoder.layers=1",
]  # fmt: skip


def surroundings():
    loggers = [logging.getLogger(name) for name in ("", "gumun", "lightning.pytorch")]
    handlers = [signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM, signal.SIGUSR2)]
    return [(one.level, one.propagate, list(one.handlers)) for one in loggers], handlers, Path.cwd()


def test_a_run_comes_back_and_the_caller_keeps_its_surroundings(tmp_path, monkeypatch, request, capsys):
    pytest.importorskip("lightning")  # which sets up its own logger on import
    monkeypatch.chdir(tmp_path)
    own = logging.FileHandler(tmp_path / "own.log", "w")  # which stays shut, once closed
    logging.getLogger().addHandler(own)
    request.addfinalizer(lambda: (logging.getLogger().removeHandler(own), own.close()))
    before = surroundings()
    with initialize_config_module("gumun.configs", version_base="1.3"):
        run = gumun.train("pkt_biaffine", [*TINY, "seed=2", "+note=첫 시도"])
        assert compose("evaluate").split == "test"
    assert run.folder.is_relative_to(tmp_path / "runs")
    assert run.metrics == json.loads((run.folder / "metrics.json").read_text("utf-8")) and run.metrics["seed"] == 2
    scored = gumun.evaluate(run, ["split=dev", "device=cpu"])
    assert (scored.metrics["dev"], scored.folder) == (run.metrics["dev"], run.folder)
    assert surroundings() == before and not capsys.readouterr().out
    assert "embedded sample" in (tmp_path / "own.log").read_text()
    with pytest.raises(GumunError, match="no device cuda:99"):
        gumun.evaluate(run.folder, ["device=cuda:99"])


@pytest.mark.slow
def test_a_sweep_gives_its_runs(tagger, tmp_path):
    grid = [*tagger[1:], "seed=2,1", f"hydra.sweep.dir={tmp_path}"]
    with pytest.raises(GumunError, match=r"gumun\.sweep"):
        gumun.train("pkt_han_palmer", ["sweep=seeds"])
    runs = gumun.sweep("pkt_han_palmer", grid)
    assert [(run.folder.name, run.metrics["seed"]) for run in runs] == [("0", 2), ("1", 1)]


@pytest.mark.slow
def test_the_last_run_of_a_sweep_comes_back_from_another_process(tagger, tmp_path):
    pytest.importorskip("submitit")
    arguments = [*tagger, "-m", "hydra/launcher=local", "trainer.accelerator=cpu", f"hydra.sweep.dir={tmp_path}"]
    assert train(arguments) == tmp_path / "0"


def test_arguments_that_only_print_give_no_folder(tagger):
    with pytest.raises(GumunError, match="train no run"):
        train([*tagger, "--cfg", "job"])


def test_ctrl_c_stops_the_run_and_not_the_program(tmp_path, monkeypatch):
    monkeypatch.setattr("gumun.neural.network.Network.forward", lambda *_: signal.raise_signal(signal.SIGINT))
    interrupt = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            gumun.train("pkt_biaffine", [*TINY, f"hydra.run.dir={tmp_path}"])
    finally:
        assert signal.signal(signal.SIGINT, interrupt) is signal.default_int_handler
    assert RunFolder(tmp_path).read_record()["status"] == "stopped"


@pytest.mark.parametrize("overrides", [{"seed": 2}, ["seed", 2], ["--help"]], ids=str)
def test_overrides_of_another_form_are_refused(overrides):
    with pytest.raises(GumunError, match=r"list of strings|command line"):
        gumun.train("pkt_biaffine", overrides)
