import copy

import pytest
from hydra import compose, initialize_config_module
from omegaconf import OmegaConf

from gumun.errors import GumunError
from gumun.experiments import train
from gumun.experiments.stray_keys import check_keys


@pytest.fixture(scope="module")
def with_keys():
    with initialize_config_module("gumun.configs", version_base="1.3"):
        config = compose("train", ["experiment=pkt_biaffine"])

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


def test_labels_get_a_warning_each(with_keys, caplog):
    labels = ["note", "comment", "date", "tag", "repeat", "run_id", "version", "paper.name", "idea", "user"]
    check_keys(with_keys(dict.fromkeys(labels, "x")), "train")
    assert [message.split()[2].rstrip(",") for message in caplog.messages] == labels


def test_a_key_that_a_setting_refers_to_is_read(with_keys, caplog):
    check_keys(with_keys({"lr": 0.1, "model.training.learning_rate": "${lr}"}), "train")
    assert not caplog.messages


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("+encodr.layers=1", "Did you mean encoder.layers?"),
        ("sed=2", "no setting sed. Did you mean seed?"),
        ("+model.mach=longest", "Did you mean model.match?"),
        ("splits=[valid]", "splits names valid, but the corpus has only train, dev, test"),
    ],
)
def test_a_run_with_a_slip_trains_nothing(tagger, tmp_path, override, message):
    with pytest.raises(GumunError) as refusal:
        train([*tagger, override, f"hydra.run.dir={tmp_path}"])
    assert message in str(refusal.value) and not (tmp_path / "model").exists()
