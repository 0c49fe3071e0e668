import json
import shutil
from pathlib import Path

import pytest

import gumun
from gumun.corpora.pkt import pkt
from gumun.errors import GumunError
from gumun.neural.learning.loop.training import Training
from gumun.system import load_system
from gumun.treebank.conllu import read_conllu, write_conllu

SMALL = [
    "data=conllu", "data.root=.", "logger=none", "trainer.max_epochs=2", "trainer.check_val_every_n_epoch=1",
    "encoder.word_size=16", "encoder.character_size=8", "encoder.layers=1", "model.heads.morphemes=null",
    "+model.taught.conllu=.taught", "hydra.run.dir=run",
]  # fmt: skip


def train(*overrides):
    return gumun.train("pkt_biaffine", [*SMALL, *overrides]).metrics


def contents():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


@pytest.fixture(scope="module")
def trained(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder := tmp_path_factory.mktemp("resuming"))
        for number, name in enumerate(("train", "dev", "test", ".taught/a", ".ipynb_checkpoints/test-checkpoint")):
            write_conllu(pkt()["train"][4 * number : 4 * number + 4], f"{name}.conllu")
        train()
    return folder


@pytest.fixture(autouse=True)
def copy(trained, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(trained, tmp_path / "copy"))


def refused(cause, *overrides):
    before = contents()
    with pytest.raises(GumunError, match=cause):
        train(*overrides)
    assert contents() == before


@pytest.mark.parametrize("hidden_files", [True, False], ids=["with its ledger", "without"])
def test_the_data_folder_stands_for_neither_an_earlier_run_nor_hidden_copies(hidden_files):
    for ledger in () if hidden_files else Path("run").rglob(".gumun-*"):
        ledger.unlink()
    earlier, metrics = json.loads(Path("run/metrics.json").read_text()), train("hydra.run.dir=second")
    assert (metrics["data"], metrics["test"]) == (earlier["data"], earlier["test"])
    assert len(list(read_conllu("second/gold/test.conllu"))) == 4


@pytest.mark.parametrize(
    "override",
    [
        "trainer.gradient_clip_val=1", "trainer.accumulate_grad_batches=2", "trainer.max_epochs=1",
        "+model.training.repeats.conllu=2", "+head@model.heads.boundaries=boundaries", "encoder.dropout=0.1",
    ],
)  # fmt: skip
def test_another_setting_is_refused_even_if_it_was_only_added(override):
    refused("holds a run with other", override)


@pytest.mark.parametrize(("name", "cause"), [("dev.conllu", "the dev split"), (".taught/a.conllu", "model.taught")])
def test_a_change_to_anything_that_training_reads_is_refused(name, cause):
    write_conllu(pkt()["test"][:2], name)
    refused(f"{cause}.* changed since the run")


def test_a_change_to_the_model_that_it_starts_from_is_refused():
    settings = "model.init_from=run", "hydra.run.dir=second"
    train(*settings)
    shutil.rmtree("run")
    train("seed=2")
    refused("model.init_from changed since the run", *settings)


def test_a_finished_model_is_scored_again_and_never_trained_afresh(monkeypatch):
    shutil.rmtree("run/checkpoints")
    earlier, weights = (
        json.loads(Path("run/metrics.json").read_text()),
        Path("run/model/model.safetensors").read_bytes(),
    )
    monkeypatch.delattr("gumun.neural.system.NeuralSystem.fit")
    refused("no checkpoint to go on from", "trainer.max_epochs=3")
    assert train("trainer.accelerator=cpu", "trainer.precision=32", "splits=[dev]")["test"] == earlier["test"]
    assert Path("run/model/model.safetensors").read_bytes() == weights


def test_a_longer_run_says_so_and_leaves_no_predictions_of_the_shorter():
    Path("run/predictions/mine.conllu").write_text("mine")
    assert train("trainer.max_epochs=3", "splits=[dev]")["extends"] == ["trainer.max_epochs=2"]
    assert sorted(file.name for file in Path("run/predictions").iterdir()) == ["dev.conllu", "mine.conllu"]
    assert len(Path("run/curves.jsonl").read_text().splitlines()) == 3


@pytest.mark.parametrize("epoch", [2, 3], ids=["before a new checkpoint", "after one"])
def test_a_failed_attempt_to_lengthen_a_run_leaves_both_commands_open(monkeypatch, epoch):
    earlier, step = json.loads(Path("run/metrics.json").read_text()), Training.training_step
    weights = Path("run/model/model.safetensors").read_bytes()

    def failing(training, *arguments):
        if training.current_epoch == epoch:
            raise GumunError("out of memory")
        return step(training, *arguments)

    with monkeypatch.context() as patch, pytest.raises(GumunError, match="out of memory"):
        patch.setattr(Training, "training_step", failing)
        train("trainer.max_epochs=4")
    again = train()
    assert again["test"] == earlier["test"] and "extends" not in again
    assert Path("run/model/model.safetensors").read_bytes() == weights
    refused("it has trainer.max_epochs=4", "trainer.max_epochs=3")  # the checkpoint may be past that
    assert train("trainer.max_epochs=4")["extends"] == ["trainer.max_epochs=2"]
    assert len(Path("run/curves.jsonl").read_text().splitlines()) == 4
    refused("it has trainer.max_epochs=4")


@pytest.mark.parametrize("name", ["predictions/dev.conllu", "model/config.json", "report.html"])
def test_a_result_that_somebody_changed_stays(name):
    with Path("run", name).open("a") as file:
        file.write("\n")
    refused("has changed since gumun wrote it", "trainer.max_epochs=3")


def test_a_folder_that_holds_the_data_in_the_runs_places_is_refused():
    Path("q/gold").mkdir(parents=True)
    for split in ("train", "dev"):
        shutil.copy(f"{split}.conllu", "q/gold")
    refused(r"dev\.conllu is not gumun's", "data.root=q/gold", "hydra.run.dir=q", "limit.dev=1")
    Path("q/gold/dev.conllu").rename("q/gold/my-dev.conllu")
    with pytest.raises(GumunError, match="holds the run's data"):
        train("data.root=q/gold", "hydra.run.dir=q")


def test_a_repeated_override_is_said(caplog):
    train("seed=2", "seed=1")
    assert "seed is given twice: 1 takes the place of 2" in caplog.text


def test_a_parse_of_the_dev_file_beside_it_does_not_pass_for_gold():
    write_conllu(gumun.load("run").annotate(read_conllu("dev.conllu")), "parsed-dev.conllu")
    with pytest.raises(GumunError, match=r"parsed-dev\.conllu: has the same text as dev\.conllu"):
        train("hydra.run.dir=second")


def test_no_other_model_is_saved_beside_a_runs_scores():
    with pytest.raises(GumunError, match="belongs to a run"):
        load_system("run", "cpu").save("run/model")


def test_weights_without_their_config_are_not_trained_afresh():
    shutil.rmtree("run/checkpoints")
    Path("run/model/config.json").unlink()
    weights = Path("run/model/model.safetensors").read_bytes()
    with pytest.raises(GumunError, match="neither a model folder"):
        train()
    assert Path("run/model/model.safetensors").read_bytes() == weights
