import fcntl
import shutil
from importlib import resources

import pytest
import yaml
from hydra import compose, initialize_config_module

from gumun.errors import GumunError
from gumun.experiments import train
from gumun.experiments.launch import launch
from gumun.experiments.training import run_experiment
from gumun.files.own_folder import LOCK
from gumun.runs.folder import RunFolder

TAGGER = ["experiment=pkt_han_palmer", "logger=none", "limit.train=20", "limit.dev=3", "splits=[dev]"]


@pytest.fixture
def statuses(read):
    return lambda sweep: [read(path)["status"] for path in sorted(sweep.glob("*/run.json"))]


def test_a_failed_job_does_not_lose_the_others(tmp_path, statuses):
    with pytest.raises(GumunError, match="nonsense"):
        train([*TAGGER, "-m", "model.match=nonsense,longest", "seed=1,2", f"hydra.sweep.dir={tmp_path}"])
    assert statuses(tmp_path) == ["failed", "failed", "finished", "finished"]


def test_jobs_that_start_together_through_submitit(tmp_path, monkeypatch, statuses, read):
    pytest.importorskip("submitit")
    monkeypatch.chdir(tmp_path)
    with pytest.raises(GumunError, match="nonsense"):
        launch("train", run_experiment, [*TAGGER, "-m", "hydra/launcher=local", "model.match=longest,nonsense"])
    (sweep,) = tmp_path.glob("runs/sweep_*")
    assert statuses(sweep) == ["finished", "failed"]
    assert read(sweep / "0" / "metrics.json")["dev"]["MorphemeF1"] > 0


def test_two_runs_never_write_to_one_folder(tmp_path):
    with (tmp_path / LOCK).open("w") as held, pytest.raises(GumunError, match="another process is writing"):
        fcntl.flock(held, fcntl.LOCK_EX)
        train([*TAGGER, f"hydra.run.dir={tmp_path}"])
    assert not (tmp_path / "run.json").exists()


def test_optuna_finds_the_best_dev_las_and_survives_a_failed_trial(small_run, tmp_path, statuses, read):
    pytest.importorskip("optuna")
    root = shutil.copytree(str(resources.files("gumun.corpora") / "pkt_sample"), tmp_path / "자료 (1)")
    search = ["sweep=biaffine", "hydra.sweeper.n_trials=4", "model.heads.arcs.decoder=choice(nonsense,mst)"]
    train(small_run(*search, "trainer.max_epochs=3", f"data.root={root}", f"hydra.sweep.dir={tmp_path}"))
    assert set(statuses(tmp_path)) == {"failed", "finished"}
    scores = [read(path)["dev"]["LAS"] for path in tmp_path.glob("*/metrics.json")]
    result = yaml.safe_load((tmp_path / "optimization_results.yaml").read_text("utf-8"))
    assert result["best_value"] == max(scores) > min(scores)


def test_a_search_in_which_every_trial_fails(tmp_path):
    pytest.importorskip("optuna")
    with pytest.raises(GumunError, match="no trial"):
        train([*TAGGER, "sweep=optuna", "hydra.sweeper.n_trials=1", "model.match=x,y", f"hydra.sweep.dir={tmp_path}"])


def test_the_slurm_launcher_follows_the_trainer():
    pytest.importorskip("submitit")
    overrides = [
        "experiment=xlmr_fine_tuned",
        "sweep=transformer",
        "hydra/launcher=slurm",
        "trainer=ddp",
        "trainer.num_nodes=2",
    ]
    with initialize_config_module("gumun.configs", version_base="1.3"):
        config = compose("train", overrides, return_hydra_config=True)
        compose("train", ["experiment=xlmr_fine_tuned", *(f"{key}=1" for key in config.hydra.sweeper.params)])
    assert config.hydra.launcher.nodes == 2


def test_the_overfit_preset_learns_its_batch(small_run, tmp_path):
    overrides = [override for override in small_run() if not override.startswith(("trainer.max", "trainer.check"))]
    folder = train([*overrides, "debug=overfit", "model.training.learning_rate=0.02", f"hydra.run.dir={tmp_path}"])
    losses = [loss for _, loss in RunFolder(folder).read_curves()["train/loss"].points]
    assert losses[-1] < losses[0] / 10


@pytest.mark.parametrize("preset", ["default", "profiler"])
def test_the_other_debug_presets(preset, small_run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    folder = train(small_run(f"debug={preset}", "limit.train=4", "trainer.max_epochs=1"))
    assert folder.is_relative_to(tmp_path / "runs" / "debug") and (folder / "metrics.json").is_file()
