"""The neural model as a System on torch: its settings, its network, and its folder."""

import copy
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, Self

from gumun.corpora.corpus import Corpus
from gumun.errors import GumunError
from gumun.files.paths import user_path
from gumun.neural.blocks.devices import find_device
from gumun.neural.engines.on_torch import TorchEngine, as_model_head
from gumun.neural.network import Network, part_of
from gumun.neural.predictor.calibration import Calibration
from gumun.neural.predictor.decoders.arcs import ArcDecoder
from gumun.neural.predictor.habits import TreebankHabits
from gumun.neural.predictor.model import Model
from gumun.neural.predictor.steps import predict
from gumun.neural.predictor.system import Predictor
from gumun.neural.storage import read_network, write_network
from gumun.system import Metric, Run, hide_answers, load_system, open_model
from gumun.treebank.sentence import Sentence


class NeuralSystem(Predictor):
    """configs/model/neural.yaml explains the settings."""

    distributed = True
    network: Network
    # The number of the scheme that this view writes.
    scheme = 0

    def __init__(
        self,
        encoder: Mapping[str, Any],
        heads: Mapping[str, Mapping[str, Any] | None],
        training: Mapping[str, Any],
        init_from: str | None = None,
        head_final: bool | str = "auto",
        half_weights: bool = False,
        taught: Mapping[str, str] | None = None,
        init_blends: Sequence[float] = (),
        lessons: str | None = None,
        ud_order: Sequence[str] = (),
        only_for: Mapping[str, Sequence[str]] | None = None,
        init_shrink: bool = False,
    ) -> None:
        if init_shrink and init_from is None:
            raise GumunError("model.init_shrink needs model.init_from, the model to shrink")
        if head_final not in (True, False, "auto"):
            raise GumunError(f"model.head_final is true, false or auto, not {head_final!r}")
        if not isinstance(init_blends, list | tuple) or not all(
            type(s) in (int, float) and 0 <= s <= 1 for s in init_blends
        ):
            raise GumunError(f"model.init_blends is a list of shares from 0 to 1, not {init_blends!r}")
        self.init_blends, self.ud_order = init_blends, [ud_order] if isinstance(ud_order, str) else ud_order or ()
        self.encoder_config, self.training_config = encoder, training
        self.head_configs = {name: head for name, head in heads.items() if head is not None}
        self.only_for = {name: [of] if isinstance(of, str) else of for name, of in (only_for or {}).items() if of}
        self.taught, self.lessons, self.init_shrink = taught or {}, lessons, init_shrink
        self.init_from, self.head_final, self.half_weights = init_from, head_final, half_weights
        # Each by the name of its scheme.
        self.habits: dict[str, TreebankHabits] = {}
        self.calibrations: dict[str, Calibration] = {}

    @property
    def sources(self) -> Mapping[str, Path]:
        texts = {f"model.taught.{scheme}": path for scheme, path in self.taught.items()}
        texts |= {} if self.lessons is None else {"model.lessons": self.lessons}
        found = {name: user_path(str(path)) for name, path in texts.items()}
        inherited: Collection[str] = ()
        if self.init_from is not None:
            with open_model(self.init_from) as (folder, _, _):
                found["model.init_from"] = folder
            inherited = [f"encoder.{key}" for key in part_of(self.encoder_config).fixed_by_weights(self.encoder_config)]
        parts = {"encoder": self.encoder_config} | {f"model.heads.{name}": h for name, h in self.head_configs.items()}
        for prefix, config in parts.items():
            if config:  # a loaded model has none
                found |= {f"{prefix}.{key}": path for key, path in part_of(config).sources(config).items()}
        return {name: path for name, path in found.items() if name not in inherited and path.exists()}

    @property
    def model(self) -> Model:
        name = self.network.schemes[self.scheme]
        heads = list(map(as_model_head, self.network.heads_of(self.scheme).values()))
        calibration = self.calibrations.get(name, Calibration())  # there is none until it is fitted on dev
        return Model(TorchEngine(self.network, self.scheme), heads, self.habits[name], calibration)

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

    def fit(self, corpus: Corpus, run: Run) -> None:
        from gumun.neural.learning.fitting import Fitting  # parsing needs neither Lightning nor the converters

        base = None if self.init_from is None else load_system(self.init_from, "cpu")
        if base is not None and not isinstance(base, NeuralSystem):
            raise GumunError(f"model.init_from needs a neural model, but {self.init_from} is a {base.kind} one")
        Fitting(self, base, corpus, run).fit()

    def calibrate(self, gold: Sequence[Sentence]) -> None:
        """Fit this scheme's arc probabilities to trees that it was not trained on."""
        model = replace(self.model, calibration=Calibration())
        parsed = [sentence for sentence in gold if sentence.words[0].head is not None]
        if not parsed or not model.find(ArcDecoder):
            return
        predicted = predict(model, [hide_answers(sentence, model.reads) for sentence in parsed])
        wanted, found = ([word for sentence in side for word in sentence.words] for side in (parsed, predicted))
        right = [one.head == other.head for one, other in zip(wanted, found, strict=True)]
        probabilities = [word.probability or 0.0 for word in found]
        self.calibrations[self.network.schemes[self.scheme]] = Calibration.fit(probabilities, right)

    def write(self, folder: Path) -> dict[str, Any]:
        schemes = self.network.schemes
        return {
            **write_network(self.network, folder, self.half_weights),
            "conventions": {name: self.habits[name]._asdict() for name in schemes},
            "calibration": {name: self.calibrations.get(name, Calibration())._asdict() for name in schemes},
        }

    @classmethod
    def read(cls, folder: Path, config: Mapping[str, Any]) -> Self:
        system = cls({}, {}, {})
        system.network = read_network(folder, config)
        for scheme in system.network.schemes:
            system.habits[scheme] = TreebankHabits.stored(folder, config, scheme)
            system.calibrations[scheme] = Calibration.stored(config, scheme)
        return system
