"""An ensemble as a System: of models that a user lists, or stored in one folder by `model=ensemble`."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any, Self

from gumun.corpora.corpus import Corpus
from gumun.errors import GumunError
from gumun.neural.ensemble.joining import join, misfit, obstacle
from gumun.neural.predictor.calibration import Calibration
from gumun.neural.predictor.model import Model
from gumun.neural.predictor.system import Predictor
from gumun.system import Metric, Run, System, load_system
from gumun.system.names import Models, find_model, members_of
from gumun.treebank.sentence import Sentence

_MEMBERS = "members"


class Ensemble(Predictor):
    kind = "ensemble"

    def __init__(self, members: Models) -> None:
        """`members` names trained models, or a sweep's folder. `fit` opens them."""
        self._named = members
        self.members: dict[str, Predictor] = {}
        self.calibrations: dict[str, Calibration] = {}

    @classmethod
    def of(cls, models: Sequence[str | Path], load: Callable[[str | Path], System]) -> Self:
        ensemble = cls(models)
        ensemble._add((str(model), load(model)) for model in models)
        return ensemble

    def _add(self, systems: Iterable[tuple[str, System]]) -> None:
        """One at a time, so that a misfit is refused before the others take their memory."""
        for name, system in systems:
            if isinstance(system, Ensemble):
                self._add((f"{name}: {own}", member) for own, member in system.members.items())
                continue
            if not isinstance(system, Predictor):
                raise GumunError(f"{name} cannot be in an ensemble: it is a {system.kind} model, not a neural one")
            if why := obstacle(system.model):
                raise GumunError(f"{name} cannot be in an ensemble: {why}")
            for earlier, member in self.members.items():
                if why := misfit(member.model, system.model):
                    raise GumunError(f"{earlier} and {name} do not fit together in an ensemble: {why}")
                system.share_with(member)
            self.members[name] = system

    @property
    def thread_safe(self) -> bool:  # type: ignore[override]
        return all(member.thread_safe for member in self.members.values())

    @cached_property
    def model(self) -> Model:
        models = [member.model for member in self.members.values()]
        return join(models, self.calibrations.get(models[0].scheme))

    @property
    def schemes(self) -> Sequence[str]:
        first, *others = self.members.values()
        return [scheme for scheme in first.schemes if all(scheme in other.schemes for other in others)]

    @property
    def metrics(self) -> Sequence[Metric]:
        return next(iter(self.members.values())).metrics

    @property
    def sources(self) -> Mapping[str, Path]:
        folders = [find_model(member)[0] for member in members_of(self._named)]
        return {f"member {number} of model.members": folder for number, folder in enumerate(folders, 1)}

    def for_scheme(self, scheme: str) -> Self:
        if scheme not in self.schemes or scheme == self.model.scheme:
            return self
        view = type(self)(self._named)
        view.calibrations = self.calibrations
        view._add((name, member.for_scheme(scheme)) for name, member in self.members.items())
        return view

    def use_device(self, device: str | None) -> None:
        for member in self.members.values():
            member.use_device(device)

    def diagnose(self, gold: Sequence[Sentence], predicted: Sequence[Sentence]) -> dict[str, Any]:
        """So that its scores are never taken for a single model's."""
        return {"members": len(self.members)}

    def fit(self, corpus: Corpus, run: Run) -> None:
        """The members are trained already. Only the probabilities of arcs are fitted, on dev."""
        if len(models := members_of(self._named)) < 2:
            raise GumunError("model.members needs at least two models: a list, or the folder of a sweep")
        device = "cpu" if run.trainer.get("accelerator") == "cpu" else None
        self._add((str(model), load_system(model, device)) for model in models)
        for split in corpus.like("dev"):
            if corpus.scheme(split) not in self.schemes:
                written = f"the members write {', '.join(self.schemes)}, but the data is {corpus.scheme(split)}"
                raise GumunError(f"{written}; name theirs with data=NAME")
            if calibration := self.for_scheme(corpus.scheme(split)).fit_calibration(corpus[split]):
                self.calibrations[corpus.scheme(split)] = calibration
        vars(self).pop("model", None)

    def write(self, folder: Path) -> dict[str, Any]:
        for number, member in enumerate(self.members.values(), 1):
            member.save(folder / _MEMBERS / str(number))
        schemes, first = dict.fromkeys([self.model.scheme, *self.schemes]), next(iter(self.members.values()))
        return {
            "members": len(self.members),
            "conventions": {name: first.for_scheme(name).model.habits._asdict() for name in schemes},
            "calibration": {name: self.for_scheme(name).model.calibration._asdict() for name in schemes},
        }

    @classmethod
    def read(
        cls,
        folder: Path,
        config: Mapping[str, Any],
        load: Callable[[str], System] = lambda one: load_system(one, "cpu"),
    ) -> Self:
        ensemble, scheme = cls([]), next(iter(config["conventions"]))
        members = (str(folder / _MEMBERS / str(number)) for number in range(1, config["members"] + 1))
        ensemble._add((member, load(member).for_scheme(scheme)) for member in members)
        if not ensemble.members:
            raise ValueError("it has no members")
        ensemble.calibrations = {name: Calibration.stored(config, name) for name in config["conventions"]}
        return ensemble
