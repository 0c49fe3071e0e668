"""Whether models fit together, and the one model that they make."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import partial
from statistics import fmean
from typing import Any, TypeVar

from gumun.neural.ensemble.means import KINDS, Encodings
from gumun.neural.predictor.batch import Batch
from gumun.neural.predictor.calibration import Calibration
from gumun.neural.predictor.model import Engine, Model

Item = TypeVar("Item")
Result = TypeVar("Result")
# Two sets of labels that share less of the smaller one are different tag sets.
_LEAST_OVERLAP = 0.5
# The habits that change what a network's scores mean.
_HABITS = {
    "head_final": "learned head-final trees",
    "stem_lemmas": "follows the guidelines of UD 2.11 and later for lemmas",
    "word_rule": "follows the unified scheme",
    "as_written": "reads a language other than Korean",
}


class EnsembleEngine:
    # A batch has the scores of all labels of its characters, which are too many to keep.
    batches_together = 1

    def __init__(self, engines: Sequence[Engine]) -> None:
        self._engines, self.reads, self.most_padding = engines, engines[0].reads, engines[0].most_padding

    def encode(self, batch: Batch, *, keep: bool = False) -> Encodings:
        return Encodings([engine.encode(batch, keep=keep) for engine in self._engines], batch.counts)

    @contextmanager
    def remembering(self) -> Iterator[None]:
        with ExitStack() as stack:
            for engine in self._engines:
                stack.enter_context(engine.remembering())
            yield

    def map(self, work: Callable[[Item], Result], items: Sequence[Item]) -> list[Result]:
        for engine in self._engines:
            work = partial(_within, engine, work)
        return list(map(work, items))


def _within(engine: Engine, work: Callable[[Item], Result], item: Item) -> Result:
    return engine.map(work, [item])[0]


def _heads_by_name(model: Model) -> dict[str, tuple[Any, Any]]:
    """Of two heads for the same columns the later one counts, as it would write over the earlier."""
    return {KINDS[type(decoder)].name(decoder): (scorer, decoder) for scorer, decoder, _ in model.heads}


def obstacle(model: Model) -> str | None:
    """Why a model can be in no ensemble."""
    for head in model.heads:
        if head.adapter or type(head.decoder) not in KINDS:
            return f"its head {head.scorer.kind} writes its own results, and gives no probabilities to average"
    return None


def misfit(one: Model, other: Model) -> str | None:
    """Why two models cannot be averaged."""
    if one.scheme != other.scheme:
        return f"the first writes the scheme {one.scheme}, and the second {other.scheme}"
    if set(one.engine.reads) != set(other.engine.reads):
        return f"only the {'first' if len(one.engine.reads) > len(other.engine.reads) else 'second'} reads gold tags"
    for habit, told in _HABITS.items():
        if (own := getattr(one.habits, habit)) != getattr(other.habits, habit):
            return f"only the {'first' if own else 'second'} {told}"
    heads, others = _heads_by_name(one), _heads_by_name(other)
    if lone := sorted(heads.keys() ^ others.keys()):
        return f"only the {'first' if lone[0] in heads else 'second'} has the head {lone[0]}"
    for name, (_, decoder) in heads.items():
        ours, theirs = (set(KINDS[type(decoder)].tag_set(own)) for own in (decoder, others[name][1]))
        if len(ours & theirs) < _LEAST_OVERLAP * min(len(ours), len(theirs)):
            return f"their heads {name} have other labels, such as {min(ours - theirs)} and {min(theirs - ours)}"
    return None


def join(models: Sequence[Model], calibration: Calibration | None) -> Model:
    """It obeys the constraints that all members do. Thresholds and other choices of decoding are the first one's."""
    first, named = models[0], list(map(_heads_by_name, models))
    heads = [KINDS[type(decoder)].join([own[name] for own in named]) for name, (_, decoder) in named[0].items()]
    obeyed = [name for name in first.habits.constraints if all(name in one.habits.constraints for one in models)]
    spacing = next((model.spacing for model in models if model.spacing is not None), None)
    calibration = calibration or Calibration(*map(fmean, zip(*[model.calibration for model in models], strict=True)))
    engine = EnsembleEngine([model.engine for model in models])
    return Model(engine, heads, first.habits._replace(constraints=obeyed), calibration, spacing, first.scheme)
