import pytest

import gumun

SMALL = [
    "logger=none", "limit.train=24", "limit.dev=6", "splits=[dev]", "trainer.max_epochs=3", "trainer.precision=32",
    "trainer.check_val_every_n_epoch=3", "trainer.accelerator=cpu", "encoder.word_size=32", "encoder.layers=1",
    "encoder.character_size=16", "encoder.convolutions=1", "model.heads.arcs.arc_size=16",
    "model.heads.arcs.label_size=8", "model.heads.morphemes.size=16", "+head@model.heads.boundaries=boundaries",
]  # fmt: skip


@pytest.fixture(scope="session")
def small():
    return SMALL


@pytest.fixture(scope="session")
def seeds(tmp_path_factory):
    """The folder of a sweep of two tiny parsers."""
    folder = tmp_path_factory.mktemp("seeds")
    gumun.sweep("pkt_biaffine", [*SMALL, "seed=1,2", f"hydra.sweep.dir={folder}"])
    return folder
