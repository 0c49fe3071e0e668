"""Starting from a trained network that is cut down to the run's sizes."""

import json

import pytest
import torch

import gumun
from gumun.corpora.pkt import pkt
from gumun.errors import GumunError
from gumun.neural.learning.shrinking import shrink
from gumun.neural.network import Network, Plan
from gumun.system import hide_answers, load_system

RUN = ["logger=none", "limit.train=40", "limit.dev=20", "splits=[dev]", "trainer.max_epochs=1", "trainer.precision=32"]
SMALL = ["encoder.word_size=192", "encoder.character_size=96", "encoder.layers=1", "encoder.convolutions=2"]


@pytest.fixture(scope="module")
def ready():
    return load_system("kaist", "cpu")


def resized(network, vocabulary=None, **sizes):
    encoder = network.plan.encoder
    changed = encoder._replace(settings=encoder.settings | sizes, vocabulary=encoder.vocabulary | (vocabulary or {}))
    return Plan(changed, network.plan.heads)


def test_the_same_sizes_leave_every_weight_as_it_is(ready):
    before, after = ready.network.state_dict(), shrink(ready.network, 0, ready.network.plan).state_dict()
    assert before.keys() == after.keys() and all(torch.equal(before[name], after[name]) for name in before)


def test_rows_follow_their_items(ready):
    old = ready.network.plan.encoder.vocabulary
    wanted = {name: [*items[::-3], "없는 것"] for name, items in old.items()}
    small = shrink(ready.network, 0, resized(ready.network, wanted))
    for name, table in ("pairs", "pairs"), ("lexical", "lexical"), ("characters", "spelling.table"):
        items = small.plan.encoder.vocabulary[name]
        assert set(items) == set(wanted[name][:-1])
        rows, old_rows = (network.encoder.get_parameter(f"{table}.weight") for network in (small, ready.network))
        for item in items[0], items[7], items[-1]:
            assert torch.equal(rows[items.index(item) - len(items)], old_rows[old[name].index(item) - len(old[name])])
        assert torch.equal(rows[0], old_rows[0])


def test_the_units_that_go_are_the_weakest_of_each_direction(ready):
    network = Network(ready.network.plan)
    network.load_state_dict(ready.network.state_dict())
    size = network.encoder.word_size
    strong = [at for at in range(size) if at not in (3, size - 2)]
    with torch.no_grad():
        for name, weight in network.named_parameters():
            if weight.dim() == 2 and weight.shape[1] == size and "weight_hh" not in name:
                weight[:, [3, size - 2]] = 0
    small = shrink(network, 0, resized(network, word_size=size - 2))
    assert torch.equal(small.encoder.to_words.weight, network.encoder.to_words.weight[strong])
    gates = [gate * size // 2 + unit for gate in range(4) for unit in range(size // 2) if unit != 3]
    old, new = (one.encoder.lstms[0].rightward.weight_ih_l0 for one in (network, small))
    assert torch.equal(new, old[gates][:, strong])


def test_a_slightly_narrower_network_parses_as_before_without_training(ready):
    sentences = [hide_answers(sentence, ()) for sentence in pkt()["dev"][:30]]
    view, sizes = ready.for_scheme("kaist"), ready.network.plan.encoder.settings
    narrower = {name: sizes[name] - 16 for name in ("word_size", "character_size")}
    view.network = shrink(ready.network, 0, resized(ready.network, **narrower))
    before, after = ([(w.head, w.xpos) for s in one.predict(sentences) for w in s.words] for one in (ready, view))
    assert sum(map(tuple.__eq__, before, after)) > 0.8 * len(before)


def test_a_run_keeps_its_own_sizes_and_gains_from_the_base(tmp_path):
    start = ["model.init_from=kaist", "model.init_shrink=true"]
    shrunk, fresh = (
        gumun.train("pkt_biaffine", [*RUN, *SMALL, *more, f"hydra.run.dir={tmp_path / name}"])
        for name, more in (("shrunk", start), ("fresh", []))
    )
    stored = json.loads((shrunk.folder / "model" / "config.json").read_text("utf-8"))["encoder"]
    assert [stored[size] for size in ("word_size", "character_size", "layers", "convolutions")] == [192, 96, 1, 2]
    assert (shrunk.folder / "model" / "vocabularies.json").stat().st_size < 200_000
    assert shrunk.metrics["dev"]["UAS"] > fresh.metrics["dev"]["UAS"] + 5


def test_a_size_cannot_grow(ready):
    with pytest.raises(GumunError, match=r"cannot grow encoder\.layers from \d to 9"):
        shrink(ready.network, 0, resized(ready.network, layers=9))


def test_there_must_be_something_to_shrink(tmp_path):
    with pytest.raises(GumunError, match=r"needs model\.init_from"):
        gumun.train("pkt_biaffine", [*RUN, "model.init_shrink=true", f"hydra.run.dir={tmp_path}"])
