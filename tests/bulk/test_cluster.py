"""A real Dask scheduler and its workers, each a process of its own, on loopback."""

import json
import socket
import subprocess
import sys
import time
from contextlib import ExitStack
from unittest import mock

import pytest

from gumun.bulk import workers

pytestmark = pytest.mark.slow
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@pytest.fixture
def cluster(tmp_path):
    """The scheduler's address and process, a client, and the two workers' processes by name."""
    from distributed import Client

    with ExitStack() as stack:

        def start(module, *arguments):
            process = subprocess.Popen([sys.executable, "-m", f"distributed.cli.{module}", *arguments, *LOOPBACK])
            stack.callback(process.wait)
            stack.callback(process.kill)
            return process

        file = tmp_path / "scheduler.json"
        scheduler = start("dask_scheduler", "--port", "0", "--scheduler-file", file)
        deadline = time.monotonic() + 120
        while not (file.exists() and file.read_text().endswith("}")):
            assert scheduler.poll() is None and time.monotonic() < deadline
            time.sleep(0.1)
        address = json.loads(file.read_text())["address"]
        options = ["--no-nanny", "--nthreads", "1", "--local-directory", tmp_path]
        processes = {name: start("dask_worker", address, "--name", name, *options) for name in ("one", "two")}
        client = stack.enter_context(Client(address, timeout=120, set_as_default=False))
        client.wait_for_workers(2, timeout=120)
        yield address, scheduler, client, processes


def test_a_worker_that_is_killed_loses_and_doubles_nothing(parse, write, cluster, after_batch, monkeypatch):
    address, scheduler, client, processes = cluster
    write("a.csv", "id,text\n" + "".join(f"{n},{n}명이 왔다. 비가 온다.\n" for n in range(1200)))
    write("terms.tsv", "비가\n")
    arguments = ["a.csv", "--format", "jsonl", "--dictionary", "terms.tsv"]
    alone, _ = parse(*arguments)
    write("b.csv", "id,text\n007,비가  온다.\n")
    for layout in ("csv", "conllu"):
        assert parse("b.csv", "--format", layout, "--scheduler", address) == parse("b.csv", "--format", layout)
    killed = []

    def kill_a_busy_worker():
        names = {at: worker["name"] for at, worker in client.scheduler_info()["workers"].items()}
        if not killed and (busy := [names[at] for at, tasks in client.processing().items() if tasks]):
            killed.append(busy[0])
            processes[busy[0]].kill()

    after_batch(20, kill_a_busy_worker)
    together, _ = parse(*arguments, "--scheduler", address)
    assert killed and len(client.nthreads()) == 1
    assert together == alone
    assert sorted({json.loads(line)["row"] for line in together.splitlines()}) == list(range(1, 1201))

    # Without its scheduler the command ends with a message, and writes no partial file.
    client.close()
    after_batch(5, scheduler.kill)
    monkeypatch.setattr(workers, "CONNECT_SECONDS", 3)
    assert "was lost" in parse(*arguments, "--scheduler", address, "-o", "out.jsonl", fails=True)[1]


def test_an_address_where_no_scheduler_answers_is_named(parse, write, monkeypatch):
    monkeypatch.setattr(workers, "CONNECT_SECONDS", 1)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        _, said = parse(write("a.txt", "비가 온다."), "--scheduler", address, fails=True)
    assert f"no Dask scheduler answers at {address}" in said


@pytest.mark.parametrize(("status", "error"), [("running", OSError), ("closed", Exception)])
def test_a_connection_that_closes_is_not_blamed_on_the_output(parse, write, status, error):
    with mock.patch("distributed.Client") as connect:
        client = connect.return_value
        client.status, client.__exit__.return_value = status, False
        client.nthreads.side_effect = error("Stream is closed")
        arguments = [write("a.txt", "비가 온다."), "--scheduler", "tcp://127.0.0.1:1", "-o", "out.conllu"]
        _, said = parse(*arguments, fails=True)
    assert "the scheduler at tcp://127.0.0.1:1 was lost, or gave up the work: Stream is closed" in said
