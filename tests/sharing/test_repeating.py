import html
import json
import re
import shlex
import shutil
from pathlib import Path

import pytest

from gumun.errors import GumunError
from gumun.experiments import train
from gumun.runs.folder import RunFolder
from gumun.treebank.conllu import write_conllu


@pytest.fixture
def old(seeds, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return shutil.copytree(seeds / "1", Path("old"))


def weights(run):
    return (Path(run) / "model/model.safetensors").read_bytes()


def config(run):
    return RunFolder(Path(run)).read_record()["config"]


def reported(run):
    (command,) = re.findall(r'class="command">gumun train(.*?)<', (Path(run) / "report.html").read_text("utf-8"))
    return shlex.split(html.unescape(command))


def edit(run, change):
    change(record := json.loads((run / "run.json").read_text("utf-8")))
    (run / "run.json").write_text(json.dumps(record), "utf-8")


def test_a_run_is_repeated_in_a_new_folder_and_its_command_needs_the_old_one_no_more(old):
    new, expected = train(["--from", "old"]), weights(old)
    assert new.parent == Path("runs/pkt_biaffine").resolve() and weights(new) == expected
    shutil.rmtree(old)
    assert weights(train(reported(new))) == expected


def test_overrides_go_above_the_run_and_a_default_that_has_changed_since_does_not(old):
    edit(old, lambda record: record["config"]["model"]["training"].update(weight_decay=0.125, warmup=0.25))
    edit(old, lambda record: record["config"].update(note="it's ${oc.env:HOME}, \\${x}"))
    new = config(train(["--from=old", "seed=5", "encoder.word_size=16", "model.training.warmup=0.5"]))
    assert (new["seed"], new["model"]["encoder"]["word_size"], new["note"]) == (5, 16, config(old)["note"])
    assert (new["model"]["training"]["weight_decay"], new["model"]["training"]["warmup"]) == (0.125, 0.5)


def test_a_stored_config_reports_a_command_that_works_and_can_be_repeated_in_turn(old):
    again = train(["--config-path", "old/.hydra", "hydra.run.dir=again"])
    assert weights(train([*reported(again), "hydra.run.dir=third"])) == weights(old)
    fourth = train(["--from", "again"])
    assert weights(fourth) == weights(old) and config(fourth)["name"] == "pkt_biaffine"


def test_a_run_is_repeated_from_another_working_folder_and_as_a_sweep(sample, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for split in ("train", "dev"):
        write_conllu(sample[:6], Path(f"work/trees/{split}.conllu"))
    Path("work/mine/experiment").mkdir(parents=True)
    Path("work/mine/experiment/own.yaml").write_text(
        "# @package _global_\ndefaults: [{override /model: han_palmer}, {override /data: conllu}]"
    )
    monkeypatch.chdir("work")
    first = train(["--config-dir", "mine", "experiment=own", "data.root=trees", "logger=none", "splits=[dev]"])
    assert config(train(reported(first))) == config(first)
    monkeypatch.chdir(tmp_path)
    train(["--from", str(first), "-m", "seed=3,4", "hydra.sweep.dir=more"])
    scores = [RunFolder(run).read_metrics() for run in (first, Path("more/1"))]
    assert scores[0]["dev"] == scores[1]["dev"] and (scores[1]["experiment"], scores[1]["seed"]) == ("own", 4)


@pytest.mark.parametrize("name", ["finished", "finished-6232e5c"])
def test_a_run_of_an_earlier_release_is_repeated(name, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(Path(__file__).parents[1] / "experiments/released", tmp_path / "released"))
    again, first = (RunFolder(run).read_curves()["train/loss"].points for run in (train(["--from", name]), Path(name)))
    assert [loss for _, loss in again] == pytest.approx([loss for _, loss in first], rel=0.01)


def test_what_is_stored_chooses_no_code_and_no_upload(old):
    def plant(record):
        record["overrides"] += ["logger=wandb", "logger.mode=online", "+hydra.callbacks.a._target_=os.getcwd"]
        record["overrides"] += ["+model.heads.mine={_target_:os.getcwd}", "--config-dir=.", "+note=${oc.env:HOME}"]

    edit(old, plant)
    new = config(train(["--from", "old", "trainer.max_epochs=1"]))
    assert new["logger"]["mode"] == "offline" and "mine" not in new["model"]["heads"] and "note" not in new
    edit(old, lambda record: record["config"]["model"]["heads"].update(mine={"_target_": "os.getcwd"}))
    with pytest.raises(GumunError, match=r"run\.json: names os\.getcwd, which is none of gumun's"):
        train(["--from", "old"])
    with pytest.raises(GumunError, match="is no run folder"):
        train(["--from", "old/model"])
