"""Without a GPU, torch's `meta` device plays the other one."""

import pytest
import torch
from hydra import compose, initialize_config_module
from omegaconf import OmegaConf
from torch.overrides import TorchFunctionMode
from torch.utils._pytree import tree_leaves

from gumun.errors import GumunError
from gumun.experiments import train
from gumun.neural.network import Network, learn_plan
from gumun.system import hide_answers, load_system

GPUS = torch.cuda.device_count()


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


def test_prediction_makes_no_tensor_on_the_default_device(network, sample):
    sentences = [hide_answers(sentence) for sentence in sample[:2]]
    with torch.no_grad(), torch.device("meta"), OneDevice():
        network.eval().annotate(sentences, 0)
    assert all(word.head is not None and word.morphemes for word in sentences[1].words)


@pytest.mark.skipif(GPUS > 0, reason="needs a machine without a GPU")
def test_asking_for_a_missing_gpu(small_run, tmp_path):
    with pytest.raises(GumunError, match="CUDA"):
        train(small_run("trainer=gpu", "trainer.accelerator=cuda", f"hydra.run.dir={tmp_path}"))


@pytest.mark.parametrize(("trainer", "needed"), [("gpu", 1), ("ddp", 2)])
def test_a_model_trained_on_gpus_parses_on_the_cpu(trainer, needed, encoder, small_run, sample, tmp_path, read):
    if needed > GPUS:
        pytest.skip(f"needs {needed} GPU(s)")
    on_gpu = [f"trainer={trainer}", "trainer.accelerator=gpu", "trainer.precision=auto", f"hydra.run.dir={tmp_path}"]
    assert read(train(small_run(*encoder, *on_gpu)) / "metrics.json")["hardware"]["gpu"]
    system = load_system(tmp_path)
    system.network.cpu()
    assert [word.head for word in system.predict([hide_answers(sample[0])])[0].words].count(0) == 1
