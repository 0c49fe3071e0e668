"""A stored neural model as a System on the fast engine."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from functools import cache, cached_property, partial
from importlib import import_module
from pathlib import Path
from typing import Any, Self, cast

import numpy as np
from numpy.typing import NDArray
from onnxruntime.capi.onnxruntime_pybind11_state import Fail, InvalidArgument, InvalidGraph, RuntimeException
from safetensors import SafetensorError, safe_open

from gumun.corpora.corpus import Corpus
from gumun.errors import GumunError, InputError, Place
from gumun.neural.engines.fast.columns import LemmaHead, SyllableXposHead, WordTagHead
from gumun.neural.engines.fast.heads import BoundaryHead, EndHead, MorphemeHead, UposHead
from gumun.neural.engines.fast.kept_encodings import Handover
from gumun.neural.engines.fast.parts import ColumnHead, Encoder, Encoding, Head, NoFastTwinError, Stored
from gumun.neural.engines.fast.trees import ArcHead, SpanHead
from gumun.neural.features.vocabulary import Vocabulary
from gumun.neural.files import VOCABULARIES, WEIGHTS
from gumun.neural.predictor.calibration import Calibration
from gumun.neural.predictor.ends import with_ends
from gumun.neural.predictor.habits import Conventions
from gumun.neural.predictor.marks import Marks
from gumun.neural.predictor.steps import batches, predict, readable, through_words
from gumun.neural.predictor.word_rules import WORD_RULES
from gumun.system import Metric, Run, System, load_system
from gumun.text.records import read_json
from gumun.text.segmentation import BoundaryFinder
from gumun.treebank.columns import Columns
from gumun.treebank.phrase import Phrase
from gumun.treebank.sentence import Sentence, Word

_Encode = Callable[[tuple[str, ...], tuple[int, ...]], Encoding]
# By kind. An encoder's module is imported only for a model that has it.
_ENCODERS = {"compact": "CompactEncoder", "transformer": "TransformerEncoder"}
_HEADS: dict[str, Callable[[Stored, Encoder], Head]] = {
    "upos": UposHead,
    "morphemes": MorphemeHead,
    "syllable_xpos": SyllableXposHead,
    "xpos": WordTagHead,
    "lemma": LemmaHead,
    "feats": WordTagHead,
    "boundaries": BoundaryHead,
    "ends": EndHead,
    "arcs": ArcHead,
    "spans": SpanHead,
}


def _weight(file: Any, name: str) -> NDArray[Any]:
    """With an axis too many, a few numbers would broadcast to any size. An empty weight may claim any length."""
    weight: NDArray[Any] = file.get_tensor(name)
    if not weight.size or weight.ndim > (1 if name.rpartition(".")[2].startswith("bias") else 2):
        raise ValueError(f"{name} has the shape {weight.shape}")
    return weight


class FastSystem(System):
    """One scheme of the model. It only predicts; for all else it opens the same folder with torch."""

    kind = "neural"
    thread_safe = True

    def __init__(
        self, folder: Path, config: Mapping[str, Any], scheme: str | None = None, encoder: Encoder | None = None
    ) -> None:
        """`encoder` is that of another scheme, if one serves them all."""
        self.folder, self.config = folder, config
        self._views: dict[str, Self] = {}
        self.schemes = list(config["heads"])
        self.scheme = scheme or self.schemes[0]
        described, kind = config["heads"][self.scheme], config["encoder"]["kind"]
        if unknown := ({kind} - _ENCODERS.keys()) | ({head["kind"] for head in described.values()} - _HEADS.keys()):
            raise NoFastTwinError(f"a part of the kind {min(unknown)!r}")
        self.conventions = Conventions(**config["conventions"][self.scheme])
        if self.conventions.word_rule not in ("", *WORD_RULES):
            raise InputError(Place(str(folder)), f"needs the word rule {self.conventions.word_rule!r}; upgrade gumun")
        self.calibration = Calibration.stored(config, self.scheme)
        vocabularies, number = read_json(folder / VOCABULARIES), self.schemes.index(self.scheme)
        try:
            with safe_open(folder / WEIGHTS, "numpy") as file:
                parts = (f"heads.{number}.",) if encoder else ("encoder.", f"heads.{number}.")
                unread = {name for name in file.keys() if name.startswith(parts)}  # noqa: SIM118

                def stored(settings: Mapping[str, Any], vocabulary: Vocabulary, prefix: str) -> Stored:
                    def raw(name: str) -> NDArray[Any]:
                        unread.discard(f"{prefix}.{name}")
                        return _weight(file, f"{prefix}.{name}")

                    return Stored(
                        settings, vocabulary, lambda name: raw(name).astype(np.float32, copy=False), folder, raw
                    )

                twin = getattr(import_module(f"{__package__}.{kind}"), _ENCODERS[kind])
                self.encoder: Encoder = encoder or twin(
                    stored(config["encoder"], vocabularies["encoder"], "encoder"), number
                )
                self.heads = [
                    _HEADS[head["kind"]](
                        stored(head, vocabularies["heads"][self.scheme][name], f"heads.{number}.{name}"), self.encoder
                    )
                    for name, head in described.items()
                ]
            if unread:
                raise InputError(Place(str(folder / WEIGHTS)), f"belongs to another model: it has {min(unread)}")
            # Sizes that do not fit together show only once the graphs run.
            self._annotate([Sentence([Word(1, "가")])])
        except (SafetensorError, Fail, InvalidArgument, InvalidGraph, RuntimeException, OverflowError) as error:
            raise InputError(
                Place(str(folder / WEIGHTS)), f"is damaged, or belongs to another model: {error}"
            ) from None
        self._handover = Handover(self.encoder.encode_forms)
        by_kind = {head["kind"]: vocabularies["heads"][self.scheme][name] for name, head in described.items()}
        morphemes = self._head(MorphemeHead)
        self.marks = Marks(by_kind, morphemes.readout) if morphemes and not self.reads else None
        # Whether the network can run with no Word on the way.
        self._in_arrays = all(isinstance(head, ColumnHead) for head in self.heads) and not self.encoder.reads

    @classmethod
    def read(cls, folder: Path, config: Mapping[str, Any]) -> Self:
        return cls(folder, config)

    def __reduce__(self) -> tuple[Any, ...]:
        """Compiled graphs do not pickle, so they are built again."""
        return type(self), (self.folder.resolve(), self.config, self.scheme)

    def for_scheme(self, scheme: str) -> Self:
        if scheme not in self.schemes or scheme == self.scheme:
            return self
        if scheme not in self._views:
            shared = None if self.encoder.reads_scheme else self.encoder
            self._views[scheme] = type(self)(self.folder, self.config, scheme, shared)
        return self._views[scheme]

    def predict_each(self, schemes: Iterable[str], sentences: Sequence[Sentence]) -> dict[str, list[Sentence]]:
        encode = cache(self.encoder.encode_forms)
        return {
            scheme: view._predict(sentences, encode if view.encoder is self.encoder else view.encoder.encode_forms)
            for scheme in schemes
            for view in [self.for_scheme(scheme)]
        }

    def _head(self, kind: type[Any]) -> Any:
        return next((head for head in self.heads if isinstance(head, kind)), None)

    @property
    def reads(self) -> Collection[str]:
        copies_morphemes = self._head(SpanHead) and not self._head(MorphemeHead)
        return self.encoder.reads or (("morphemes",) if copies_morphemes else ())

    @property
    def writes(self) -> Collection[str]:
        return {column for head in self.heads for column in head.writes} | self.conventions.writes

    @property
    def tags(self) -> Collection[str]:
        return head.readout.tags if (head := self._head(MorphemeHead)) else ()

    @property
    def phrase_tags(self) -> Collection[str]:
        return head.tags if (head := self._head(SpanHead)) else ()

    def _annotate(self, sentences: Sequence[Sentence]) -> None:
        encoding = self.encoder.encode(sentences)
        for head in self.heads:
            head.annotate(encoding, sentences)

    def _annotate_all(self, all_batches: Sequence[Sequence[Sentence]]) -> None:
        for batch in all_batches:
            self._annotate(batch)

    def _fill(self, encode: _Encode, columns: Columns, comments: Sequence[list[str]]) -> Sequence[Phrase | None]:
        if not self._in_arrays:
            return through_words(self._annotate_all)(columns, comments)
        heads = cast(list[ColumnHead], self.heads)
        forms, firsts, found = columns["form"], columns.firsts, []
        counts = np.diff(firsts).tolist()
        for batch in batches(firsts):
            own = forms[firsts[batch.start] : firsts[batch.stop]]
            encoding = encode(tuple(own), tuple(counts[batch]))
            found.append([head.arrays(encoding, own) for head in heads])
        for head, arrays in zip(heads, zip(*found, strict=True), strict=True):
            columns.values |= head.columns(forms, *map(np.concatenate, zip(*arrays, strict=True)))
        return []

    def predict(self, sentences: Sequence[Sentence]) -> list[Sentence]:
        return self._predict(sentences, self._handover.encode_forms)

    def _predict(self, sentences: Sequence[Sentence], encode: _Encode) -> list[Sentence]:
        return predict(sentences, partial(self._fill, encode), self.conventions, self.marks, self.calibration)

    def boundary_finder(self) -> BoundaryFinder | None:
        if (head := self._head(BoundaryHead)) is None:
            return None
        return with_ends(head.find_boundaries, self._head(EndHead) and self._find_ends, self.conventions.as_written)

    def _find_ends(self, forms: Sequence[Sequence[str]]) -> NDArray[np.bool_]:
        return self._head(EndHead).ends(self._handover.encode_and_keep(forms))

    def arc_scores(self, forms: Sequence[str]) -> NDArray[np.float32]:
        if (head := self._head(ArcHead)) is None:
            raise GumunError("this model is no parser, so it has no arc scores")
        if not forms:
            return np.full((1, 1), -np.inf, np.float32)
        sentence = readable([Word(0, form) for form in forms], self.conventions.as_written)
        return head.readout.log_probabilities(head.scores(self.encoder.encode([sentence]))[0])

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
