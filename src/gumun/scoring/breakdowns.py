"""Where a system goes wrong: by label, arc length, sentence length and unseen words."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from gumun.scoring.alignment import Judged, Verdict, relation, unspaced_text
from gumun.treebank.sentence import Sentence, Word

Groups = dict[str, list[Verdict]]


class Bins:
    """Ranges of whole numbers up to each of the `bounds`, and a last one for the rest."""

    def __init__(self, bounds: Sequence[int], first: int = 1) -> None:
        self._bounds = bounds
        lows = [first, *(bound + 1 for bound in bounds)]
        names = [str(high) if low == high else f"{low}–{high}" for low, high in zip(lows, bounds, strict=False)]
        self.names = [*names, f"{lows[-1]}+"]

    def name(self, number: int) -> str:
        return self.names[bisect_left(self._bounds, number)]


ARC_LENGTHS = Bins((1, 2, 3, 6, 10))
SENTENCE_LENGTHS = Bins((5, 10, 15, 20, 30, 40))
NO_PARTNER = "(other token)"
# These metrics judge no label, so a predicted word is grouped under the label of its gold word.
_UNLABELLED = ("Words", "UAS")


class LabelScore(NamedTuple):
    label: str
    gold: int
    predicted: int
    right: int


def label_of(word: Word, metric: str) -> str:
    """The label that a word is grouped under: its relation for parsing, its XPOS for analyses, or else its UPOS."""
    if metric == "UAS" and word.deprel in ("dep", "_") and word.xpos != "_":
        # Without labels, the particle or ending says most about a word's function. Symbol tags start with S.
        tags = [tag for tag in word.xpos.split("+") if not tag.upper().startswith("S")]
        return f"dep ({tags[-1] if tags else word.xpos})"
    if metric in ("UAS", "LAS"):
        return relation(word)
    return word.xpos if metric == "Analyses" else word.upos


def accuracy(verdicts: Sequence[Verdict], metric: str) -> float | None:
    passed = [verdict.passes(metric) for verdict in verdicts if verdict.takes_part(metric)]
    return 100 * sum(passed) / len(passed) if passed else None


def _scored(judged: Sequence[Judged], metric: str) -> list[Judged]:
    return [sentence for sentence in judged if sentence.takes_part(metric)]


def _verdicts(judged: Sequence[Judged]) -> Iterator[Verdict]:
    return (verdict for sentence in judged for verdict in sentence.verdicts)


def by_label(judged: Sequence[Judged], metric: str) -> list[LabelScore]:
    """Every label of either side, the most frequent in gold first."""
    judged = _scored(judged, metric)
    gold = Counter(label_of(verdict.gold, metric) for verdict in _verdicts(judged))
    predicted = Counter(label_of(word, metric) for sentence in judged for word in sentence.predicted_words)
    if metric in _UNLABELLED:
        predicted = Counter(label_of(verdict.gold, metric) for verdict in _verdicts(judged) if verdict.predicted)
        predicted += Counter(
            {NO_PARTNER: sum(len(sentence.predicted_words) for sentence in judged) - predicted.total()}
        )
    right = Counter(label_of(verdict.gold, metric) for verdict in _verdicts(judged) if verdict.passes(metric))
    labels = sorted(gold | predicted, key=lambda label: (-gold[label], label))
    return [LabelScore(label, gold[label], predicted[label], right[label]) for label in labels]


def by_arc_length(judged: Sequence[Judged]) -> Groups:
    """Groups the words by the distance to their gold head."""
    judged, names = _scored(judged, "UAS"), [*ARC_LENGTHS.names, "root"]
    return _group(judged, names, lambda _, word: ARC_LENGTHS.name(abs(word.head - word.id)) if word.head else "root")


def by_sentence_length(judged: Sequence[Judged]) -> Groups:
    return _group(judged, SENTENCE_LENGTHS.names, lambda sentence, _: SENTENCE_LENGTHS.name(len(sentence.verdicts)))


def mark_unseen_words(gold: Sequence[Sentence], train: Sequence[Sentence]) -> None:
    known = {word.form for sentence in train for word in sentence.words}
    for word in (word for sentence in gold for word in sentence.words):
        word.set_misc("Unseen", None if word.form in known else "Yes")


def unseen_sentences(gold: Sequence[Sentence], train: Sequence[Sentence]) -> list[int]:
    """The indices of the sentences that are not in train, whatever their spaces and tokens."""
    seen = {unspaced_text([sentence]) for sentence in train}
    return [index for index, sentence in enumerate(gold) if unspaced_text([sentence]) not in seen]


def by_novelty(judged: Sequence[Judged]) -> Groups:
    """Groups the words by whether their form is in train, as `Unseen=Yes` in a run's gold files says."""
    return _group(judged, ["seen", "unseen"], lambda _, word: "unseen" if word.get_misc("Unseen") == "Yes" else "seen")


def _group(judged: Sequence[Judged], order: Sequence[str], name: Callable[[Judged, Word], str]) -> Groups:
    groups: Groups = defaultdict(list)
    for sentence in judged:
        for verdict in sentence.verdicts:
            groups[name(sentence, verdict.gold)].append(verdict)
    return {key: groups[key] for key in order if key in groups}


def confusions(sentence: Judged, metric: str) -> Iterator[tuple[tuple[str, str], Verdict]]:
    """Each word whose gold label was predicted as another, after the two labels."""
    for verdict in sentence.verdicts if sentence.takes_part(metric) and metric not in _UNLABELLED else ():
        if verdict.errors:
            found = label_of(verdict.predicted, metric) if verdict.predicted else NO_PARTNER
            if (wanted := label_of(verdict.gold, metric)) != found:
                yield (wanted, found), verdict


def mistakes(sentence: Judged, metric: str) -> int:
    return sum(verdict.takes_part(metric) and not verdict.passes(metric) for verdict in sentence.verdicts)
