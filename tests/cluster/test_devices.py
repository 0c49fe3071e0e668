"""Without a GPU, torch's `meta` device plays the other one."""

from unittest import mock

import numpy as np
import pytest
import torch
from hydra import compose, initialize_config_module
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays
from lightning.pytorch.plugins import MixedPrecision
from omegaconf import OmegaConf
from torch.overrides import TorchFunctionMode
from torch.utils._pytree import tree_leaves

from gumun.errors import GumunError
from gumun.experiments import train
from gumun.neural.blocks import uploads
from gumun.neural.learning.loop.optimizers import build_optimizer
from gumun.neural.learning.plan import learn_plan
from gumun.neural.network import Network
from gumun.system import hide_answers

GPUS = torch.cuda.device_count()
SHAPES = array_shapes(min_dims=0, min_side=0, max_side=3)


class OneDevice(TorchFunctionMode):
    """Refuses what CUDA refuses. `meta` alone lets some mixtures pass."""

    def __torch_function__(self, function, types, args=(), kwargs=None):
        devices = {leaf.device for leaf in tree_leaves((args, kwargs)) if isinstance(leaf, torch.Tensor) and leaf.dim()}
        assert len(devices) <= 1, f"{function} mixes {devices}"
        return function(*args, **(kwargs or {}))


@pytest.fixture(params=["compact", "transformer"])
def encoder(request, pretrained):
    return [f"encoder={request.param}"] + ([f"encoder.name={pretrained()}"] if request.param == "transformer" else [])


@pytest.fixture
def network(encoder, sample):
    with initialize_config_module("gumun.configs", version_base="1.3"):
        config = compose("train", [*encoder, "encoder.word_size=32", "+head@model.heads.boundaries=boundaries"])
    model = OmegaConf.to_container(config.model, resolve=True)
    return Network(learn_plan(model["encoder"], model["heads"], {"pkt": sample}))


def test_training_brings_no_tensor_from_the_cpu(network, sample, monkeypatch):
    monkeypatch.setattr(torch, "is_autocast_enabled", lambda *_: False)  # which does not know `meta`
    examples = [network.prepare(sentence, 0) for sentence in sample[:2]]
    network.to("meta")
    with OneDevice():
        assert network(examples, 0).is_meta


def test_prediction_makes_no_tensor_on_the_default_device(network, sample, on_network):
    sentences = [hide_answers(sentence) for sentence in sample[:2]]
    with torch.no_grad(), torch.device("meta"), OneDevice():
        sentences = on_network(network.eval()).predict(sentences)
    assert all(word.head is not None and word.morphemes for word in sentences[1].words)


@pytest.mark.skipif(GPUS > 0, reason="needs a machine without a GPU")
def test_asking_for_a_missing_gpu(small_run, tmp_path):
    with pytest.raises(GumunError, match="CUDA"):
        train(small_run("trainer=gpu", "trainer.accelerator=cuda", f"hydra.run.dir={tmp_path}"))


def test_a_step_makes_one_upload_for_the_encoder_and_few_for_the_heads(network, sample):
    with mock.patch.object(uploads, "send", side_effect=uploads.send) as send:
        network([network.prepare(sentence, 0) for sentence in sample[:2]], 0)
    assert send.call_count <= 4 + len(network.heads_of(0))


@given(
    st.lists(arrays(st.sampled_from([bool, np.int8, np.int32, np.int64, np.float32]), SHAPES), min_size=1, max_size=4)
)
def test_arrays_that_travel_together_arrive_as_they_were(sent):
    sent = [array.T for array in sent]
    for array, tensor in zip(sent, uploads.upload(sent, torch.device("cpu")), strict=True):
        np.testing.assert_array_equal(tensor.numpy(), array, strict=True)


def test_the_optimizer_is_fused_and_lightning_still_clips_its_gradients_in_mixed_precision():
    layer = torch.nn.Linear(3, 3)
    optimizer = build_optimizer(layer, 0.1, 0.3)
    assert [(group["fused"], group["weight_decay"]) for group in optimizer.param_groups] == [(True, 0.3), (True, 0)]
    layer(torch.full((3,), 100.0)).sum().backward()
    MixedPrecision("bf16-mixed", "cpu").clip_gradients(optimizer, 1.0)
    assert torch.nn.utils.get_total_norm([weight.grad for weight in layer.parameters()]) == pytest.approx(1)
