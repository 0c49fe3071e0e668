import shutil

import pytest
import torch
from safetensors.torch import load_file

import gumun
from gumun.errors import GumunError
from gumun.experiments import train
from gumun.neural.learning.loop.checkpoints import SaveLast
from gumun.system import load_system


@pytest.fixture(scope="module")
def source(pretrained):
    return pretrained()


@pytest.fixture(scope="module")
def run(small_run, source):
    def start(where, *more):
        given = [f"encoder.name={source}", "encoder.lora_rank=2", "encoder.frozen_layers=1", f"hydra.run.dir={where}"]
        return train(small_run("experiment=pkt_xlmr", *given, *more))

    return start


@pytest.fixture(scope="module")
def adapted(run, tmp_path_factory):
    return run(tmp_path_factory.mktemp("lora"), "encoder.gradient_checkpointing=true", "model.half_weights=true")


def of_transformer(run):
    return {name: w for name, w in load_file(run / "model/model.safetensors").items() if ".transformer." in name}


def test_the_folder_has_only_the_adapters_of_the_upper_layers_and_they_have_learned(adapted):
    stored = of_transformer(adapted)
    assert len(stored) == 2 * 6 * 2 and all(".lora_" in name and ".layer.0." not in name for name in stored)
    assert all(weight.any() for weight in stored.values())


def test_it_loads_above_the_untouched_encoder_and_gives_its_scores(adapted, source, read):
    loaded = load_system(adapted).network.encoder.transformer.state_dict()
    name = "encoder.layer.2.output.dense"
    assert torch.equal(loaded[f"{name}.base_layer.weight"], load_file(source / "model.safetensors")[f"{name}.weight"])
    for engine in ("torch", "fast"):
        scores = gumun.evaluate(adapted, ["split=dev", f"engine={engine}"]).metrics
        assert scores["dev"] == read(adapted / "metrics.json")["dev"]


def test_it_resumes_and_is_trained_further_with_its_adapters_alone(run, tmp_path, monkeypatch):
    unbroken = run(tmp_path / "unbroken", "encoder.cache=true")
    with monkeypatch.context() as patch, pytest.raises(ZeroDivisionError):
        patch.setattr(SaveLast, "on_train_epoch_start", lambda _, trainer, __: 1 / (trainer.current_epoch - 1))
        run(tmp_path / "resumed", "encoder.cache=true")
    torch.testing.assert_close(
        of_transformer(run(tmp_path / "resumed", "encoder.cache=true")), of_transformer(unbroken)
    )
    further = run(tmp_path / "further", f"model.init_from={unbroken}", "model.init_blends=[]")
    assert of_transformer(further).keys() == of_transformer(unbroken).keys() and load_system(further)


def test_another_encoder_in_its_place_or_none_is_refused(run, pretrained, tmp_path):
    folder = run(tmp_path / "run", f"encoder.name={pretrained(folder=tmp_path / 'encoder')}", "trainer.max_epochs=1")
    pretrained(seed=1, folder=tmp_path / "encoder")
    with pytest.raises(GumunError, match="trained on other weights"):
        load_system(folder)
    shutil.rmtree(tmp_path / "encoder")
    with pytest.raises(GumunError, match="needs the encoder in"):
        load_system(folder)
    with pytest.raises(GumunError, match="there are none"):
        run(tmp_path / "frozen", "encoder.frozen_layers=3")
