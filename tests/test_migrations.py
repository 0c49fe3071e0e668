"""What the releases 1230f76 and 6232e5c stored works as today's does."""

import json
import shutil
from pathlib import Path
from pkgutil import resolve_name

import pytest
import torch
import yaml

import gumun
from gumun.errors import GumunError
from gumun.experiments import train
from gumun.migrations import migrate_settings
from gumun.neural.learning.loop.resuming import read_checkpoint
from gumun.reports.runs.dashboard import Dashboard
from gumun.runs.folder import RunFolder
from gumun.system import hide_answers, load_system

TESTS = Path(__file__).parent
KINDS = ("chart", "distance", "han_palmer", "latent", "pcfg", "sampled_tsg", "spinal_tsg", "triplet")
FINISHED = ("finished", "finished-6232e5c")


@pytest.fixture(autouse=True)
def released(tmp_path, monkeypatch):
    for folder in (TESTS / "released", TESTS / "experiments" / "released"):
        shutil.copytree(folder, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


def replace_in(name, old, new):
    text = Path(name).read_text("utf-8")
    assert old in text
    Path(name).write_text(text.replace(old, new), "utf-8")


def overrides_of(run):
    return yaml.safe_load(Path(run, ".hydra/overrides.yaml").read_text("utf-8"))


def losses(run):
    return [loss for _, loss in RunFolder(Path(run)).read_curves()["train/loss"].points]


def test_every_target_that_a_release_could_store_names_something():
    for target in Path("targets.txt").read_text().split():
        assert callable(resolve_name(migrate_settings({"_target_": target})["_target_"]))


@pytest.mark.parametrize("kind", KINDS)
def test_a_classical_model_predicts_what_it_did(kind):
    replace_in("chart/model/config.json", '"/ranker"', json.dumps(str(Path("finished/model").resolve())))
    gold, stored = RunFolder(Path(kind)).read_split("dev")
    system = load_system(kind)
    RunFolder(Path("now")).write_split("dev", gold, system.predict([hide_answers(s, system.reads) for s in gold]))
    _, predicted = RunFolder(Path("now")).read_split("dev")
    now, then = (
        [(s.get_comment("phrase_tree"), [(w.head, w.deprel, w.lemma, w.xpos) for w in s.words]) for s in sentences]
        for sentences in (predicted, stored)
    )
    assert now == then


@pytest.mark.parametrize("run", FINISHED)
def test_a_run_is_evaluated_on_its_own_data_and_serves_as_a_start(run):
    stored = RunFolder(Path(run)).read_metrics()["dev"]
    assert gumun.evaluate(run, ["split=dev", "device=cpu"]).metrics["dev"]["UAS"] == stored["UAS"]
    train([*overrides_of(run), f"model.init_from={run}", "hydra.run.dir=further"])
    assert losses("further")[0] < losses(run)[0]


def test_the_dashboard_shows_old_runs_and_a_moved_corpus_by_its_present_name():
    replace_in("sweep/1/run.json", "gumun.corpora.ud.own_files", "gumun.corpora.united.united")
    runs = {run.name: run for run in Dashboard(Path()).runs}
    assert [runs[name].status for name in (*FINISHED, "sweep/0", "sweep/1")] == ["finished"] * 4
    assert runs["sweep/1"].settings["data"] == "kaist_and_gsd"


@pytest.mark.parametrize("run", FINISHED)
def test_a_run_is_repeated_from_its_stored_config(run):
    train(["--config-path", f"{run}/.hydra", "hydra.run.dir=again"])
    assert losses("again") == pytest.approx(losses(run), rel=0.01)


def test_a_stored_config_resumes_its_run_and_starts_a_sweep():
    train(["--config-path", "stopped/.hydra", "hydra.run.dir=stopped"])
    assert losses("stopped") == pytest.approx(losses("finished"), rel=0.01)
    train(["--config-path", "sweep/0/.hydra", "-m", "seed=3,4", "hydra.sweep.dir=more"])
    assert [RunFolder(Path("more", job)).read_metrics()["seed"] for job in "01"] == [3, 4]


def test_a_sweep_trains_the_jobs_that_are_left_and_calls_its_moved_callback():
    summary, model = Path("sweep/folds.txt"), Path("sweep/0/model/tables.json")
    stored, saved = summary.read_text("utf-8"), model.stat().st_mtime_ns
    overrides = yaml.safe_load(Path("sweep/multirun.yaml").read_text("utf-8"))["hydra"]["overrides"]
    shutil.rmtree("sweep/1")
    summary.unlink()
    train([*overrides["task"], *overrides["hydra"]])
    assert model.stat().st_mtime_ns == saved
    assert summary.read_text("utf-8") == stored


def test_a_run_that_kept_only_a_hash_of_its_train_split_refuses_another():
    shutil.copy("trees/dev.conllu", "trees/more-train.conllu")
    with pytest.raises(GumunError, match="the train split changed"):
        train([*overrides_of("stopped"), "hydra.run.dir=stopped"])


@pytest.mark.parametrize("run", ["stopped", "stopped-6232e5c"])
def test_a_resumed_run_is_saved_in_todays_format_and_resumes_again(run):
    for epochs in (3, 4):
        train([*overrides_of(run), f"trainer.max_epochs={epochs}", f"hydra.run.dir={run}"])
    checkpoint = torch.load(Path(run, "checkpoints/last.ckpt"))
    assert (checkpoint["format_version"], checkpoint["global_step"]) == (4, 48)


def test_an_old_checkpoint_that_lacks_a_part_gets_one_message():
    torch.save({"format_version": 3}, "last.ckpt")
    with pytest.raises(GumunError, match="not a readable checkpoint"):
        read_checkpoint(Path("last.ckpt"))
