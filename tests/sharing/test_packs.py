import hashlib
import json
import os
import shutil
import subprocess
import sys
import threading
import zipfile
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from itertools import pairwise

import pytest
import yaml

import gumun as package
from gumun.corpora.sources.credits import credits_of
from gumun.errors import GumunError
from gumun.files import packs

TEXT, COMMIT = "아내가 산 가방을 친구에게 보여 주었다.", "1" * 40


@pytest.fixture(scope="module")
def packed(gumun, seeds, tmp_path_factory):
    run = shutil.copytree(seeds / "0", tmp_path_factory.mktemp("pack") / "run")
    (run / "model" / "my notes.txt").write_text("private")
    gumun("pack", run, "-o", run.with_name("m.zip"), "--licence", "cc-by-sa-4.0")
    shutil.rmtree(run)
    return run.with_name("m.zip")


def test_a_pack_parses_as_its_run_does(gumun, packed, seeds):
    expected = package.load(seeds / "0")(TEXT).to_conllu()
    assert gumun("parse", "--model", packed, stdin=TEXT).stdout == expected
    assert package.load(f"{packed}:pkt")(TEXT).to_conllu() == expected
    assert "LAS" in package.evaluate(packed, ["data=pkt", "split=dev"]).metrics["dev"]


def test_a_pack_opens_under_any_name(packed, tmp_path):
    assert package.load(shutil.copy(packed, tmp_path / "download"))(TEXT).sentences


def test_a_treebank_that_forbids_commercial_use_is_named_aloud(gumun, seeds, tmp_path):
    record = json.loads((shutil.copytree(seeds / "0", tmp_path / "run") / "run.json").read_text("utf-8"))
    assert "terms of" not in gumun("pack", tmp_path / "run", "-o", tmp_path / "m.zip").stderr
    record["config"]["data"] = {"_target_": "gumun.corpora.ud.published", "name": "gsd", "release": "2.2"}
    (tmp_path / "run/run.json").write_text(json.dumps(record), "utf-8")
    assert "forbids commercial use" in gumun("pack", tmp_path / "run", "-o", tmp_path / "m.zip").stderr


def test_the_card_has_data_scores_command_and_version_and_nothing_has_text(packed, seeds, sample):
    with zipfile.ZipFile(packed) as pack:
        assert pack.namelist() == ["README.md", "config.json", "model.safetensors", "vocabularies.json"]
        card, whole = pack.read("README.md").decode(), b"".join(map(pack.read, pack.namelist()))
    assert yaml.safe_load(card.split("---")[1])["license"] == "cc-by-sa-4.0"
    las = json.loads((seeds / "0/metrics.json").read_text("utf-8"))["dev"]["LAS"]
    for fact in ("The sample that comes with gumun", f"| LAS | {las:.2f} |", "gumun train ", "seed=1", "Version: 0."):
        assert fact in card
    assert not [pair for one in sample for pair in pairwise(one.text.split()) if " ".join(pair).encode() in whole]


@pytest.mark.parametrize(
    ("data", "licences"),
    [
        ({"_target_": "ud.published", "name": "gsd", "release": "2.2"}, ["CC BY-NC-SA"]),
        ({"_target_": "ud.published", "name": "gsd", "release": "2.2", "train_release": "2.10"}, ["CC BY-SA 4."]),
        ({"_target_": "ud.published", "name": "gsd", "release": "2.17", "root": "mine"}, ["Not recorde"]),
        ({"_target_": "paired.paired", "name": "kaist"}, ["CC BY-SA 4.", "CC BY-NC-SA"]),
        ({"_target_": "pkt.pkt", "root": "ldc"}, ["Your licenc"]),
    ],
)
def test_the_licence_is_that_of_what_was_trained_on(data, licences):
    found = credits_of(data | {"_target_": f"gumun.corpora.{data['_target_']}"})
    assert [credit.licence[:11] for credit in found] == licences


def with_entry(packed, target, name, content=b"x", mode=0o100644):
    with zipfile.ZipFile(shutil.copy(packed, target), "a") as pack:
        entry = zipfile.ZipInfo(name)
        entry.external_attr, entry.compress_type = mode << 16, zipfile.ZIP_DEFLATED
        pack.writestr(entry, content)
    return target


@pytest.mark.parametrize("name", ["../out", "a/../../out", "..\\out", "{}/out", "C:out", "a/.. /out"])
def test_unpacking_writes_nothing_outside_its_folder(packed, name, tmp_path, monkeypatch):
    monkeypatch.setenv("GUMUN_CACHE", str(tmp_path / "cache"))
    with pytest.raises(GumunError, match="names a file outside its own folder"):
        package.load(with_entry(packed, tmp_path / "m.zip", name.format(tmp_path)))
    assert [path.name for path in tmp_path.rglob("*")] == ["m.zip"]


def test_a_link_in_a_pack_is_only_a_file(packed, tmp_path):
    folder = packs.unpacked(with_entry(packed, tmp_path / "m.zip", "link", str(tmp_path), 0o120777))
    assert (folder / "link").is_file() and not (folder / "link").is_symlink()


def test_a_pack_that_is_too_large_or_damaged_is_refused_and_leaves_nothing(packed, tmp_path, monkeypatch):
    monkeypatch.setenv("GUMUN_CACHE", str(tmp_path / "cache"))
    content = packed.read_bytes()
    (tmp_path / "cut.zip").write_bytes(content[:-200])
    (tmp_path / "changed.zip").write_bytes(content[:20_000] + b"changed" + content[20_007:])
    for file, cause in (
        (with_entry(packed, tmp_path / "bomb.zip", "zeros", bytes(120 << 20)), "would unpack to 12. MB"),
        (tmp_path / "cut.zip", "is damaged"),
        (tmp_path / "changed.zip", "is damaged"),
    ):
        with pytest.raises(GumunError, match=f"{file.name}: .*{cause}"):
            package.load(file)
    assert not [path for path in (tmp_path / "cache").rglob("*") if path.is_file()]


def test_a_folder_that_somebody_zipped_opens_too(seeds, tmp_path):
    made = shutil.make_archive(tmp_path / "mine", "zip", seeds, "0")
    assert package.load(made)(TEXT).to_conllu() == package.load(seeds / "0")(TEXT).to_conllu()


class Hub(BaseHTTPRequestHandler):
    """Serves the folders below `server.root` as OWNER/NAME."""

    def do_GET(self):
        self.server.agents.add(self.headers["User-Agent"])
        parts = self.path.partition("?")[0].removeprefix("/api/models").split("/")[1:]
        folder = self.server.root.joinpath(*parts[:2])
        files = {file.name: file.read_bytes() for file in folder.glob("*")}
        if not files:
            self.answer(404, b"", ("X-Error-Code", "RepoNotFound"))
        elif parts[2:3] == ["resolve"]:
            self.answer(200, files[parts[4]])
        elif parts[2:3] == ["tree"]:
            listing = [{"type": "file", "path": name, "size": len(own), "oid": tag(own)} for name, own in files.items()]
            self.answer(200, json.dumps(listing).encode())
        else:
            about = {"id": "/".join(parts[:2]), "sha": COMMIT, "siblings": [{"rfilename": name} for name in files]}
            self.answer(200, json.dumps(about).encode())

    do_HEAD = do_GET

    def answer(self, status, body, *headers):
        self.send_response(status)
        for header in [("X-Repo-Commit", COMMIT), ("ETag", tag(body)), ("Content-Length", len(body)), *headers]:
            self.send_header(*header)
        self.end_headers()
        self.wfile.write(body * (self.command == "GET"))

    def log_message(self, *_):
        pass


def tag(content):
    return hashlib.sha1(content).hexdigest()


def test_the_folder_for_the_hub_loads_from_there_and_later_without_it(gumun, seeds, tmp_path):
    gumun("pack", seeds / "0", "-o", f"{tmp_path}/hub/me/parser/")
    (tmp_path / "hub/me/bert").mkdir()
    (tmp_path / "hub/me/bert/config.json").write_text('{"model_type": "bert"}')
    environment = {name: value for name, value in os.environ.items() if not name.startswith("HF_")}

    def parse(model):
        command = [sys.executable, "-m", "gumun", "parse", "--model", model]
        return subprocess.run(command, input=TEXT, env=environment, capture_output=True, encoding="utf-8")

    with ThreadingHTTPServer(("127.0.0.1", 0), Hub) as server:
        server.root, server.agents = tmp_path / "hub", set()
        threading.Thread(target=server.serve_forever, daemon=True).start()
        environment |= {"HF_ENDPOINT": f"http://127.0.0.1:{server.server_port}", "NO_PROXY": "*"}
        environment |= {"HF_HOME": str(tmp_path / "home")}
        done = parse("hf://me/parser")
        assert done.stdout == package.load(seeds / "0")(TEXT).to_conllu(), done.stderr
        assert "gumun: hf://me/bert: is no model of gumun's" in parse("hf://me/bert").stderr
        assert "gumun: hf://me/none: cannot be fetched" in parse("hf://me/none").stderr
        server.shutdown()
    assert not [agent for agent in server.agents if "torch/" in agent]
    environment["HF_HUB_OFFLINE"] = "1"
    assert parse("hf://me/parser:pkt").stdout == done.stdout
