"""The neural model: trained by a recipe, run on torch, and stored in a folder."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, Self

from gumun.corpora.corpus import Corpus
from gumun.errors import GumunError
from gumun.neural.features.spacing import SpacingTable
from gumun.neural.files import SPACING
from gumun.neural.predictor.calibration import Calibration
from gumun.neural.predictor.habits import TreebankHabits
from gumun.neural.recipe import Recipe
from gumun.neural.storage import read_network, write_network
from gumun.neural.torch_system import TorchSystem
from gumun.system import Run, load_system


class NeuralSystem(Recipe, TorchSystem):
    kind = "neural"
    distributed = True

    def fit(self, corpus: Corpus, run: Run) -> None:
        from gumun.neural.learning.fitting import Fitting  # parsing needs neither Lightning nor the converters

        base = None if self.init_from is None else load_system(self.init_from, "cpu")
        if base is not None and not isinstance(base, NeuralSystem):
            raise GumunError(f"model.init_from needs a neural model, but {self.init_from} is a {base.kind} one")
        Fitting(recipe=self, system=self, base=base, corpus=corpus, run=run).fit()

    def write(self, folder: Path) -> dict[str, Any]:
        schemes = self.network.schemes
        if self.spacing is not None:
            (folder / SPACING).write_bytes(self.spacing.to_bytes())
        return {
            **write_network(self.network, folder, self.half_weights),
            "conventions": {name: self.habits[name]._asdict() for name in schemes},
            "calibration": {name: self.calibrations.get(name, Calibration())._asdict() for name in schemes},
            "spacing": self.spacing is not None,
        }

    @classmethod
    def read(cls, folder: Path, config: Mapping[str, Any]) -> Self:
        system = cls({}, {}, {})
        system.network = read_network(folder, config)
        system.habits = {scheme: TreebankHabits.stored(folder, config, scheme) for scheme in system.network.schemes}
        system.calibrations = {scheme: Calibration.stored(config, scheme) for scheme in system.network.schemes}
        system.spacing = SpacingTable.stored(folder, config)
        return system
