"""For each kind of head: one scorer that averages the members' probabilities, and a decoder for all their labels."""

from collections.abc import Callable, Iterable, Sequence
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gumun.neural.features.vocabulary import Vocabulary, index_of
from gumun.neural.predictor.decoders import Decoder, Floats, Integers
from gumun.neural.predictor.decoders.arcs import ArcDecoder, LabelScorer
from gumun.neural.predictor.decoders.boundaries import BoundaryDecoder
from gumun.neural.predictor.decoders.ends import EndDecoder
from gumun.neural.predictor.decoders.entities import EntityDecoder, tag_set
from gumun.neural.predictor.decoders.lemmas import LemmaDecoder
from gumun.neural.predictor.decoders.morphemes import MorphemeDecoder, SyllableTagDecoder
from gumun.neural.predictor.decoders.spans import SpanDecoder
from gumun.neural.predictor.decoders.tags import TagDecoder
from gumun.neural.predictor.model import ModelHead

# The same head of each member.
Heads = Sequence[tuple[Any, Any]]


class Encodings(NamedTuple):
    of_members: Sequence[Any]
    lengths: Sequence[int]  # of the sentences


def _union(lists: Iterable[Iterable[str]]) -> list[str]:
    return list(dict.fromkeys(chain.from_iterable(lists)))


def _logs(chances: NDArray[np.floating]) -> Floats:
    return np.log(np.maximum(chances, np.finfo(np.float32).tiny), dtype=np.float32)


class _Mean:
    """Labels are matched by name. A member gives no probability to one that it has never seen."""

    def __init__(self, heads: Heads, labels: Sequence[Sequence[str]], united: Sequence[str]) -> None:
        self.scorers, self.decoders = zip(*heads, strict=True)
        index = index_of(united)
        self._size = len(united)
        self._columns = [slice(None) if list(own) == united else [index[label] for label in own] for own in labels]

    def each(self, encodings: Encodings) -> Iterable[tuple[Any, Any]]:
        return zip(self.scorers, encodings.of_members, strict=True)

    def mean(self, scores: Sequence[Floats]) -> Floats:
        """From each member's scores [..., its labels] to the logs of the mean probabilities [..., all labels]."""
        total = np.zeros((*scores[0].shape[:-1], self._size), np.float32)
        for own, columns in zip(scores, self._columns, strict=True):
            weights = np.exp(own - own.max(axis=-1, keepdims=True))
            total[..., columns] += weights / (len(scores) * weights.sum(axis=-1, keepdims=True))
        return _logs(total)


class _MeanTags(_Mean):
    def scores(self, encodings: Encodings) -> Floats:
        return self.mean([scorer.scores(encoding) for scorer, encoding in self.each(encodings)])


class _MeanCharacters(_Mean):
    def states(self, encodings: Encodings) -> list[Floats]:
        """The scores of all labels, without which none has a probability."""
        scores = [
            scorer.label_scores(scorer.states(encoding), np.arange(len(decoder.labels)))
            for (scorer, encoding), decoder in zip(self.each(encodings), self.decoders, strict=True)
        ]
        return [self.mean(scores)]

    def label_scores(self, states: Sequence[Floats], labels: Integers) -> Floats:
        return states[0].take(labels, axis=1)


class _MeanArcs(_Mean):
    def scores(self, encodings: Encodings) -> tuple[Floats, LabelScorer]:
        arcs, labellers = zip(*[scorer.scores(encoding) for scorer, encoding in self.each(encodings)], strict=True)
        chances = [
            decoder.marginals(own, encodings.lengths) if decoder.among_trees else np.exp(own)
            for decoder, own in zip(self.decoders, arcs, strict=True)
        ]

        def label_scores(heads: Integers, words: tuple[slice, slice] = np.s_[:, :]) -> Floats:
            return self.mean([labeller(heads, words) for labeller in labellers])

        return np.where(np.isneginf(arcs[0]), arcs[0], _logs(np.mean(chances, axis=0))), label_scores


class _MeanArcDecoder(ArcDecoder):
    def marginals(self, scores: Floats, lengths: Sequence[int]) -> NDArray[np.float64]:
        """Each member has found its own already."""
        return np.exp(scores, dtype=np.float64)


class _MeanSpanDecoder(SpanDecoder):
    def posteriors(self, scorer: _Mean, encoding: Encodings, lengths: Sequence[int]) -> Any:
        found = [
            decoder.posteriors(*member, lengths)
            for decoder, member in zip(scorer.decoders, scorer.each(encoding), strict=True)
        ]
        means = [np.mean(sentence, axis=0) for sentence in zip(*[own for own, _ in found], strict=True)]
        return means, lambda spans: scorer.mean([label_scores(spans) for _, label_scores in found])


class _MeanBoundaryDecoder(BoundaryDecoder):
    def chances(self, scorer: Heads, letters: str, gaps: Integers, slots: Integers, size: int) -> Floats:
        """Each member spells the letters in its own alphabet."""
        return np.mean([decoder.chances(own, letters, gaps, slots, size) for own, decoder in scorer], axis=0)


def _tags(heads: Heads) -> ModelHead:
    united = _union(labels := [decoder.values for _, decoder in heads])
    return ModelHead(_MeanTags(heads, labels, united), TagDecoder(heads[0][1].writes[0], united))


def _ends(heads: Heads) -> ModelHead:
    classes = ["goes on", "ends"]
    return ModelHead(_MeanTags(heads, [classes] * len(heads), classes), heads[0][1])


def _entities(heads: Heads) -> ModelHead:
    names = [decoder.labels[1::4] for _, decoder in heads]
    united = tag_set(_union(names))
    return ModelHead(_MeanTags(heads, list(map(tag_set, names)), united), EntityDecoder({"labels": united}))


def _characters(heads: Heads) -> ModelHead:
    known: list[Vocabulary] = [decoder.vocabulary for _, decoder in heads]
    united = {name: _union(own[name] for own in known) for name in known[0]}
    decoder = type(heads[0][1])(united)
    if lexicon := next(filter(None, [getattr(own, "lexicon", None) for _, own in heads]), None):
        decoder.use_lexicon(lexicon)
    return ModelHead(_MeanCharacters(heads, [own["labels"] for own in known], united["labels"]), decoder)


def _arcs(heads: Heads) -> ModelHead:
    first, united = heads[0][1], _union(labels := [decoder.labels for _, decoder in heads])
    known = {"labels": united, "root_labels": _union(decoder.deprels[decoder.for_root] for _, decoder in heads)}
    decoder = _MeanArcDecoder(known, "eisner" if first.projective else "mst", "local", first.minimum_risk)
    return ModelHead(_MeanArcs(heads, labels, united), decoder)


def _spans(heads: Heads) -> ModelHead:
    united = _union(labels := [decoder.labels for _, decoder in heads])
    known = {"labels": united, "tags": _union(decoder.tags for _, decoder in heads)}
    return ModelHead(_Mean(heads, labels, united), _MeanSpanDecoder(known))


def _boundaries(heads: Heads) -> ModelHead:
    first = heads[0][1]
    return ModelHead(heads, _MeanBoundaryDecoder({"characters": []}, first.spacing_threshold, first.end_threshold))


class Kind(NamedTuple):
    name: Callable[[Any], str]
    # The labels of a decoder that tell one tag set from another.
    tag_set: Callable[[Any], Iterable[str]]
    join: Callable[[Heads], ModelHead]


KINDS: dict[type[Decoder], Kind] = {
    TagDecoder: Kind(lambda decoder: decoder.writes[0], lambda decoder: decoder.values, _tags),
    MorphemeDecoder: Kind(lambda _: "morphemes", lambda decoder: decoder.tags, _characters),
    SyllableTagDecoder: Kind(lambda _: "syllable_xpos", lambda decoder: decoder.tags, _characters),
    LemmaDecoder: Kind(lambda _: "lemma", lambda _: (), _characters),
    ArcDecoder: Kind(lambda _: "arcs", lambda decoder: decoder.labels, _arcs),
    SpanDecoder: Kind(lambda _: "spans", lambda decoder: decoder.labels, _spans),
    EntityDecoder: Kind(lambda _: "entities", lambda decoder: decoder.labels[1:], _entities),
    BoundaryDecoder: Kind(lambda _: "boundaries", lambda _: (), _boundaries),
    EndDecoder: Kind(lambda _: "ends", lambda _: (), _ends),
}
