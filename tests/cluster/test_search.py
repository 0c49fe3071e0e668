"""A search whose trials only write down their score."""

from pathlib import Path

import pytest
import yaml
from hydra.core.hydra_config import HydraConfig

from gumun.errors import GumunError
from gumun.experiments.launch import launch
from gumun.experiments.results import Result
from gumun.files.ledger import LEDGER
from gumun.runs.folder import RunFolder

optuna = pytest.importorskip("optuna")
SEARCH = ["sweep=optuna", "encoder.dropout=interval(0.1,0.5)", "hydra.sweeper.n_jobs=2", "hydra.sweeper.n_trials=3"]
SCORED = Result(Path(), {"dev": {"LAS": 1.0}})


def test_a_search_goes_on_after_its_process_has_died(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    storage, tried = f"sqlite:///{tmp_path}/study.db", []

    def trial(config):
        folder = RunFolder(Path(HydraConfig.get().runtime.output_dir))
        tried.append((folder.path, config.encoder.dropout))
        if len(tried) == 2:
            raise KeyboardInterrupt
        folder.write_metrics({"dev": {"LAS": config.encoder.dropout}})
        folder.write_record({}, "finished")
        return Result(folder.path, folder.read_metrics())

    with pytest.raises(KeyboardInterrupt):
        launch("train", trial, [*SEARCH, f"hydra.sweeper.storage={storage}"])
    launch("train", trial, [*SEARCH, f"hydra.sweeper.storage={storage}"])
    # The first trial's score comes from its folder, the second goes on in its own, and the third is new.
    (sweep,) = tmp_path.glob("runs/*")
    assert [folder for folder, _ in tried] == [sweep / number for number in "0112"]
    values = [value for _, value in dict(tried).items()]
    (study,) = optuna.get_all_study_summaries(storage)
    assert [trial.value for trial in optuna.load_study(study.study_name, storage).trials] == values
    assert tried[1] == tried[2] and len(set(values)) == 3
    assert yaml.safe_load((sweep / "optimization_results.yaml").read_text())["best_value"] == max(values)


@pytest.mark.slow
def test_a_folder_keeps_its_search_and_takes_no_other(tmp_path):
    folder, tried = [f"hydra.sweep.dir={tmp_path}", "hydra.sweeper.n_trials=1"], []
    for _ in range(2):
        launch("train", lambda config: tried.append(config) or SCORED, [*SEARCH, *folder])
    assert len(tried) == 1
    with pytest.raises(GumunError, match="holds a search with other overrides"):
        launch("train", tried.append, [*SEARCH, *folder, "seed=2"])


def test_a_storage_that_cannot_be_opened(tmp_path):
    with pytest.raises(GumunError, match=r"storage.*unable to open"):
        launch("train", print, [*SEARCH, f"hydra.sweeper.storage=sqlite:///{tmp_path}/nowhere/study.db"])


@pytest.mark.parametrize(
    "stored", ["data._target_=os.mkdir", "encoder.dropout=${oc.env:HOME}", "experiment=kaist_best"]
)
def test_a_stored_trial_cannot_choose_what_the_search_does_not(tmp_path, stored):
    def dying(config):
        raise KeyboardInterrupt

    arguments = [*SEARCH, "experiment=pkt_biaffine", "encoder=choice(slim,compact)", f"hydra.sweep.dir={tmp_path}"]
    for _ in range(2):  # the second takes up the trials of the first
        with pytest.raises(KeyboardInterrupt):
            launch("train", dying, arguments)
    (summary,) = optuna.get_all_study_summaries(storage := f"sqlite:///{tmp_path}/search.sqlite")
    study = optuna.load_study(summary.study_name, storage)
    study.set_user_attr("trial 0", study.user_attrs["trial 0"] | {"overrides": [stored]})
    with pytest.raises(GumunError, match="no part of this search"):
        launch("train", dying, arguments)


def test_a_search_without_a_ledger_goes_on(tmp_path):
    tried = []
    for trials in (1, 2):
        arguments = [*SEARCH, f"hydra.sweep.dir={tmp_path}", f"hydra.sweeper.n_trials={trials}"]
        launch("train", lambda config: tried.append(config) or SCORED, arguments)
        (tmp_path / LEDGER).unlink(missing_ok=True)
    assert len(tried) == 2


@pytest.mark.slow
def test_the_log_of_a_search_has_no_colour_codes_to_escape(gumun, tmp_path):
    search = ["sweep=optuna", "seed=range(1,9)", "hydra.sweeper.n_trials=1"]
    done = gumun("train", "experiment=pkt_pcfg", "limit.train=24", "limit.dev=2", "logger=none", *search, cwd=tmp_path)
    assert "new study" in done.stderr and "\\u001b" not in done.stderr
