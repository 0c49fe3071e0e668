"""Training with an encoder from a hub, which here is a small server on this machine."""

import hashlib
import json
import os
import subprocess
import sys
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
import torch
from safetensors.torch import load_file

from gumun.errors import GumunError
from gumun.neural.learning.loop.resuming import as_checkpointed
from gumun.system import Run

NAME, FIRST, SECOND = "someone/encoder", "1" * 40, "2" * 40
EMBEDDINGS = "embeddings.word_embeddings.weight"
# A user's program, which imports transformers before gumun. It can reach no other host, and stops where it is told to.
PROGRAM = """
import json, socket, sys
import transformers.modeling_utils

def look_up(host, *arguments, real=socket.getaddrinfo, **keywords):
    if host != "127.0.0.1":
        print("reached for", host)
        raise OSError(host)
    return real(host, *arguments, **keywords)

socket.getaddrinfo = look_up
transformers.modeling_utils.auto_conversion = lambda *_, **__: print("asked for a conversion")

import gumun
from gumun.neural.learning.loop.checkpoints import SaveLast

for stop, overrides in json.loads(sys.argv[1]):
    SaveLast.on_train_epoch_start = lambda _, trainer, __: 1 / (trainer.current_epoch - stop)
    try:
        gumun.train("pkt_xlmr", overrides)
    except ZeroDivisionError:
        pass
"""


class Hub(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.agents.add(self.headers["User-Agent"])
        path = self.path.partition("?")[0]
        if path.startswith(f"/{NAME}/resolve/"):
            revision, _, name = path.removeprefix(f"/{NAME}/resolve/").partition("/")
        else:
            revision, name = path.partition("/revision/")[2] or "main", None
        commit = self.server.branches.get(revision, revision)
        if name is None:
            listing = [] if "/tree/" in path else {"id": NAME, "sha": commit}
            self.answer(200, commit, json.dumps(listing).encode())
        elif (file := self.server.commits[commit] / name).is_file():
            self.answer(200, commit, file.read_bytes())
        else:
            self.answer(404, commit, b"", ("X-Error-Code", "EntryNotFound"))

    do_HEAD = do_GET

    def answer(self, status, commit, body, *headers):
        self.send_response(status)
        tag = hashlib.sha256(body).hexdigest()
        for header in [("X-Repo-Commit", commit), ("ETag", tag), ("Content-Length", len(body)), *headers]:
            self.send_header(*header)
        self.end_headers()
        self.wfile.write(body * (self.command == "GET"))

    def log_message(self, *_):
        pass


@pytest.fixture(scope="module")
def hub(pretrained):
    """Two commits of a model that has no safetensors."""
    with ThreadingHTTPServer(("127.0.0.1", 0), Hub) as server:
        server.commits, server.agents = {FIRST: pretrained(seed=1), SECOND: pretrained(seed=2)}, set()
        for folder in server.commits.values():
            torch.save(load_file(folder / "model.safetensors"), folder / "pytorch_model.bin")
            (folder / "model.safetensors").unlink()
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture(scope="module")
def runs(hub, small_run, tmp_path_factory):
    """The main branch moves while the run `resumed` is stopped. Gives the folder of the runs, and what was printed."""
    root = tmp_path_factory.mktemp("hub")
    environment = {name: value for name, value in os.environ.items() if not name.startswith(("HF_", "DISABLE_"))}
    environment |= {"HF_ENDPOINT": f"http://127.0.0.1:{hub.server_port}", "HF_HOME": str(root), "NO_PROXY": "*"}

    def job(name, stop, *more):
        given = f"encoder.name={NAME}", "encoder.frozen_layers=1", f"hydra.run.dir={root / name}", *more
        return stop, small_run(*given)[1:]

    def train(*jobs):
        command = [sys.executable, "-c", PROGRAM, json.dumps(jobs)]
        done = subprocess.run(command, env=environment, capture_output=True, encoding="utf-8", check=False)
        assert done.returncode == 0, done.stderr
        return done.stdout

    hub.branches = {"main": FIRST}
    printed = train(job("resumed", 1))
    hub.branches = {"main": SECOND, "v1": FIRST}
    later = job("resumed", 9), job("fresh", 9), job("tagged", 9, "encoder.revision=v1")
    return root, printed + train(*later, job("warm", 9, f"model.init_from={root / 'resumed'}"))


@pytest.mark.parametrize(("run", "commit"), [("resumed", FIRST), ("fresh", SECOND), ("tagged", FIRST), ("warm", FIRST)])
def test_a_model_names_the_commit_that_its_weights_come_from(run, commit, runs, hub, read):
    model = runs[0] / run / "model"
    assert read(model / "config.json")["encoder"]["revision"] == commit
    published = torch.load(hub.commits[commit] / "pytorch_model.bin")[EMBEDDINGS]
    assert torch.equal(load_file(model / "model.safetensors")[f"encoder.transformer.{EMBEDDINGS}"], published)


def test_the_hub_is_asked_for_files_alone_and_nobody_else_for_anything(runs, hub):
    assert runs[1] == ""
    assert hub.agents and not [agent for agent in hub.agents if "torch/" in agent and "telemetry/off" not in agent]


def test_a_checkpoint_can_name_only_a_commit(tmp_path):
    run = Run(tmp_path, 1, score=None)
    run.checkpoints.mkdir()
    torch.save({"format_version": 4, "state_dict": {}, "encoder_commit": "refs/pr/1"}, run.checkpoints / "last.ckpt")
    with pytest.raises(GumunError, match=r"last\.ckpt.*no commit"):
        as_checkpointed({"revision": None}, {}, run)
