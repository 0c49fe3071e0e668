"""What the frozen layers of a transformer have read, so that they read each sentence once."""

import logging
import time
from collections.abc import Callable, Sequence

import numpy as np
import torch
from torch import Tensor

from gumun.neural.blocks.uploads import send
from gumun.neural.encoders.state_file import StateFile
from gumun.neural.features.subwords import Subwords

log = logging.getLogger(__name__)
# What does not fit is read from the file each time, so that memory does not grow with the text.
_BYTES_BESIDE_A_FILE = 4 << 30
_SECONDS_BETWEEN_NOTICES = 30
# Gives the states [layers, subwords of all sentences, hidden], and how many subwords each sentence has in them.
Reader = Callable[[Sequence[Subwords]], tuple[Tensor, Sequence[int]]]


class StateCache:
    """Keeps the states in 16 bits, in the host's memory. A batch goes to the device, or comes from it, in one copy."""

    def __init__(self, file: StateFile | None) -> None:
        self.file = file
        self.sentences_read, self.noticed = 0, time.monotonic()
        self.memory: dict[bytes, Tensor] = {}
        self.bytes = 0

    def recall(self, sentences: Sequence[Subwords], read: Reader, device: torch.device) -> tuple[Tensor, list[int]]:
        """What `read(sentences)` would give. It is called only for the sentences that are not kept yet."""
        keys = [np.concatenate(sentence).tobytes() for sentence in sentences]
        found = {key: self.memory[key] for key in keys if key in self.memory}
        if self.file and (missing := [key for key in keys if key not in found]):
            found |= self.file.read(missing)
        if new := {key: sentence for key, sentence in zip(keys, sentences, strict=True) if key not in found}:
            found |= self._read(new, read)
        for key, states in found.items():
            if key not in self.memory and (self.file is None or self.bytes < _BYTES_BESIDE_A_FILE):
                self.memory[key] = states
                self.bytes += states.nbytes
        with torch.autocast("cpu", enabled=False):  # under bfloat16, `cat` refuses the other 16-bit type
            joined = torch.cat([found[key] for key in keys], dim=1)
        return send(joined, device), [found[key].shape[1] for key in keys]

    def _read(self, sentences: dict[bytes, Subwords], read: Reader) -> dict[bytes, Tensor]:
        with torch.no_grad():
            states, sizes = read(list(sentences.values()))
        found = dict(zip(sentences, states.half().cpu().split(list(sizes), dim=1), strict=True))
        if self.file:
            self.file.write(found)
        self.sentences_read += len(found)
        if time.monotonic() - self.noticed > _SECONDS_BETWEEN_NOTICES:
            log.info("Filling the cache: the frozen layers have read %s sentences.", f"{self.sentences_read:,}")
            self.noticed = time.monotonic()
        return found
