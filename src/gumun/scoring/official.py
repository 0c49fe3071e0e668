"""The CoNLL 2018 metrics, computed by the official scorer."""

import io
import sys
import unicodedata
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from threading import Lock
from typing import Any

from udtools import udeval

from gumun.errors import GumunError
from gumun.scoring.alignment import check_same_text
from gumun.text.letters import without_invisible
from gumun.treebank.conllu import format_conllu
from gumun.treebank.sentence import Sentence

SEGMENTATION = ("Tokens", "Sentences", "Words")
TAGGING = ("UPOS", "XPOS", "UFeats", "AllTags", "Lemmas")
PARSING = ("UAS", "LAS", "CLAS", "MLAS", "BLEX")
_RECURSION_LIMIT = Lock()
_NEEDS = {
    "UPOS": {"upos"},
    "XPOS": {"xpos"},
    "Lemmas": {"lemma"},
    "UFeats": {"feats"},
    "AllTags": {"upos", "xpos"},
    "UAS": {"head"},
    "LAS": {"head"},
    "CLAS": {"head"},
    "MLAS": {"head", "upos"},
    "BLEX": {"head", "lemma"},
}


def score_all(gold: Sequence[Sentence], predicted: Sequence[Sentence]) -> dict[str, float]:
    """F1 in percent for every metric, less those of parsing when either side has no heads."""
    check_same_text(gold, predicted)
    try:
        with _room_to_recurse(max(len(sentence.words) for sentence in (*gold, *predicted))):
            scores = udeval.evaluate(_load(gold), _load(predicted))
    except udeval.UDError as error:
        raise GumunError(f"the official scorer refuses these sentences: {error}") from None
    parsed = _is_filled("head", gold) and _is_filled("head", predicted)
    return {name: 100 * scores[name].f1 for name in SEGMENTATION + TAGGING + (PARSING if parsed else ())}


def score(gold: Sequence[Sentence], predicted: Sequence[Sentence]) -> dict[str, float]:
    """The metrics of the columns that the system filled in."""
    filled = {column for column in set.union(*_NEEDS.values()) if _is_filled(column, predicted)}
    return {name: f1 for name, f1 in score_all(gold, predicted).items() if _NEEDS.get(name, set()) <= filled}


@contextmanager
def _room_to_recurse(depth: int) -> Iterator[None]:
    """The scorer looks for cycles by a call for each step towards the root."""
    with _RECURSION_LIMIT:
        sys.setrecursionlimit((limit := sys.getrecursionlimit()) + depth)
        try:
            yield
        finally:
            sys.setrecursionlimit(limit)


def _is_filled(column: str, sentences: Sequence[Sentence]) -> bool:
    return any(getattr(word, column) not in (None, "_") for sentence in sentences for word in sentence.words)


def _load(sentences: Sequence[Sentence]) -> Any:
    blocks = []
    for sentence in sentences:
        basic = Sentence([word.copy() for word in sentence.words], [], sentence.multiword_tokens)
        for word in basic.words:
            word.form = without_invisible(word.form) or word.form  # a tokenizer may leave them out
            word.deps = "_"  # enhanced graphs are no part of the 2018 metrics
            if word.head is None:  # the scorer insists on a tree, even from a tagger
                word.head = 0 if word.id == 1 else 1
        blocks.append(format_conllu(basic))
    return udeval.load_conllu(io.StringIO(unicodedata.normalize("NFC", "".join(blocks))), "", {})
