"""A neural model as a System on torch: its network, and what is kept beside it for each scheme."""

import copy
from collections.abc import Sequence
from typing import Self

from gumun.neural.blocks.devices import find_device
from gumun.neural.engines.on_torch import TorchEngine, as_model_head
from gumun.neural.features.spacing import SpacingTable
from gumun.neural.network import Network
from gumun.neural.predictor.calibration import Calibration
from gumun.neural.predictor.habits import TreebankHabits
from gumun.neural.predictor.model import Model
from gumun.neural.predictor.system import Predictor
from gumun.system import Metric
from gumun.treebank.sentence import Sentence


class TorchSystem(Predictor):
    network: Network
    # Each by the name of its scheme.
    habits: dict[str, TreebankHabits]
    calibrations: dict[str, Calibration]
    spacing: SpacingTable | None = None
    # The number of the scheme that this view writes.
    scheme = 0

    @property
    def model(self) -> Model:
        name = self.network.schemes[self.scheme]
        heads = list(map(as_model_head, self.network.heads_of(self.scheme).values()))
        calibration = self.calibrations.get(name, Calibration())  # there is none until it is fitted on dev
        return Model(TorchEngine(self.network, self.scheme), heads, self.habits[name], calibration, self.spacing, name)

    @property
    def schemes(self) -> Sequence[str]:
        return self.network.schemes

    @property
    def metrics(self) -> Sequence[Metric]:
        return list(
            dict.fromkeys(name for head in self.network.heads_of(self.scheme).values() for name in head.metrics)
        )

    def for_scheme(self, scheme: str) -> Self:
        view = copy.copy(self)
        if scheme in self.network.schemes:
            view.scheme = self.network.schemes.index(scheme)
        return view

    def use_device(self, device: str | None) -> None:
        self.network.to(find_device(device))

    def calibrate(self, gold: Sequence[Sentence]) -> None:
        """Fit this scheme's arc probabilities to trees that it was not trained on."""
        if calibration := self.fit_calibration(gold):
            self.calibrations[self.network.schemes[self.scheme]] = calibration

    def share_with(self, other: Predictor) -> None:
        if isinstance(other, TorchSystem):
            self.network.encoder.share_with(other.network.encoder)
