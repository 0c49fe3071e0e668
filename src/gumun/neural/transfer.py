"""The neural model trained on Japanese and Korean units: together, or one after the other."""

import hashlib
import json
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, Self

from gumun.corpora.corpus import Corpus
from gumun.corpora.transfer import training_sentences
from gumun.errors import GumunError
from gumun.files.known_folders import MODEL
from gumun.files.records import read_json
from gumun.neural.system import NeuralSystem
from gumun.system import Run, System
from gumun.treebank.sentence import Sentence

REGIMES = ("finetune", "mixed")
# The cells of a sweep that differ only in their Korean sample share one Japanese model, found here by its settings.
_pretrained: dict[str, Path] = {}


class TransferSystem(System):
    """configs/model/neural_transfer.yaml explains the settings.

    Training takes a fixed number of epochs and never reads dev, whose trees would be Korean annotation too.
    """

    kind = "neural_transfer"
    parser: NeuralSystem

    def __init__(
        self,
        encoder: Mapping[str, Any],
        heads: Mapping[str, Any],
        training: Mapping[str, Any],
        regime: str,
        japanese_epochs: int,
        korean_repeats: int,
    ) -> None:
        if regime not in REGIMES:
            raise GumunError(f"model.regime must be {' or '.join(REGIMES)}, not {regime!r}")
        if not all(type(count) is int and count > 0 for count in (japanese_epochs, korean_repeats)):
            raise GumunError("model.japanese_epochs and model.korean_repeats must be whole numbers above 0")
        self.settings: dict[str, Any] = {"encoder": encoder, "heads": heads, "training": training}
        self.regime, self.japanese_epochs, self.korean_repeats = regime, japanese_epochs, korean_repeats

    @property
    def sources(self) -> Mapping[str, Path]:
        return NeuralSystem(**self.settings).sources

    @property
    def reads(self) -> Sequence[str]:
        return tuple(self.parser.reads)

    @property
    def metrics(self) -> Sequence[str]:
        return ("units",)

    def use_device(self, device: str | None) -> None:
        self.parser.use_device(device)

    def fit(self, corpus: Corpus, run: Run) -> None:
        korean, japanese = training_sentences(corpus)
        on_japanese = replace(run, trainer={**run.trainer, "max_epochs": self.japanese_epochs})
        if not japanese:
            if not korean:
                raise GumunError("a neural model needs data.korean_size or data.japanese_size above 0")
            self.parser = self._train(korean, run)
        elif korean and self.regime == "mixed":
            self.parser = self._train(japanese + korean * self.korean_repeats, on_japanese)
        else:
            pretrained = self._pretrain(japanese, on_japanese)
            self.parser = self._train(korean, run, str(pretrained)) if korean else _open(pretrained)

    def _pretrain(self, japanese: list[Sentence], run: Run) -> Path:
        words = [(word.form, word.lemma, word.xpos, word.head) for sentence in japanese for word in sentence.words]
        key = hashlib.sha256(json.dumps([self.settings, dict(run.trainer), run.seed, words]).encode()).hexdigest()
        if key not in _pretrained or not _pretrained[key].is_dir():
            stage = replace(run, folder=run.checkpoints / "japanese", log=lambda point: run.log(_renamed(point)))
            self._train(japanese, stage).save(stage.folder / MODEL)
            _pretrained[key] = stage.folder.resolve() / MODEL
        return _pretrained[key]

    def _train(self, sentences: list[Sentence], run: Run, init_from: str | None = None) -> NeuralSystem:
        parser = NeuralSystem(**self.settings, init_from=init_from, head_final=False)
        parser.fit(Corpus("units", {"train": lambda: sentences}), run)
        return parser

    def predict(self, sentences: Sequence[Sentence]) -> list[Sentence]:
        return self.parser.predict(sentences)

    def write(self, folder: Path) -> dict[str, Any]:
        return self.parser.write(folder)

    @classmethod
    def read(cls, folder: Path, config: Mapping[str, Any]) -> Self:
        system = cls({}, {}, {}, REGIMES[0], 1, 1)
        system.parser = NeuralSystem.read(folder, config)
        return system


def _open(folder: Path) -> NeuralSystem:
    return NeuralSystem.read(folder, read_json(folder / "config.json"))


def _renamed(point: Mapping[str, float]) -> dict[str, float]:
    """Keeps the curve of pretraining apart from that of fine-tuning."""
    return {name.replace("train/", "japanese/"): value for name, value in point.items()}
