import copy
from itertools import cycle
from pathlib import Path

import pytest
from hydra import compose, initialize_config_module
from omegaconf import OmegaConf

from gumun.errors import GumunError
from gumun.experiments import train
from gumun.experiments.stray_keys import check_keys
from gumun.treebank.conllu import write_conllu

CONFIGS = Path(__file__).parents[2] / "configs"


@pytest.fixture(scope="module")
def with_keys():
    with initialize_config_module("gumun.configs", version_base="1.3"):
        config = compose("train", ["experiment=pkt_biaffine"], return_hydra_config=True)

    def build(keys):
        changed = copy.deepcopy(config)
        for key, value in keys.items():
            OmegaConf.update(changed, key, value, force_add=True)
        return changed

    return build


@pytest.mark.parametrize(
    ("key", "meant"),
    [
        ("lr", "model.training.learning_rate"),
        ("optimizer.lr", "model.training.learning_rate"),
        ("training.warmup", "model.training.warmup"),
        ("lerning_rate", "model.training.learning_rate"),
        ("encodr.layers", "encoder.layers"),
        ("traner.benchmark", "trainer.benchmark"),
        ("epochs", "trainer.max_epochs"),
        ("max_steps", "trainer.max_steps"),
        ("batch_size", "model.training.batch_words"),
        ("arcs.dropout", "model.heads.arcs.dropout"),
        ("sede", "seed"),
        ("split", "splits"),
    ],
)
def test_a_key_that_is_meant_as_a_setting_is_refused_with_its_name(with_keys, key, meant):
    with pytest.raises(GumunError) as refusal:
        check_keys(with_keys({key: 1}), "train")
    assert str(refusal.value) == f"there is no setting {key}. Did you mean {meant}?"


@pytest.mark.parametrize("key", ["comment", "date", "tag", "run_id", "paper.name", "mine._target_"])
def test_any_other_key_is_refused_too(with_keys, key):
    with pytest.raises(GumunError, match=f"there is no setting {key}"):
        check_keys(with_keys({key: "x"}), "train")


def test_a_note_and_a_key_that_a_setting_refers_to_pass(with_keys):
    check_keys(with_keys({"note": "x", "lr": 0.1, "model.training.learning_rate": "${lr}"}), "train")


def test_a_key_that_names_the_folder_is_read_and_a_preset_may_set_the_trainer(tagger, tmp_path):
    assert train([*tagger, "debug=default", "+tag=a", f"hydra.run.dir={tmp_path}/${{tag}}"]).name == "a"


@pytest.mark.parametrize("setting", ["n_epoch: 9", "trainer: {max_epochs: 9}", "encoder: {layers: 1}"])
def test_an_experiment_of_the_users_is_held_to_the_same(tagger, tmp_path, setting):
    (tmp_path / "experiment").mkdir()
    text = f"# @package _global_\ndefaults: [pkt_han_palmer, _self_]\n{setting}\n"
    (tmp_path / "experiment" / "mine.yaml").write_text(text)
    with pytest.raises(GumunError, match=f"(no setting|nothing reads) {setting.partition(':')[0]}"):
        train([*tagger[1:], "experiment=mine", "--config-dir", str(tmp_path), f"hydra.run.dir={tmp_path}/run"])


def test_a_split_that_the_corpus_lacks_is_refused_only_if_it_was_asked_for(tmp_path, sample):
    write_conllu(sample[:5], tmp_path / "trees" / "train.conllu")
    given = ["experiment=pkt_han_palmer", "logger=none", "data=conllu", f"data.root={tmp_path}/trees"]
    for override in ("splits=[dev]", "limit.test=3"):
        with pytest.raises(GumunError, match="but the corpus has only train"):
            train([*given, override, f"hydra.run.dir={tmp_path}/refused"])
    assert (train([*given, "debug=default", f"hydra.run.dir={tmp_path}/run"]) / "model").exists()


def test_every_shipped_experiment_passes_with_a_preset():
    groups = {name: sorted(file.stem for file in (CONFIGS / name).glob("*.yaml")) for name in ("experiment", "debug")}
    with initialize_config_module("gumun.configs", version_base="1.3"):
        for experiment, preset in zip(groups["experiment"], cycle(groups["debug"])):
            overrides = [f"experiment={experiment}", f"debug={preset}"]
            config = compose("train", overrides, return_hydra_config=True)
            check_keys(config, "train")


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("+encodr.layers=1", "Did you mean encoder.layers?"),
        ("+n_epoch=9", "Did you mean trainer.max_epochs?"),
        ("colour=red", "no setting colour. A label for the run goes in +note=TEXT"),
        ("+hydra.run.dri=x", "Did you mean hydra.run.dir?"),
        ("encoder=slim", "takes no encoder"),
        ("encoder.layers=1", "nothing reads encoder.layers"),
        ("trainer.max_epochs=2", "nothing reads trainer.max_epochs"),
        ("+limit.tran=2", "limit names tran"),
        ("sed=2", "no setting sed. Did you mean seed?"),
        ("+model.mach=longest", "Did you mean model.match?"),
        ("splits=[valid]", "splits names valid, but the corpus has only train, dev, test"),
    ],
)
def test_a_run_with_a_slip_trains_nothing(tagger, tmp_path, override, message):
    with pytest.raises(GumunError) as refusal:
        train([*tagger, override, f"hydra.run.dir={tmp_path}"])
    assert message in str(refusal.value) and not (tmp_path / "model").exists()
