"""A tiny parser on the embedded sample."""

import json

import pytest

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
