"""A tiny parser on the embedded sample."""

import json

import pytest

from gumun.treebank.conllu import write_conllu

SMALL_RUN = [
    "experiment=pkt_biaffine", "logger=none", "limit.train=24", "limit.dev=7", "splits=[dev]", "trainer.max_epochs=2",
    "trainer.check_val_every_n_epoch=1", "trainer.precision=32", "trainer.accelerator=cpu", "encoder.word_size=32",
    "encoder.character_size=16", "encoder.convolutions=1", "model.heads.arcs.arc_size=16",
    "model.heads.arcs.label_size=8", "model.heads.morphemes.size=16",
]  # fmt: skip


@pytest.fixture(scope="session")
def small_run():
    """Overrides; later ones replace those with the same key."""

    def overrides(*more):
        return list({override.partition("=")[0]: override for override in [*SMALL_RUN, *more]}.values())

    return overrides


@pytest.fixture(scope="session")
def read():
    return lambda path: json.loads(path.read_text("utf-8"))


@pytest.fixture(scope="session")
def two_schemes(sample, tmp_path_factory):
    """The overrides for two small treebanks, each with heads of its own."""
    root = tmp_path_factory.mktemp("treebanks")
    for name, sentences in (("one", sample[:6]), ("other", sample[6:12])):
        write_conllu(sentences, root / name / "train.conllu")
        write_conllu(sentences[:2], root / name / "dev.conllu")
    return ["data=conllu", f"data.root=[{root / 'one'},{root / 'other'}]", "data.schemes=each"]


@pytest.fixture
def on_network():
    from gumun.neural.predictor.habits import TreebankHabits
    from gumun.neural.system import NeuralSystem

    def system_of(network):
        system = NeuralSystem({}, {}, {})
        system.network, system.habits = network, dict.fromkeys(network.schemes, TreebankHabits(False, False))
        system.calibrations = {}
        return system

    return system_of
