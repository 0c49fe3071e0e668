"""The device that a stored model runs on."""

from typing import Any

import torch

from gumun.errors import GumunError


def find_device(name: str | None) -> torch.device:
    """`cpu`, `cuda`, `cuda:1` or another of torch's names. None takes the current GPU, if there is one."""
    if name is None:
        return torch.device("cuda" if torch.cuda.is_available() else "cpu")
    try:
        device = torch.device(name)
    except (RuntimeError, TypeError):
        raise GumunError(f"the device is cpu, cuda or one such as cuda:1, not {name!r}") from None
    if device.type == "cpu":
        return device
    backend: Any = getattr(torch, device.type, None)
    count = backend.device_count() if hasattr(backend, "device_count") and backend.is_available() else 0
    if (device.index or 0) >= count:
        present = ["cpu", *(f"{device.type}:{index}" for index in range(count))]
        raise GumunError(f"torch finds no device {name} here; it finds {', '.join(present)}")
    return device
