"""Training on sentences that are not in memory."""

import weakref

import numpy as np
import pytest
import torch
from hydra import compose, initialize_config_module
from hypothesis import given
from hypothesis import strategies as st
from omegaconf import OmegaConf

from gumun.neural.features.layout import cut_into_batches
from gumun.neural.learning.lessons import Lesson
from gumun.neural.learning.loop.batches import EpochPlan
from gumun.neural.learning.loop.training import TrainingSettings, train_network
from gumun.neural.learning.plan import learn_plan
from gumun.neural.learning.spool import Spool
from gumun.neural.network import Network
from gumun.system import Run

SIZES = ["encoder.word_size=8", "encoder.character_size=8", "encoder.layers=1", "encoder.convolutions=1"]


def test_stored_sentences_train_the_same_network_and_are_not_kept(sample, tmp_path, monkeypatch):
    with initialize_config_module("gumun.configs", version_base="1.3"):
        model = OmegaConf.to_container(compose("train", SIZES).model, resolve=True)
    plan = learn_plan(model["encoder"], {"upos": model["heads"]["upos"]}, {"pkt": sample})
    prepare, prepared, held = Network.prepare_together, [], []

    def watched(*arguments):
        held.append(sum(reference() is not None for reference in prepared))
        example = prepare(*arguments)
        prepared.append(weakref.ref(example.targets["upos"]))
        return example

    def trained(sentences):
        torch.manual_seed(1)
        network, trainer = Network(plan), {"max_epochs": 1, "accelerator": "cpu", "enable_checkpointing": False}
        run = Run(tmp_path, 1, None, trainer=trainer)
        train_network(network, [sentences], None, TrainingSettings(**model["training"]), run)
        return network.state_dict()

    in_memory = trained(sample)
    monkeypatch.setattr(Network, "prepare_together", watched)
    stored = trained(Lesson("stored", ("pkt",), Spool((sentence,) for sentence in sample)))
    torch.testing.assert_close(stored, in_memory, atol=0, rtol=0)
    assert len(prepared) == len(sample) and max(held) < 4


@given(st.lists(st.integers(1, 30), min_size=1, max_size=60), st.integers(0, 90))
def test_an_epoch_has_the_batches_that_grouping_by_length_gives(lengths, words):
    plan = EpochPlan([lengths], words, (1, 0))
    order = np.random.default_rng((1, 0)).permutation(len(lengths)).tolist()
    expected = []
    for index in sorted(order, key=lengths.__getitem__):
        if not expected or (len(expected[-1]) + 1) * lengths[index] > words:
            expected.append([])
        expected[-1].append(index)
    ranked = sorted(order, key=lengths.__getitem__)
    assert [ranked[batch] for batch in cut_into_batches([lengths[at] for at in ranked], words)] == expected
    assert sorted(plan[number][1] for number in range(len(plan))) == sorted(expected)


@pytest.mark.parametrize("parts", [2, 3])
def test_the_parts_of_an_epoch_divide_the_sentences_in_the_same_way_each_time(parts):
    def sentences(part, epoch):
        plan = EpochPlan([np.arange(50) % 7 + 1], 20, (1, epoch), part, parts)
        return sorted(index for number in range(len(plan)) for index in plan[number][1])

    assert sorted(index for part in range(parts) for index in sentences(part, 0)) == list(range(50))
    assert sentences(1, 0) == sentences(1, 1)
