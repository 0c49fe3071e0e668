"""What wandb would upload, read back from the offline run."""

import json
import socket
import struct
import subprocess
import sys
from importlib import resources

import pytest
import yaml
from wandb.proto.wandb_internal_pb2 import Record

from gumun.errors import GumunError
from gumun.experiments import train
from gumun.experiments.tracking import WandbTracker
from gumun.runs.folder import RunFolder

BLOCK, HEADER, ENDS_RECORD = 32768, 7, (1, 4)


def read_log(path):
    """A .wandb file is a LevelDB log of protobuf records."""
    data, at, pending, records = path.read_bytes(), HEADER, b"", []
    while at + HEADER <= len(data):
        _, size, kind = struct.unpack_from("<IHB", data, at)
        pending += data[at + HEADER : at + HEADER + size]
        at += HEADER + size
        if kind in ENDS_RECORD:
            records.append(Record.FromString(pending))
            pending = b""
        if -at % BLOCK < HEADER:
            at += -at % BLOCK
    return records


def values(items):
    return {item.key or ".".join(item.nested_key): json.loads(item.value_json) for item in items}


def history(records):
    return [values(record.history.item) for record in records if record.HasField("history")]


def first(records, kind):
    return next(getattr(record, kind) for record in records if record.HasField(kind))


@pytest.fixture(scope="module")
def sweep_file():
    return yaml.safe_load((resources.files("gumun.configs") / "wandb_sweep.yaml").read_text("utf-8"))


@pytest.fixture(scope="module")
def arguments(small_run, sweep_file):
    """What an agent would run for the sweep file, made small and kept offline."""
    assert sweep_file["command"][:3] == ["${env}", "gumun", "train"]
    drawn = {key: p.get("value") or p.get("min") or p["values"][0] for key, p in sweep_file["parameters"].items()}
    given = [*sweep_file["command"][3:-1], *(f"{key}={value}" for key, value in drawn.items())]
    return small_run(*given, "data=pkt", "logger=wandb", "logger.mode=offline", "logger.samples=3")


@pytest.fixture(scope="module")
def folder(arguments, tmp_path_factory):
    return train([*arguments, "-m", f"hydra.sweep.dir={tmp_path_factory.mktemp('runs') / 'rates'}"])


@pytest.fixture(scope="module")
def records(folder):
    return read_log(min(folder.glob("wandb/offline-*/*.wandb")))


def test_the_config_and_the_sweeps_group(records):
    run = first(records, "run")
    assert (run.project, run.run_group) == ("gumun", "rates")
    assert values(run.config.update)["model"]["training"]["batch_words"] == 750


def test_the_curves_and_the_score_that_the_sweep_file_asks_for(records, folder, sweep_file, read):
    *curve, final = history(records)
    assert [(row["epoch"], row["dev/LAS"]) for row in curve] == RunFolder(folder).read_curves()["dev/LAS"].points
    assert final[sweep_file["metric"]["name"]] == read(folder / "metrics.json")["dev"]["LAS"]
    assert first(records, "exit").exit_code == 0


def test_the_table_of_parses(folder, read):
    table = read(next(folder.glob("wandb/offline-*/files/media/table/parses*.json")))
    gold, predicted = (sentences[0] for sentences in RunFolder(folder).read_split("dev"))
    row = dict(zip(table["columns"], table["data"][0], strict=True))
    assert (len(table["data"]), row["text"]) == (3, gold.text)
    for column, word in (("gold", gold.words[0]), ("predicted", predicted.words[0])):
        assert row[column].startswith(f"1 {word.form} {word.deprel} → {word.head}\n")


def test_a_resumed_run_keeps_its_identity_and_its_curves(arguments, folder, records):
    train([*arguments, "trainer.max_epochs=3", f"hydra.run.dir={folder}"])
    resumed = read_log(max(folder.glob("wandb/offline-*/*.wandb")))
    assert first(resumed, "run").run_id == first(records, "run").run_id
    assert [row["epoch"] for row in history(resumed)[:-1]] == [1, 2, 3]


def test_by_default_it_holds_no_text_no_code_and_nothing_of_the_machine(small_run, tmp_path, monkeypatch):
    for command in ("init", "remote add origin https://example.invalid/private.git"):
        subprocess.run(["git", *command.split()], cwd=tmp_path, check=True, capture_output=True)
    (tmp_path / "own.py").write_text("import sys, gumun\ngumun.train('pkt_biaffine', sys.argv[1:])")
    monkeypatch.setenv("WANDB_SAVE_CODE", "true")  # as an account may have it
    given = small_run("logger=wandb", "logger.mode=offline", "hydra.run.dir=run")[1:]
    subprocess.run([sys.executable, "own.py", *given], cwd=tmp_path, check=True, capture_output=True)
    (log,) = tmp_path.glob("run/wandb/offline-*/*.wandb")
    records = read_log(log)
    assert not [path for path in log.parent.glob("files/**/*") if path.is_file()]
    assert not {"files", "artifact"} & {record.WhichOneof("record_type") for record in records}
    for private in ("private.git", "own.py", str(tmp_path), sys.executable, f'"{socket.gethostname()}"'):
        assert private not in "".join(map(str, records))


def test_another_programs_run_in_the_folder_is_left_alone(tmp_path):
    (foreign := tmp_path / "wandb" / "run-20260101_000000-theirs").mkdir(parents=True)
    (foreign / "run-theirs.wandb").write_bytes(b":W&B")
    (tmp_path / "wandb" / "debug.log").write_text("theirs")
    tracker = WandbTracker("offline", "gumun", None, None, [], 0)
    tracker.start(tmp_path, {"name": "mine"}, None)
    own = tracker.run.id
    tracker.finish(None)
    assert (own != "theirs", (tmp_path / "wandb" / "debug.log").read_text()) == (True, "theirs")


def test_a_failed_run_shows_as_failed(arguments, tmp_path):
    with pytest.raises(GumunError, match="nonsense"):
        train([*arguments, "model.heads.arcs.decoder=nonsense", f"hydra.run.dir={tmp_path}"])
    assert first(read_log(next(tmp_path.glob("wandb/offline-*/*.wandb"))), "exit").exit_code == 1
