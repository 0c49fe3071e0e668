"""A stored neural model as a System on the fast engine."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any, Self

from onnxruntime.capi.onnxruntime_pybind11_state import Fail, InvalidArgument, InvalidGraph, RuntimeException
from safetensors import SafetensorError

from gumun.corpora.corpus import Corpus
from gumun.errors import GumunError, InputError, Place
from gumun.neural.engines.fast.engine import FastEngine, build_engine
from gumun.neural.features.spacing import SpacingTable
from gumun.neural.files import WEIGHTS
from gumun.neural.predictor.batch import Batch
from gumun.neural.predictor.calibration import Calibration
from gumun.neural.predictor.habits import TreebankHabits
from gumun.neural.predictor.model import Model
from gumun.neural.predictor.system import Predictor
from gumun.system import Metric, Run, System, load_system


class FastSystem(Predictor):
    """One scheme of the model. It only predicts; for all else it opens the same folder with torch."""

    kind = "neural"
    thread_safe = True

    def __init__(
        self, folder: Path, config: Mapping[str, Any], scheme: str | None = None, shared: FastEngine | None = None
    ) -> None:
        self.folder, self.config, self.scheme = folder, config, scheme or next(iter(config["heads"]), "")
        self._views: dict[str, Self] = {}
        habits = TreebankHabits.stored(folder, config, self.scheme)
        try:
            self._engine, heads = build_engine(folder, config, self.scheme, shared)
            calibration, spacing = Calibration.stored(config, self.scheme), SpacingTable.stored(folder, config)
            self._model = Model(self._engine, heads, habits, calibration, spacing, self.scheme)
            self._model.decode(Batch.of_forms([["가"]]))  # sizes that do not fit together show only once the graphs run
        except (SafetensorError, Fail, InvalidArgument, InvalidGraph, RuntimeException, OverflowError) as error:
            raise InputError(
                Place(str(folder / WEIGHTS)), f"is damaged, or belongs to another model: {error}"
            ) from None

    @property
    def model(self) -> Model:
        return self._model

    @property
    def schemes(self) -> Sequence[str]:
        return list(self.config["heads"])

    def share_with(self, other: Predictor) -> None:
        if isinstance(other, FastSystem):
            self._engine.encoder.share_with(other._engine.encoder)

    @classmethod
    def read(cls, folder: Path, config: Mapping[str, Any]) -> Self:
        return cls(folder, config)

    def __reduce__(self) -> tuple[Any, ...]:
        """Compiled graphs do not pickle, so they are built again."""
        return type(self), (self.folder.resolve(), self.config, self.scheme)

    def for_scheme(self, scheme: str) -> Self:
        if scheme not in self.config["heads"] or scheme == self.scheme:
            return self
        if scheme not in self._views:
            shared = None if self._engine.encoder.reads_scheme else self._engine
            self._views[scheme] = type(self)(self.folder, self.config, scheme, shared)
        return self._views[scheme]

    @cached_property
    def _with_torch(self) -> System:
        return load_system(self.folder).for_scheme(self.scheme)

    @property
    def metrics(self) -> Sequence[Metric]:
        return self._with_torch.metrics

    def write(self, folder: Path) -> dict[str, Any]:
        return self._with_torch.write(folder)

    def fit(self, corpus: Corpus, run: Run) -> None:
        raise GumunError("the fast engine does not train; continue from this model with model.init_from")
