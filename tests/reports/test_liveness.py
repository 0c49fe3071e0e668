import signal
import socket
import subprocess
import sys
import time
from datetime import UTC, datetime, timedelta

import pytest

from gumun.experiments import train
from gumun.files.records import read_json, write_json
from gumun.reports.summaries import summarise
from gumun.runs import liveness
from gumun.runs.folder import RunFolder


def ago(**span):
    return (datetime.now(UTC) - timedelta(**span)).isoformat()


def status(folder):
    return summarise(folder.path, "run").status


@pytest.fixture
def folder(make_run):
    folder = RunFolder(make_run("a", status="running", curve=[{"epoch": 1, "loss": 2}, {"epoch": 2, "loss": 1}]))
    folder.lock.touch()
    return folder


def test_a_run_that_holds_its_lock_is_running_however_long_it_is_silent(folder):
    write_json(folder.heartbeat, {"host": socket.gethostname(), "pid": 1, "time": ago(days=1)})
    with folder.files.locked():
        assert status(folder) == "running"
        folder.heartbeat.unlink()
        assert status(folder) == "running"


@pytest.mark.parametrize(
    ("host", "minutes", "expected"), [("node7", 1, "running"), ("node7", 4, "dead"), (socket.gethostname(), 0, "dead")]
)
def test_the_heartbeat_speaks_for_another_host_and_the_lock_for_this_one(folder, host, minutes, expected):
    write_json(folder.heartbeat, {"host": host, "pid": 41, "time": ago(minutes=minutes)})
    run = summarise(folder.path, "run")
    assert run.status == expected
    assert f"Process 41 on {host}" in run.evidence


@pytest.mark.parametrize(
    ("local", "hours_an_epoch", "silent_hours", "expected"),
    [(True, 1, 0, "dead"), (False, 0.1, 0.5, "running"), (False, 0.1, 2, "dead"), (False, 1, 2, "running")],
)
def test_a_run_without_a_heartbeat_is_judged_by_its_own_pace(
    folder, monkeypatch, local, hours_an_epoch, silent_hours, expected
):
    monkeypatch.setattr(liveness, "_is_local", lambda _: local)
    entries = {"updated": ago(hours=silent_hours), "spent": {"seconds": 2 * 3600 * hours_an_epoch}}
    write_json(folder.record, read_json(folder.record) | entries)
    assert status(folder) == expected


def test_the_heartbeat_goes_on_and_leaves_nothing_behind(folder, monkeypatch):
    monkeypatch.setattr(liveness, "BEAT", timedelta(milliseconds=5))
    with liveness.heartbeat(folder):
        assert read_json(folder.heartbeat)["host"] == socket.gethostname()
        folder.heartbeat.unlink()
        deadline = time.monotonic() + 30
        while not folder.heartbeat.exists():
            assert time.monotonic() < deadline
            time.sleep(0.005)
    assert not folder.heartbeat.exists()


def test_a_real_run_beats_while_it_trains_and_says_that_it_was_interrupted(tmp_path, monkeypatch):
    folder = RunFolder(tmp_path)

    def interrupt(*_):
        assert folder.heartbeat.exists()
        assert status(folder) == "running"
        raise KeyboardInterrupt

    monkeypatch.setattr("gumun.classical.han_palmer.system.HanPalmerTagger.fit", interrupt)
    with pytest.raises(KeyboardInterrupt):
        train(["experiment=pkt_han_palmer", "logger=none", f"hydra.run.dir={tmp_path}"])
    assert status(folder) == "stopped"
    assert "Ctrl-C" in folder.read_record()["error"]


def test_a_process_that_is_told_to_end_notes_it_and_ends():
    program = """
import functools, signal
from gumun.runs.liveness import noting_stops
with noting_stops(functools.partial(print, flush=True)):
    signal.raise_signal(signal.SIGTERM)
    print("went on")
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (-signal.SIGTERM, "It was told to end (SIGTERM).\n")
