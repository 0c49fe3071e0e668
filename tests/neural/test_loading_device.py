"""Which device a stored model goes to, on a machine that is told it has two GPUs."""

import pytest
import torch

from gumun.classical.chart.system import ChartSystem
from gumun.errors import GumunError
from gumun.neural.loading import load_on_engine
from gumun.neural.network import Network
from gumun.system import load_system


@pytest.fixture
def moves(monkeypatch):
    asked = []
    monkeypatch.setattr(torch.cuda, "is_available", lambda: True)
    monkeypatch.setattr(torch.cuda, "device_count", lambda: 2)
    monkeypatch.setattr(Network, "to", lambda network, device: asked.append(str(device)))
    return asked


@pytest.mark.parametrize(("device", "expected"), [(None, "cuda"), ("cpu", "cpu"), ("cuda:1", "cuda:1")])
def test_the_model_goes_to_the_chosen_device_and_no_other(moves, device, expected):
    load_on_engine("kaist", "torch", device)
    assert moves == [expected]


@pytest.mark.parametrize(
    ("engine", "device", "message"),
    [
        ("torch", "cuda:2", "no device cuda:2 here; it finds cpu, cuda:0, cuda:1"),
        ("torch", "meta", "no device meta"),
        ("torch", "gpu", "cpu, cuda or one such as cuda:1, not 'gpu'"),
        ("fast", "cuda", "choose the engine torch"),
    ],
)
def test_a_device_that_cannot_be_used_is_refused(moves, engine, device, message):
    with pytest.raises(GumunError, match=message):
        load_on_engine("kaist", engine, device)


def test_a_classical_model_takes_no_gpu(tmp_path):
    ChartSystem().save(tmp_path / "model")
    assert load_system(tmp_path, "cpu").kind == "chart"
    with pytest.raises(GumunError, match="CPU alone"):
        load_system(tmp_path, "cuda")
