"""Every encoder and head on CUDA tensors that have shapes, types and a device, but no values.

torch then refuses mixed devices as it would on a GPU, and applies CUDA's rules of mixed precision. Its backward pass
needs a real accelerator, so that runs on fake tensors of the `meta` device.
"""

import ctypes
from contextlib import contextmanager, nullcontext
from importlib import resources
from pathlib import Path

import numpy as np
import pytest
import torch
from hydra import compose, initialize_config_module
from omegaconf import OmegaConf
from torch._subclasses.fake_tensor import FakeTensor, FakeTensorMode
from torch.overrides import TorchFunctionMode
from torch.utils._pytree import tree_leaves

from gumun.neural.learning.loop.optimizers import build_optimizer
from gumun.neural.network import Blueprint, Network, Plan
from gumun.system import hide_answers

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(torch.cuda.is_available(), reason="make test-gpu checks a real GPU"),
    pytest.mark.filterwarnings("ignore:PyTorch was compiled without", "ignore:.*missing `_self_`"),
]
GPU = "cuda:1"  # not the one that a bare "cuda" means
HEADS = {
    **{file.stem: (file.stem, {}) for file in (resources.files("gumun.configs") / "head").glob("*.yaml")},
    "second order": ("arcs", {"second_order_size": 4}),
    "tree CRF": ("arcs", {"loss": "tree", "minimum_risk": True}),
    "projective CRF": ("arcs", {"loss": "tree", "decoder": "eisner"}),
}
TRANSFORMER = ["encoder=transformer", "encoder.lstm_layers=1", "encoder.name={folder}"]
ENCODERS = {
    "compact": ["encoder=compact", "encoder.layers=1"],
    "delexicalised": ["encoder=delexicalised", "encoder.layers=1", "encoder.grammar=true"],
    "transformer": TRANSFORMER,
    "cached": [*TRANSFORMER, "encoder.cache=true", "encoder.frozen_layers=3"],
    "partly cached": [*TRANSFORMER, "encoder.cache=true", "encoder.frozen_layers=2"],
}
_READS = {"cpu", "tolist", "item", "__bool__", "__int__", "__float__", "__index__"}


class FakeDevice(TorchFunctionMode):
    """Tensors on the CPU stay real. It notes what crosses over, and a read from the device gives zeros."""

    def __init__(self):
        super().__init__()
        self.fake, self.pinned = FakeTensorMode(allow_non_fake_inputs=True), None
        self.uploads, self.waits = 0, []

    def __torch_function__(self, function, types, args=(), kwargs=None):
        kwargs, name = kwargs or {}, getattr(function, "__name__", "")
        leaves = tree_leaves((args, kwargs))
        faked = any(isinstance(leaf, FakeTensor) for leaf in leaves)
        asked = next((leaf for leaf in leaves if isinstance(leaf, torch.device)), None)
        if name == "pin_memory":
            self.pinned = args[0]
            return args[0]
        if faked and name in _READS:
            self.waits.append(name)
            return function(torch.zeros(args[0].shape, dtype=args[0].dtype))
        assert not (faked and name == "numpy"), "numpy cannot read a GPU"
        if not faked and (asked is None or asked.type == "cpu"):
            return function(*args, **kwargs)
        if not faked and name in ("to", "as_tensor", "tensor"):
            self.uploads += 1
            if args[0] is not self.pinned or not kwargs.get("non_blocking"):
                self.waits.append("upload")
            given = torch.as_tensor(args[0])
            function, args, kwargs = torch.empty, (given.shape,), {"dtype": given.dtype, "device": asked}
        with self.fake:
            return function(*args, **kwargs)

    def move(self, network, device):
        def moved(tensor):
            with self.fake:
                return torch.empty(tensor.shape, dtype=tensor.dtype, device=device)

        copies = {id(p): torch.nn.Parameter(moved(p), p.requires_grad) for p in network.parameters()}
        for module in network.modules():
            for name, parameter in list(module.named_parameters(recurse=False)):
                setattr(module, name, copies[id(parameter)])
            for name, buffer in list(module.named_buffers(recurse=False)):
                setattr(module, name, moved(buffer))
        return network


@pytest.fixture(autouse=True)
def device_guard():
    """A torch without CUDA cannot even index a CUDA tensor until that device has a guard. The CPU's does nothing."""
    try:
        library = ctypes.CDLL(str(next((Path(torch.__file__).parent / "lib").glob("libc10.*"))))
        guards = (ctypes.c_void_p * 2).in_dll(library, "_ZN3c104impl26device_guard_impl_registryE")
    except (StopIteration, OSError, ValueError):
        pytest.skip("this torch does not export its device guards")
    earlier, guards[1] = guards[1], guards[0]
    yield
    guards[1] = earlier


@contextmanager
def mixed(dtype):
    """torch.autocast turns itself off without a GPU."""
    earlier = torch.get_autocast_dtype("cuda")
    torch.set_autocast_enabled("cuda", True)
    torch.set_autocast_dtype("cuda", dtype)
    try:
        yield
    finally:
        torch.set_autocast_enabled("cuda", False)
        torch.set_autocast_dtype("cuda", earlier)
        torch.clear_autocast_cache()


@pytest.fixture(scope="module")
def sentences(sample):
    copies = [sentence.copy() for sentence in sorted(sample, key=lambda sentence: len(sentence.words))[:3]]
    copies[0].words[0].feats = "Case=Nom"
    copies[0].words[0].set_misc("NER", "B-PS")
    return copies


@pytest.fixture(scope="module", params=ENCODERS)
def plan(request, pretrained, sentences):
    overrides = [override.format(folder=pretrained()) for override in ENCODERS[request.param]]
    with initialize_config_module("gumun.configs", version_base="1.3"):
        encoder = OmegaConf.to_container(compose("train", [*overrides, "encoder.word_size=16"]).encoder, resolve=True)
        configs = {name: dict(compose(f"head/{kind}").head) | more for name, (kind, more) in HEADS.items()}
    if request.param == "delexicalised":  # which has no states of characters, and reads the morphemes
        configs = {name: config for name, config in configs.items() if HEADS[name][0] in ("arcs", "rightward", "spans")}
    heads = {name: Blueprint.learn(config, sentences) for name, config in configs.items()}
    return Plan(Blueprint.learn(encoder, sentences), {"pkt": heads})


def test_every_kind_of_encoder_is_here():
    with initialize_config_module("gumun.configs", version_base="1.3"):
        names = [file.stem for file in (resources.files("gumun.configs") / "encoder").glob("*.yaml")]
        classes = {name: compose(f"encoder/{name}").encoder._target_ for name in names}
    assert set(classes.values()) == {classes[name] for name in ENCODERS if name in classes}


@pytest.mark.parametrize(
    ("device", "dtype"), [(GPU, None), (GPU, torch.bfloat16), (GPU, torch.float16), ("meta", None)], ids=str
)
def test_a_training_step_never_waits_for_the_device(plan, sentences, device, dtype, monkeypatch):
    if device == "meta":  # which autocast does not know
        monkeypatch.setattr(torch, "is_autocast_enabled", lambda *_: False)
    network, fake = Network(plan), FakeDevice()
    examples = [network.prepare(sentence, 0) for sentence in sentences]
    network(examples, 0)  # fills a cache
    with fake:
        fake.move(network, device)
        optimizer = build_optimizer(network, 0.1, 0.1)
        with mixed(dtype) if dtype else nullcontext():
            loss = network(examples, 0)
        assert (str(loss.device), loss.dtype, loss.shape) == (device, torch.float32, ())
        if device == GPU:
            assert fake.waits == ["cpu"]  # the span head fills its chart there
            assert fake.uploads <= 3 * (1 + len(network.heads_of(0)))
        else:
            loss.backward()
        for parameter in network.parameters() if device == GPU else ():
            parameter.grad = torch.zeros_like(parameter)
        fake.waits = []
        torch.nn.utils.clip_grad_norm_(network.parameters(), 1.0)
        optimizer.step()
        assert not fake.waits
        assert {str(state["exp_avg"].device) for state in optimizer.state.values()} == {device}


def test_prediction_reads_its_results_back(plan, sentences, on_network):
    network, fake = Network(plan).eval(), FakeDevice()
    with fake, torch.no_grad():
        fake.move(network, GPU)
        given = [hide_answers(sentence, ["morphemes"]) for sentence in sentences]
        given = on_network(network).predict(given)
        if "boundaries" in network.heads_of(0):
            assert on_network(network).boundary_finder()([("가방을샀다.", np.zeros(6, np.int64))])
    assert all(sentence.tree and [word.head for word in sentence.words].count(0) == 1 for sentence in given)
    assert fake.waits and "upload" not in fake.waits


def test_the_fake_device_refuses_what_a_gpu_refuses():
    with FakeDevice() as fake:
        on_gpu = torch.ones(2).to(torch.device(GPU))
        assert fake.waits == ["upload"]
        with pytest.raises(RuntimeError, match="same device"):
            on_gpu + torch.ones(2)
