"""Any sentences through a network: odd spellings and over-long sentences go in and come back whole."""

import logging
from collections.abc import Callable, Sequence

from gumun.neural.batches import batch_by_length
from gumun.text.letters import is_plain
from gumun.text.segmentation import MAX_SENTENCE_WORDS, MAX_WORD_LETTERS, is_symbol
from gumun.treebank.phrase import Phrase
from gumun.treebank.running_text import readable_form, restore_morphemes
from gumun.treebank.sentence import Sentence, Word

log = logging.getLogger(__name__)
BATCH_WORDS = 400


def readable(words: Sequence[Word], as_written: bool = False) -> Sentence:
    copies = [word.copy() for word in words]
    forms = [word.form for word in words]
    if (
        copies[0].id != 1
        or not is_plain("".join(forms))
        or not 0 < min(map(len, forms)) <= max(map(len, forms)) <= MAX_WORD_LETTERS
    ):
        for number, word in enumerate(copies, 1):
            kept = as_written and 0 < len(word.form) <= MAX_WORD_LETTERS
            word.id, word.form = number, word.form if kept else readable_form(word.form)
    return Sentence(copies)


def analyse(
    sentences: Sequence[Sentence], annotate_all: Callable[[list[list[Sentence]]], None], as_written: bool = False
) -> list[Sentence]:
    """`annotate_all` writes a network's predictions into batches of sentences."""
    pieces = [
        [
            readable(s.words[start : start + MAX_SENTENCE_WORDS], as_written)
            for start in range(0, len(s.words), MAX_SENTENCE_WORDS)
        ]
        for s in sentences
    ]
    flat = [piece for sentence in pieces for piece in sentence]
    for whole, parts in zip(sentences, pieces, strict=True):
        for piece in parts:
            piece.comments = whole.comments
        if len(parts) > 1:
            log.warning(
                "A sentence of %d words was split at the limit of %d, and its pieces joined.",
                len(whole.words),
                MAX_SENTENCE_WORDS,
            )
    batches = batch_by_length(range(len(flat)), [len(piece.words) for piece in flat], BATCH_WORDS)
    annotate_all([[flat[index] for index in batch] for batch in batches])
    return [_join(sentence, parts, as_written) for sentence, parts in zip(sentences, pieces, strict=True)]


def _join(given: Sentence, pieces: Sequence[Sentence], as_written: bool) -> Sentence:
    """The root of the first piece governs the roots of the others."""
    words: list[Word] = []
    root = 0
    for piece in pieces:
        before = len(words)
        for word in piece.words:
            word.id += before
            if word.head:
                word.head += before
            elif word.head == 0 and root:
                word.head, word.deprel, word.probability = root, "dep", 0.0
            elif word.head == 0:
                root = word.id
            form = given.words[word.id - 1].form
            if word.form != form or (not as_written and (len(form) == 1 or "." in form) and is_symbol(form)):
                _restore(word, form)
        words += piece.words
    trees = [piece.tree for piece in pieces if piece.tree]
    tree = Phrase(trees[0].category, list(trees), penn=trees[0].penn) if len(trees) > 1 else next(iter(trees), None)
    for token, word in zip(tree.tokens() if tree else [], words, strict=False):
        token.form, token.morphemes = word.form, word.morphemes
    return Sentence(words, list(given.comments), list(given.multiword_tokens), [], tree, given.place)


def _restore(word: Word, form: str) -> None:
    symbol = is_symbol(word.form)
    if word.located_morphemes and (symbol or word.form != form):
        word.morphemes = restore_morphemes(word.morphemes, form)
    elif word.lemma != "_" and word.form != form:
        word.lemma = form
    if symbol and word.upos != "_":
        word.upos = "SYM"
    word.form = form
