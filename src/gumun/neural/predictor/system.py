"""What a neural model does once it is trained, on either engine."""

from abc import abstractmethod
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import NDArray

from gumun.errors import GumunError
from gumun.neural.predictor.batch import Batch
from gumun.neural.predictor.calibration import Calibration
from gumun.neural.predictor.decoders.arcs import ArcDecoder
from gumun.neural.predictor.decoders.boundaries import BoundaryDecoder
from gumun.neural.predictor.decoders.ends import EndDecoder, cut_further
from gumun.neural.predictor.decoders.morphemes import MorphemeDecoder
from gumun.neural.predictor.decoders.spans import SpanDecoder
from gumun.neural.predictor.model import Model
from gumun.neural.predictor.spelling import readable_forms
from gumun.neural.predictor.steps import predict
from gumun.system import System, hide_answers
from gumun.text.segmentation import BoundaryFinder
from gumun.treebank.sentence import Sentence


class Predictor(System):
    @property
    @abstractmethod
    def model(self) -> Model:
        """The scheme that this view of the system writes."""

    @property
    @abstractmethod
    def schemes(self) -> Sequence[str]: ...

    def share_with(self, other: "Predictor") -> None:
        """The two will predict the same batches in turn, so what they have in common may be kept and done once."""

    @property
    def reads(self) -> Collection[str]:
        return self.model.reads

    @property
    def writes(self) -> Collection[str]:
        return self.model.writes

    @property
    def tags(self) -> Collection[str]:
        return head[1].tags if (head := self.model.find(MorphemeDecoder, "lemma")) else ()

    @property
    def phrase_tags(self) -> Collection[str]:
        return head[1].tags if (head := self.model.find(SpanDecoder)) else ()

    def predict(self, sentences: Sequence[Sentence]) -> list[Sentence]:
        return predict(self.model, sentences)

    def predict_each(self, schemes: Iterable[str], sentences: Sequence[Sentence]) -> dict[str, list[Sentence]]:
        with self.model.engine.remembering():
            return super().predict_each(schemes, sentences)

    def fit_calibration(self, gold: Sequence[Sentence]) -> Calibration | None:
        """The map of its arcs' probabilities that suits these trees. None if there are no trees, or no parser."""
        model = replace(self.model, calibration=Calibration())
        parsed = [sentence for sentence in gold if sentence.words[0].head is not None]
        if not parsed or not model.find(ArcDecoder):
            return None
        predicted = predict(model, [hide_answers(sentence, model.reads) for sentence in parsed])
        wanted, found = ([word for sentence in side for word in sentence.words] for side in (parsed, predicted))
        right = [one.head == other.head for one, other in zip(wanted, found, strict=True)]
        return Calibration.fit([word.probability or 0.0 for word in found], right)

    def boundary_finder(self) -> BoundaryFinder | None:
        model, engine = self.model, self.model.engine
        if not (boundaries := model.find(BoundaryDecoder)):
            return None
        finder = partial(boundaries[1].find, boundaries[0], model.spacing)
        if not (ends := model.find(EndDecoder)):
            return finder
        find_ends = partial(engine.map, lambda batch: ends[1].find(ends[0], engine.encode(batch, keep=True)))
        return partial(cut_further, finder, find_ends, model.habits.as_written)

    def arc_scores(self, forms: Sequence[str]) -> NDArray[np.float32]:
        model = self.model
        if not (arcs := model.find(ArcDecoder)):
            raise GumunError("this model is no parser, so it has no arc scores")
        if not forms:
            return np.full((1, 1), -np.inf, np.float32)
        sentence = Batch.of_forms([readable_forms(forms, model.habits.as_written)])
        (scores,) = model.engine.map(lambda batch: arcs[0].scores(model.engine.encode(batch))[0], [sentence])
        return arcs[1].log_probabilities(scores)
