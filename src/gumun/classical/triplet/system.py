"""The Triplet/Quadruplet Model and the Distance Model as trainable systems.

With no training sentence, each takes the nearest of its candidates: these are the paper's two baselines.
"""

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, NamedTuple, Self

import numpy as np
from safetensors import SafetensorError
from safetensors.numpy import load_file, save_file

from gumun.classical.settings import require, require_counts, require_positive
from gumun.classical.triplet.beam import best_heads
from gumun.classical.triplet.features import Integers, UnitTable
from gumun.classical.triplet.maxent import MaxEnt, train_maxent
from gumun.corpora.corpus import Corpus, transfer_sentences
from gumun.errors import check_choice
from gumun.files.records import read_json, write_json
from gumun.system import Run, System
from gumun.treebank.sentence import Sentence
from gumun.units.attributes import Unit, language_of, units_of
from gumun.units.candidates import HEURISTICS, Candidates, check_length, find_candidates, first_second_last
from gumun.units.coverage import candidate_positions

_SENTENCES_AT_ONCE = 500
# Without a beam, the analyses double with each unit.
_WIDEST_BEAM = 10_000


class _Choices(NamedTuple):
    """The decisions of one model. Units are numbered through all the sentences."""

    modifiers: Integers  # [rows]
    candidates: Integers  # [rows, positions]


@dataclass(eq=False)
class _CandidateSystem(System):
    """Chooses among each unit's candidates with maximum-entropy models, and searches for the best tree."""

    reads = ("morphemes",)
    metrics = ("units",)

    variance: float
    augment: bool
    beam: int

    def __post_init__(self) -> None:
        require_positive(self, "variance")
        require_counts(self, "beam")
        require(self, "beam", self.beam <= _WIDEST_BEAM, f"at most {_WIDEST_BEAM:,}")
        self.values: dict[str, int] = {}
        # A model for each number of candidates that are compared at once.
        self.models: dict[int, MaxEnt] = {}

    @abstractmethod
    def candidates(self, sentence: Sentence) -> Candidates: ...

    @abstractmethod
    def _decisions(self, heads: list[int]) -> list[list[int]]:
        """The groups in which the models see one unit's candidates."""

    def fit(self, corpus: Corpus, run: Run) -> None:
        sentences = [sentence for part in transfer_sentences(corpus) for sentence in part]
        self.values, self.models = {}, {}
        table, choices = self._tabulate([self.candidates(sentence) for sentence in sentences], learn=True)
        steps = np.array([(word.head or 0) - word.id for sentence in sentences for word in sentence.words])
        is_korean = np.repeat([language_of(s) == "ko" for s in sentences], [len(s.words) for s in sentences])
        for size, (modifiers, candidates) in choices.items():
            is_head = candidates == (modifiers + steps[modifiers])[:, None]
            # A lone candidate is judged true or false; of several, one must be the head.
            kept = is_head.any(axis=1) | (size == 1)
            answers = (is_head[:, 0] if size == 1 else is_head.argmax(axis=1)).astype(np.int64)[kept]
            rows = table.features(modifiers[kept], candidates[kept], with_distance=size == 1)
            korean = is_korean[modifiers[kept]]
            self.models[size] = train_maxent(rows, answers, korean, max(size, 2), self.variance, self.augment)

    def predict(self, sentences: Sequence[Sentence]) -> list[Sentence]:
        parsed = []
        for start in range(0, len(sentences), _SENTENCES_AT_ONCE):
            batch = sentences[start : start + _SENTENCES_AT_ONCE]
            for sentence, heads in zip(batch, self._heads([self.candidates(s) for s in batch]), strict=True):
                parsed.append(sentence.copy())
                for word, head in zip(parsed[-1].words, [*heads, -1], strict=False):
                    word.head, word.deprel = head + 1, "dep" if head >= 0 else "root"
        return parsed

    def _heads(self, batch: list[Candidates]) -> list[list[int]]:
        if not self.models:
            return [[heads[0] for heads in found.heads] for found in batch]
        table, choices = self._tabulate(batch, learn=False)
        by_step: dict[int, dict[int, float]] = {}
        for size in choices.keys() & self.models.keys():
            modifiers, candidates = choices[size]
            scores = self.models[size].log_probabilities(table.features(modifiers, candidates, with_distance=size == 1))
            steps = candidates - modifiers[:, None]
            for modifier, *row in zip(modifiers.tolist(), steps.tolist(), scores[:, -size:].tolist(), strict=True):
                by_step.setdefault(modifier, {}).update(zip(*row, strict=True))
        trees, offset = [], 0
        for found in batch:
            arcs = [
                {head: by_step.get(offset + index, {}).get(head - index, 0.0) for head in heads}
                for index, heads in enumerate(found.heads)
            ]
            trees.append(best_heads(arcs, self.beam))
            offset += len(found.units)
        return trees

    def _tabulate(self, batch: list[Candidates], *, learn: bool) -> tuple[UnitTable, dict[int, _Choices]]:
        units: list[Unit] = []
        rows: dict[int, list[list[int]]] = {}
        for found in batch:
            for index, heads in enumerate(found.heads):
                for group in self._decisions(heads):
                    rows.setdefault(len(group), []).append([len(units), index, *group])
            units += found.units
        choices = {}
        for size, listed in rows.items():
            numbers = np.array(listed, dtype=np.int64)
            choices[size] = _Choices(numbers[:, 0] + numbers[:, 1], numbers[:, :1] + numbers[:, 2:])
        return UnitTable(units, self.values, learn=learn), choices

    def write(self, folder: Path) -> dict[str, Any]:
        write_json(folder / "values.json", list(self.values), indent=None)
        arrays = {
            f"{size}.{name}": np.ascontiguousarray(array)
            for size, model in self.models.items()
            for name, array in model._asdict().items()
        }
        save_file(arrays, folder / "model.safetensors")
        return {"settings": asdict(self)}

    @classmethod
    def read(cls, folder: Path, config: Mapping[str, Any]) -> Self:
        system = cls(**config["settings"])
        system.values = {value: number for number, value in enumerate(read_json(folder / "values.json"))}
        try:
            arrays = load_file(folder / "model.safetensors")
        except SafetensorError as error:
            raise ValueError(str(error)) from error
        for size in {name.partition(".")[0] for name in arrays}:
            system.models[int(size)] = model = MaxEnt._make(arrays[f"{size}.{name}"] for name in MaxEnt._fields)
            features, classes = len(model.features), max(int(size), 2)
            if [array.shape for array in model] != [(features,), (features, classes), (classes,)]:
                raise ValueError(f"the weights for {size} candidates do not fit their features")
        return system


@dataclass(eq=False)
class TripletSystem(_CandidateSystem):
    """Equations 1 to 3: one model chooses between two candidates, and another among three."""

    kind = "triplet"

    heuristics: str

    def __post_init__(self) -> None:
        super().__post_init__()
        check_choice("model.heuristics", self.heuristics, HEURISTICS)

    def candidates(self, sentence: Sentence) -> Candidates:
        found = find_candidates(sentence, self.heuristics)
        return found._replace(heads=list(map(first_second_last, found.heads)))

    def _decisions(self, heads: list[int]) -> list[list[int]]:
        return [heads] if len(heads) > 1 else []

    def diagnose(self, gold: Sequence[Sentence], predicted: Sequence[Sentence]) -> dict[str, Any]:
        positions = candidate_positions(gold, self.heuristics)
        return {"coverage": positions["all"]["covered"]} if positions else {}


class DistanceSystem(_CandidateSystem):
    """Equation 4: no grammar, and each later unit is judged on its own, with its distance."""

    kind = "distance"

    def candidates(self, sentence: Sentence) -> Candidates:
        check_length(sentence)
        size = len(sentence.words)
        return Candidates(units_of(sentence), [list(range(index + 1, size)) for index in range(size - 1)])

    def _decisions(self, heads: list[int]) -> list[list[int]]:
        return [[head] for head in heads]
