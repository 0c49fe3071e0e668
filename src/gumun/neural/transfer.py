"""The neural model trained on Japanese and Korean units: together, or one after the other."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, cast

from gumun.corpora.corpus import Corpus, transfer_sentences
from gumun.errors import GumunError, check_choice
from gumun.files.known_folders import MODEL
from gumun.neural.system import NeuralSystem
from gumun.system import Run, load_system
from gumun.treebank.sentence import Sentence

REGIMES = ("finetune", "mixed")
# The cells of a sweep that differ only in their Korean sample share one Japanese model, found here by its settings.
_pretrained: dict[str, Path] = {}


class TransferSystem(NeuralSystem):
    """configs/model/neural_transfer.yaml explains the settings.

    Training takes a fixed number of epochs and never reads dev, whose trees would be Korean annotation too.
    """

    kind = "neural_transfer"
    distributed = False

    def __init__(
        self,
        encoder: Mapping[str, Any],
        heads: Mapping[str, Any],
        training: Mapping[str, Any],
        regime: str = "finetune",
        japanese_epochs: int = 5,
        korean_repeats: int = 3,
    ) -> None:
        super().__init__(encoder, heads, training)
        check_choice("model.regime", regime, REGIMES)
        if not all(type(count) is int and count > 0 for count in (japanese_epochs, korean_repeats)):
            raise GumunError("model.japanese_epochs and model.korean_repeats must be whole numbers above 0")
        self.settings: dict[str, Any] = {"encoder": encoder, "heads": heads, "training": training}
        self.regime, self.japanese_epochs, self.korean_repeats = regime, japanese_epochs, korean_repeats

    def fit(self, corpus: Corpus, run: Run) -> None:
        korean, japanese = transfer_sentences(corpus)
        on_japanese = replace(run, trainer={**run.trainer, "max_epochs": self.japanese_epochs})
        if not japanese:
            if not korean:
                raise GumunError("a neural model needs data.korean_size or data.japanese_size above 0")
            parser = self._train(korean, run)
        elif korean and self.regime == "mixed":
            parser = self._train(japanese + korean * self.korean_repeats, on_japanese)
        elif korean:
            parser = self._train(korean, run, str(self._pretrain(japanese, on_japanese)))
        else:
            parser = cast(NeuralSystem, load_system(self._pretrain(japanese, on_japanese), "cpu"))
        self.network, self.habits, self.calibrations = parser.network, parser.habits, parser.calibrations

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


def _renamed(point: Mapping[str, float]) -> dict[str, float]:
    """Keeps the curve of pretraining apart from that of fine-tuning."""
    return {name.replace("train/", "japanese/"): value for name, value in point.items()}
