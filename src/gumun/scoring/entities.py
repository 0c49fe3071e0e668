"""Precision and recall of named entities."""

from collections import Counter
from collections.abc import Iterator, Sequence

from gumun.scoring import precision_recall_f1
from gumun.scoring.alignment import check_same_text, filled_parts, locate_words
from gumun.text.letters import letters_of
from gumun.treebank.entities import is_labelled
from gumun.treebank.sentence import Sentence


def score(gold: Sequence[Sentence], predicted: Sequence[Sentence]) -> dict[str, float]:
    """An entity is right if the gold has one with its label over the same characters. Tokens and sentences may differ.

    `EntityF1` counts all entities alike. `EntityMacroF1`, the mean over the labels, is KLUE's entity F1.
    """
    if not has_entities(gold):
        return {}
    check_same_text(gold, predicted)
    sides = Counter(_spans(gold)), Counter(_spans(predicted))
    by_label = {
        f"EntityF1_{label}": precision_recall_f1(
            "", *(Counter(span for span in side if span[0] == label) for side in sides)
        )["F1"]
        for label in sorted({label for side in sides for label, _, _ in side})
    }
    macro = sum(by_label.values()) / max(len(by_label), 1)
    return {**precision_recall_f1("Entity", *sides), "EntityMacroF1": macro, **by_label}


def has_entities(sentences: Sequence[Sentence]) -> bool:
    return any(is_labelled(sentence.words) for sentence in sentences)


def has_only_entities(sentences: Sequence[Sentence]) -> bool:
    """Such gold is in no annotation scheme, and its tokens may be anybody's."""
    return has_entities(sentences) and not filled_parts(sentences)


def _spans(sentences: Sequence[Sentence]) -> Iterator[tuple[str, int, int]]:
    """In the text without its spaces."""
    for sentence, spans in zip(sentences, locate_words(sentences)[1], strict=True):
        for label, first, start, last, end in sentence.extents:
            opening, closing = sentence.words[first].form[:start], sentence.words[last].form[end:]
            yield label, spans[first][0] + len(letters_of(opening)), spans[last][1] - len(letters_of(closing))
