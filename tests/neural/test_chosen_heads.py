"""Fine-tuning some heads of a model, and nothing else of it."""

import pytest
import torch

import gumun
from gumun.errors import GumunError
from gumun.system import load_system

RUN = ["logger=none", "limit.train=40", "limit.dev=10", "splits=[dev]", "trainer.max_epochs=1", "trainer.precision=32"]
FROM_READY = [*RUN, "data.unify=true", "model.init_from=unified", "model.init_blends=[]"]


def test_only_the_named_head_changes(tmp_path):
    gumun.train("pkt_biaffine", [*FROM_READY, "model.init_trains=[arcs]", f"hydra.run.dir={tmp_path}"])
    base, tuned = (load_system(name, "cpu") for name in ("unified", str(tmp_path)))

    def is_kept(old, new):
        weights = new.state_dict()
        kept = (
            torch.equal(weight, weights[name]) for name, weight in old.state_dict().items() if name != "scheme.weight"
        )
        return all(kept)

    old, new = base.network.heads_of(base.scheme), tuned.network.heads_of(0)
    assert is_kept(base.network.encoder, tuned.network.encoder)
    assert [is_kept(old[name], new[name]) for name in ("upos", "morphemes", "arcs")] == [True, True, False]


@pytest.mark.parametrize(
    ("settings", "cause"),
    [([*FROM_READY, "model.init_trains=[arc]"], "arcs"), ([*RUN, "model.init_trains=[arcs]"], "needs model.init_from")],
)
def test_a_mistake_is_named(settings, cause, tmp_path):
    with pytest.raises(GumunError, match=cause):
        gumun.train("pkt_biaffine", [*settings, f"hydra.run.dir={tmp_path}"])
