"""LoRA (Hu et al. 2022): small matrices learn beside the frozen weights, and a model folder stores only these."""

from typing import Any

from torch import nn

from gumun.errors import GumunError
from gumun.runtime.installation import naming_what_to_install

# peft keeps a layer that it adapts under this name.
_WRAPPED = ".base_layer."


def add_adapters(transformer: Any, rank: int, alpha: float | None) -> None:
    """To each linear layer that is not frozen. From then on the adapters alone learn."""
    if type(rank) is not int or rank < 1:
        raise GumunError(f"encoder.lora_rank is a whole number from 1, or null, not {rank!r}")
    layers = transformer.named_modules()
    if not (targets := [name for name, one in layers if isinstance(one, nn.Linear) and one.weight.requires_grad]):
        raise GumunError("encoder.lora_rank adapts the layers above encoder.frozen_layers, and there are none")
    with naming_what_to_install():
        import peft

    config = peft.LoraConfig(r=rank, lora_alpha=2 * rank if alpha is None else alpha, target_modules=targets)
    peft.inject_adapter_in_model(config, transformer)


def pretrained_names(transformer: nn.Module) -> dict[str, str]:
    """For each weight of an adapted transformer that is no adapter's, its name in the pretrained model."""
    return {name: name.replace(_WRAPPED, ".") for name in transformer.state_dict() if ".lora_" not in name}
