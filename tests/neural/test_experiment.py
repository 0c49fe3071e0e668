"""Whole runs of a tiny network on the embedded sample."""

import json
import shutil
from importlib import resources

import pytest
import torch
from hydra import compose, initialize_config_module
from hydra.utils import get_object
from lightning.pytorch.callbacks import Timer
from omegaconf import OmegaConf
from safetensors.torch import load_file

from gumun.cli import main
from gumun.corpora.pkt import pkt
from gumun.errors import GumunError
from gumun.experiments import train
from gumun.neural.learning.loop.training import Training
from gumun.system import hide_answers, load_system
from gumun.treebank.conllu import write_conllu

TINY = [
    "experiment=pkt_biaffine", "logger=none", "trainer.max_epochs=3", "limit.train=40", "limit.dev=10", "limit.test=10",
    "encoder.word_size=32", "encoder.character_size=32", "encoder.layers=1", "encoder.convolutions=1",
    "model.heads.arcs.arc_size=16", "model.heads.arcs.label_size=8", "model.heads.morphemes.size=16",
    "trainer.check_val_every_n_epoch=1", "trainer.precision=32",
]  # fmt: skip
EXPERIMENTS = sorted(f.name.removesuffix(".yaml") for f in (resources.files("gumun.configs") / "experiment").iterdir())


def run(folder, *overrides):
    return train([*TINY, *overrides, f"hydra.run.dir={folder}"])


def metrics(folder):
    return json.loads((folder / "metrics.json").read_text("utf-8"))


def same_weights(one, other):
    first, second = (load_file(folder / "model" / "model.safetensors") for folder in (one, other))
    return all(torch.equal(first[name], second[name]) for name in first)


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    return run(tmp_path_factory.mktemp("runs") / "첫 실험 (1)")


@pytest.mark.parametrize("limit", ["trainer.max_epochs=3", "+trainer.max_steps=40"])
def test_the_last_weights_are_scored_on_dev_even_between_two_turns(limit, tmp_path):
    folder = run(tmp_path / "run", "trainer.check_val_every_n_epoch=2", "splits=[]", limit)
    points = map(json.loads, (folder / "curves.jsonl").read_text("utf-8").splitlines())
    assert [point["epoch"] for point in points if "dev/LAS" in point] == [2, 3]


@pytest.mark.parametrize("name", EXPERIMENTS)
def test_every_experiment_composes(name):
    with initialize_config_module("gumun.configs", version_base="1.3"):
        config = compose("train", [f"experiment={name}", f"name={name}"])
    assert callable(get_object(config.data._target_))
    assert get_object(OmegaConf.to_container(config.model, resolve=True)["_target_"]).kind


@pytest.mark.parametrize(("data", "count"), [("ready", 2), ("gsd", 2), ("kaist", None)])
def test_the_ready_experiment_repeats_gsd_where_there_is_one(data, count):
    with initialize_config_module("gumun.configs", version_base="1.3"):
        assert compose("train", ["experiment=ready", f"data={data}"]).model.training.repeats.gsd == count


def test_the_ready_experiment_trains_on_other_data_but_a_repeat_of_nothing_is_refused(tmp_path):
    other = ["experiment=ready", "data=pkt", "splits=[dev]", *TINY[1:], "trainer.max_epochs=1"]
    assert metrics(train([*other, f"hydra.run.dir={tmp_path / 'one'}"]))["dev"]["Words"] == 100
    with pytest.raises(GumunError, match="repeats names gsd, but there is only pkt"):
        train([*other, "model.training.repeats.gsd=2", f"hydra.run.dir={tmp_path / 'two'}"])


def test_the_run_folder(finished):
    for name in (
        "model/config.json",
        "checkpoints/last.ckpt",
        "predictions/test.conllu",
        "report.html",
        ".hydra/config.yaml",
    ):
        assert (finished / name).is_file()
    recorded = metrics(finished)
    assert recorded["sample"] and "data.root" in recorded["notice"]
    assert recorded["experiment"] == "pkt_biaffine" and 0 < recorded["test"]["LAS"] <= recorded["test"]["UAS"]


def test_evaluate_reproduces_the_scores(finished, capsys):
    with pytest.raises(SystemExit, match=r"^0$"):
        main(["evaluate", f"model={finished / 'model'}", "split=dev"])
    assert json.loads(capsys.readouterr().out)["dev"] == metrics(finished)["dev"]


def test_another_seed_gives_another_model(finished, tmp_path):
    assert not same_weights(finished, run(tmp_path, "seed=2"))


@pytest.mark.parametrize(("minutes", "fatal_save"), [(10, 2), (0, 20)], ids=["between epochs", "within an epoch"])
def test_a_run_killed_while_saving_resumes_to_the_same_model(finished, tmp_path, monkeypatch, minutes, fatal_save):
    save, saves = torch.save, []

    def dying_save(checkpoint, stream):
        saves.append(checkpoint["global_step"])
        if len(saves) == fatal_save:
            stream.write(b"half a checkpoint")
            raise MemoryError
        save(checkpoint, stream)

    monkeypatch.setattr(torch, "save", dying_save)
    with pytest.raises(MemoryError):
        run(tmp_path, f"model.training.checkpoint_minutes={minutes}")
    run(tmp_path, f"model.training.checkpoint_minutes={minutes}")
    assert saves[fatal_save] > saves[0]  # it did not start again
    assert same_weights(finished, tmp_path)


def test_a_resumed_run_counts_the_time_of_all_its_parts(finished, tmp_path):
    folder = shutil.copytree(finished, tmp_path / "run")
    assert metrics(run(folder))["seconds"] > metrics(finished)["seconds"]


def test_a_folder_with_another_run_is_left_alone(finished):
    with pytest.raises(GumunError, match="holds a run with other seed"):
        run(finished, "seed=2")
    assert metrics(finished)["seed"] == 1


def test_training_stops_when_dev_stops_improving(tmp_path):
    folder = run(tmp_path, "trainer.max_epochs=9", "model.training.patience=1", "model.training.learning_rate=0")
    assert len((folder / "curves.jsonl").read_text().splitlines()) == 2


def test_the_rate_falls_with_the_clock_when_time_ends_the_run(tmp_path, monkeypatch):
    rates = []
    original = Training.optimizer_step

    def step(self, epoch, number, optimizer, *arguments, **keywords):
        rates.append(optimizer.param_groups[0]["lr"])
        original(self, epoch, number, optimizer, *arguments, **keywords)

    monkeypatch.setattr(Training, "optimizer_step", step)
    monkeypatch.setattr(Timer, "time_elapsed", lambda *_: 2.0 * len(rates))
    run(tmp_path / "run", "trainer.max_epochs=-1", "+trainer.max_time=00:00:00:40", "model.training.warmup=0.2")
    assert rates == pytest.approx([0.003 * share for share in (0, 0.5, 0.75, 1, *(n / 16 for n in range(16, 0, -1)))])


def test_own_files_without_morphemes_train_a_parser_with_gold_tags(tmp_path):
    sentences = [sentence.copy() for sentence in pkt()["dev"]]
    for word in (word for sentence in sentences for word in sentence.words):
        word.morphemes = []
    write_conllu(sentences, tmp_path / "내 자료" / "train.conllu")
    write_conllu(sentences, tmp_path / "내 자료" / "test.conllu")
    data = ["data=conllu", f"data.root={tmp_path / '내 자료'}", "limit.dev=null"]
    folder = run(tmp_path / "run", *data, "encoder.gold_tags=true", "model.heads.arcs.decoder=eisner")
    assert "upos" in load_system(folder).reads
    assert metrics(folder)["test"]["UPOS"] == 100 and "XPOS" not in metrics(folder)["test"]


def test_taught_sentences_teach_what_the_treebank_is_too_small_for(finished, tmp_path):
    write_conllu(pkt()["dev"][:10] * 10, tmp_path / "taught.conllu")
    folder = run(tmp_path / "run", f"+model.taught.pkt={tmp_path / 'taught.conllu'}")
    assert metrics(folder)["dev"]["LAS"] > metrics(finished)["dev"]["LAS"] + 5
    with pytest.raises(GumunError, match="names gsd, but the data has only pkt"):
        run(tmp_path / "other", f"+model.taught.gsd={tmp_path / 'taught.conllu'}")


def test_a_parser_sees_word_forms_only(finished):
    hidden = hide_answers(pkt()["dev"][0], load_system(finished).reads)
    assert {(word.lemma, word.upos, word.xpos, word.head, word.deprel) for word in hidden.words} == {
        ("_", "_", "_", None, "_")
    }
    assert hidden.tree is None


def test_starting_from_the_ready_model_beats_starting_from_nothing(finished, tmp_path):
    folder = run(tmp_path, "model.init_from=kaist", "trainer.max_epochs=1")
    assert metrics(folder)["dev"]["UAS"] > metrics(finished)["dev"]["UAS"] + 15


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"format_version": 99}, "format version 99"),
        ({"kind": "os.system"}, "no model of the kind"),
        ({"encoder": {"kind": "../model/neural"}}, "no encoder of the kind"),
    ],
)
def test_a_model_folder_cannot_choose_what_code_runs(finished, tmp_path, change, message):
    folder = shutil.copytree(finished / "model", tmp_path / "model")
    (folder / "config.json").write_text(json.dumps(json.loads((folder / "config.json").read_text()) | change))
    with pytest.raises(GumunError, match=message):
        load_system(folder)


@pytest.mark.parametrize(
    "override",
    [
        "encoder.gold_tags=no",
        "model.head_final=no",
        "data.modernize=no",
        "seed=-1",
        "limit.train=1e3",
        "model.training.learning_rate=-1",
    ],
)
def test_a_value_of_the_wrong_kind_is_refused(tmp_path, override):
    with pytest.raises(GumunError, match=override.partition("=")[0].rpartition(".")[2]):
        run(tmp_path, override)


def test_changed_files_do_not_resume_a_run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    write_conllu(pkt()["dev"], "trees/train.conllu")
    write_conllu(pkt()["dev"][:3] + pkt()["test"][:3], "trees/test.conllu")
    overrides = ["data=conllu", "data.root=trees", "limit.dev=null", "trainer.max_epochs=1"]
    folder = run(tmp_path / "run", *overrides)
    monkeypatch.chdir(folder)
    capsys.readouterr()
    with pytest.raises(SystemExit, match=r"^0$"):
        main(["evaluate", "model=."])
    assert json.loads(capsys.readouterr().out)["test_unseen"] == metrics(folder)["test_unseen"]

    monkeypatch.chdir(tmp_path)
    write_conllu(pkt()["test"], "trees/train.conllu")
    with pytest.raises(GumunError, match="the train split changed since"):
        run(folder, *overrides)
    assert metrics(folder)["test"]


def test_a_rerun_that_fails_keeps_the_scores(finished, tmp_path):
    folder = shutil.copytree(finished, tmp_path / "run")
    with pytest.raises(GumunError, match="nowhere"):
        run(folder, "trainer.accelerator=nowhere", "trainer.max_epochs=9")
    assert metrics(folder) == metrics(finished)
