"""The CoNLL 2018 metrics, computed by the official scorer."""

import io
import sys
import unicodedata
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from threading import Lock
from typing import Any

from udtools import udeval

from gumun.errors import GumunError
from gumun.scoring.alignment import check_multiword_tokens, check_same_text, count_without_tree
from gumun.text.letters import without_invisible
from gumun.treebank.conllu import format_conllu
from gumun.treebank.sentence import Sentence, Word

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
    "LAS": {"head", "deprel"},
    "CLAS": {"head", "deprel"},
    "MLAS": {"head", "deprel", "upos"},
    "BLEX": {"head", "deprel", "lemma"},
}
# A head that is neither a word nor the root, and so never right.
_NO_HEAD = object()


def score(gold: Sequence[Sentence], predicted: Sequence[Sentence]) -> dict[str, float]:
    """The scores that a run reports: only those whose columns both sides have filled in."""
    shared = _filled_columns(gold) & _filled_columns(predicted)
    return {name: f1 for name, f1 in score_all(gold, predicted).items() if _NEEDS.get(name, set()) <= shared}


def score_all(gold: Sequence[Sentence], predicted: Sequence[Sentence]) -> dict[str, float]:
    """F1 in percent, as the official scorer gives it.

    The tree scores leave out the gold sentences that have no tree, and `GoldWithoutTree` counts these.
    """
    check_same_text(gold, predicted)
    check_multiword_tokens(gold, predicted)
    without_tree = count_without_tree(gold)
    try:
        with _room_to_recurse(max(len(sentence.words) for sentence in (*gold, *predicted))):
            loaded = _load(gold), _load(predicted)
        scores = udeval.evaluate(*loaded)
        if without_tree:
            _keep_words_of_trees(gold, *loaded)
            scores |= {name: found for name, found in udeval.evaluate(*loaded).items() if name in PARSING}
    except udeval.UDError as error:
        raise GumunError(f"the official scorer refuses these sentences: {error}") from None
    names = SEGMENTATION + TAGGING + PARSING * any(sentence.has_heads for sentence in gold)
    parsed = any(sentence.has_heads for sentence in predicted)
    return {name: 100 * scores[name].f1 for name in names} | (without_tree if parsed else {})


def _keep_words_of_trees(gold: Sequence[Sentence], *loaded: Any) -> None:
    """Removes from both sides the words that start in a gold sentence without a tree."""
    starts, kept = [span.start for span in loaded[0].sentences], [sentence.has_heads for sentence in gold]
    for side in loaded:
        side.words = [word for word in side.words if kept[bisect_right(starts, word.span.start) - 1]]


@contextmanager
def _room_to_recurse(depth: int) -> Iterator[None]:
    """The scorer's check for cycles recurses once for each arc on the way to the root."""
    with _RECURSION_LIMIT:
        sys.setrecursionlimit((limit := sys.getrecursionlimit()) + depth)
        try:
            yield
        finally:
            sys.setrecursionlimit(limit)


def _filled_columns(sentences: Sequence[Sentence]) -> set[str]:
    words = [word for sentence in sentences for word in sentence.words]
    return {column for column in set.union(*_NEEDS.values()) if any(_fills(word, column) for word in words)}


def _fills(word: Word, column: str) -> bool:
    if column == "feats" and word.feats != "_":  # the scorer sees the universal features alone
        return any(item.partition("=")[0] in udeval.UNIVERSAL_FEATURES for item in word.feats.split("|"))
    return getattr(word, column) not in (None, "_")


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
    loaded = udeval.load_conllu(io.StringIO(unicodedata.normalize("NFC", "".join(blocks))), "", {})
    for word, theirs in zip((word for sentence in sentences for word in sentence.words), loaded.words, strict=True):
        if word.head is None:
            theirs.parent = _NO_HEAD
    return loaded
