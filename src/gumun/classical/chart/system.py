"""The chart parser as a system, which measures a grammar on a treebank's gold morphemes. It learns nothing."""

import logging
import re
from collections.abc import Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any, Self

from gumun.classical.chart.coverage import measure_coverage
from gumun.classical.chart.grammar import DEFAULT_GRAMMAR
from gumun.classical.chart.lexicon import DEFAULT_LEXICON
from gumun.classical.chart.parser import ChartParser, TooLargeError
from gumun.classical.chart.readings import UNSPECIFIED, Ranker, Reader
from gumun.corpora.corpus import Corpus
from gumun.errors import GumunError, InputError
from gumun.files.paths import user_path
from gumun.files.writing import open_output
from gumun.system import Run, System, load_system
from gumun.system.names import READY_MODELS, head_final_twin, is_ready_model, open_model
from gumun.text.lines import read_lines
from gumun.treebank.sentence import Sentence

logger = logging.getLogger(__name__)
_RANKER = "ranker"


class ChartSystem(System):
    reads = ("morphemes",)
    metrics = ("attachment",)
    kind = "chart"
    format_version = 2

    def __init__(
        self,
        grammar: str | Path | None = None,
        lexicon: str | Path | None = None,
        ranker: str | None = None,
        unification: bool = True,
        packing: bool = True,
    ) -> None:
        self._files = {"grammar.txt": grammar or DEFAULT_GRAMMAR, "lexicon.txt": lexicon or DEFAULT_LEXICON}
        self._parser = ChartParser(grammar, lexicon, unification=unification, packing=packing)
        # The ranker is opened on first use, when the working folder may have changed, so its path is made absolute.
        self._ranker_name = (
            ranker if ranker is None or is_ready_model(ranker) else str(user_path(str(ranker)).resolve())
        )

    @property
    def sources(self) -> Mapping[str, Path]:
        found = {f"model.{Path(name).stem}": Path(source) for name, source in self._files.items()}
        if self._ranker_name is not None:
            with open_model(self._ranker_name) as (folder, _, _):
                found["model.ranker"] = folder
        return {name: path for name, path in found.items() if path.exists()}

    @cached_property
    def _ranker(self) -> Ranker | None:
        return None if self._ranker_name is None else load_system(head_final_twin(self._ranker_name)).arc_scores

    def fit(self, corpus: Corpus, run: Run) -> None:
        """The grammar is written, not learned."""

    def predict(self, sentences: Sequence[Sentence]) -> list[Sentence]:
        parsed = [self._top_reading(sentence) for sentence in sentences]
        for word in (word for sentence in parsed for word in sentence.words):
            word.morphemes = []  # they were given, and must not be scored as predictions
        return parsed

    def _top_reading(self, sentence: Sentence) -> Sentence:
        try:
            forest = self._parser.parse(sentence)
        except TooLargeError as error:
            logger.warning("%s: %s. Each word is attached to the next.", sentence.place, error)
            chained = sentence.copy()
            for word in chained.words:
                word.head, word.deprel = (word.id + 1, UNSPECIFIED) if word.id < len(chained.words) else (0, "root")
            return chained
        except GumunError as error:
            raise InputError(sentence.place, str(error)) from None
        return next(Reader(forest).ranked(None if forest.count() == 1 else self._ranker)).sentence

    def diagnose(self, gold: Sequence[Sentence], predicted: Sequence[Sentence]) -> dict[str, Any]:
        return measure_coverage(self._parser, gold, predicted)

    def write(self, folder: Path) -> dict[str, Any]:
        for name, source in self._files.items():
            with open_output(folder / name) as stream:
                stream.writelines(f"{line}\n" for line in read_lines(source))
        ranker = self._ranker_name
        if ranker is not None and not is_ready_model(ranker):
            with open_model(ranker) as (source, _, scheme):
                ranker = _RANKER if scheme is None else f"{_RANKER}:{scheme}"
            load_system(source, "cpu").save(folder / _RANKER)
        return {"ranker": ranker, "unification": self._parser.unification, "packing": self._parser.packing}

    @classmethod
    def read(cls, folder: Path, config: Mapping[str, Any]) -> Self:
        ranker = config["ranker"]
        if ranker not in (None, *READY_MODELS) and not isinstance(ranker, Path):
            if not re.fullmatch(rf"{_RANKER}(:[^/\\]*)?", ranker):
                raise ValueError(f"the ranker {ranker!r} is neither a ready model nor in the model's folder")
            ranker = str(folder / ranker)
        return cls(folder / "grammar.txt", folder / "lexicon.txt", ranker, config["unification"], config["packing"])
