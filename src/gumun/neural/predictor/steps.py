"""Any sentences through a network: odd spellings and over-long sentences go in and come back whole."""

import logging
from bisect import bisect
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise

import numpy as np

from gumun.neural.features.layout import places_from, places_within
from gumun.neural.predictor.calibration import Calibration
from gumun.neural.predictor.habits import Conventions
from gumun.neural.predictor.marks import Mark, Marks
from gumun.text.letters import code_points
from gumun.text.segmentation import MAX_SENTENCE_WORDS, MAX_WORD_LETTERS, Integers, is_symbol
from gumun.treebank.columns import Columns, picker
from gumun.treebank.phrase import Phrase
from gumun.treebank.running_text import readable_form, restore_morphemes
from gumun.treebank.sentence import Sentence, Word

log = logging.getLogger(__name__)
BATCH_WORDS = 600
# Sets the columns that a network predicts, for sentences that come shortest first, and gives their phrase trees.
# Its second argument has the comments of each.
Fill = Callable[[Columns, Sequence[list[str]]], Sequence[Phrase | None]]
# What a network neither reads nor writes.
_PASSED_BY = ("head", "start", "end")


def readable(words: Sequence[Word], as_written: bool = False) -> Sentence:
    copies = [word.copy() for word in words]
    for number, word in enumerate(copies, 1):
        word.id, word.form = number, _as_read(word.form, as_written)
    return Sentence(copies)


def readable_forms(forms: Sequence[str], as_written: bool) -> list[str]:
    read = list(forms)
    for at in _odd_words(forms):
        read[at] = _as_read(forms[at], as_written)
    return read


def _as_read(form: str, as_written: bool) -> str:
    return form if as_written and 0 < len(form) <= MAX_WORD_LETTERS else readable_form(form)


def batches(firsts: Sequence[int]) -> Iterator[slice]:
    """Runs of sentences, which come shortest first. Each has at most BATCH_WORDS words, padding included."""
    start = 0
    for at, (first, end) in enumerate(pairwise(firsts)):
        if at > start and (at - start + 1) * (end - first) > BATCH_WORDS:
            yield slice(start, at)
            start = at
    yield slice(start, len(firsts) - 1)


def through_words(annotate_all: Callable[[list[list[Sentence]]], None]) -> Fill:
    """`annotate_all` writes a network's predictions into batches of sentences."""

    def fill(columns: Columns, comments: Sequence[list[str]]) -> list[Phrase | None]:
        spans = pairwise(columns.firsts)
        sentences = [Sentence(columns.words(*span), own) for span, own in zip(spans, comments, strict=True)]
        annotate_all([sentences[batch] for batch in batches(columns.firsts)])
        columns.values = Columns.of(sentences).values
        return [sentence.tree for sentence in sentences]

    return fill


def analyse(sentences: Sequence[Sentence], annotate_all: Callable[[list[list[Sentence]]], None]) -> list[Sentence]:
    """What the network alone says."""
    return predict(sentences, through_words(annotate_all), Conventions(head_final=False, stem_lemmas=False))


def predict(
    sentences: Sequence[Sentence],
    fill: Fill,
    conventions: Conventions,
    marks: Marks | None = None,
    calibration: Calibration | None = None,
) -> list[Sentence]:
    """Analysed copies, which make their words when those are read."""
    columns, comments = Columns.of(sentences), [list(sentence.comments) for sentence in sentences]
    trees: dict[int, Phrase] = {}
    if columns.firsts[-1]:
        trees = _analyse(columns, comments, fill, conventions.as_written, marks)
        conventions.for_columns(columns)
        if calibration and columns["probability"][0] is not None:
            columns["probability"] = calibration(columns["probability"]).tolist()
    predicted = columns.sentences(comments)
    for given, sentence in zip(sentences, predicted, strict=True):
        sentence.multiword_tokens, sentence.place = list(given.multiword_tokens), given.place
    for number, tree in trees.items():
        predicted[number].tree = tree
        for token, word in zip(tree.tokens(), predicted[number].words, strict=False):
            token.form, token.morphemes = word.form, word.morphemes
    return predicted


def _analyse(
    columns: Columns, comments: Sequence[list[str]], fill: Fill, as_written: bool, marks: Marks | None
) -> dict[int, Phrase]:
    forms, firsts = columns["form"], columns.firsts
    odd = _odd_words(forms)
    found = {at: mark for at in odd if (mark := marks.find(forms[at]))} if marks else {}
    asides = _asides(columns, marks, found) if marks else {}
    read = list(forms)
    for at in odd:
        read[at] = found[at].read if at in found else _as_read(forms[at], as_written)
    columns["form"] = read
    trees = _run(columns, comments, fill, [at for hidden in asides.values() for at in hidden])
    columns["form"] = forms
    for at in odd:
        if marks and at in found:
            marks.overrule(columns, at, found[at] if columns["xpos"][at] != "_" else found[at]._replace(known=False))
        elif read[at] != forms[at] or (not as_written and is_symbol(forms[at])):
            _restore(columns, at, read[at], as_written)
    for number, hidden in asides.items():
        assert marks
        marks.attach(columns, hidden, firsts[number], firsts[number + 1])
    return trees


def _odd_words(forms: Sequence[str]) -> list[int]:
    """Those that are not a few syllables."""
    lengths, codes = np.fromiter(map(len, forms), np.int64, len(forms)), code_points("".join(forms))
    others = np.append(0, np.cumsum((codes < ord("가")) | (codes > ord("힣"))))
    ends = lengths.cumsum()
    return np.flatnonzero(
        (others[ends] > others[ends - lengths]) | (lengths == 0) | (lengths > MAX_WORD_LETTERS)
    ).tolist()


def _asides(columns: Columns, marks: Marks, found: dict[int, Mark]) -> dict[int, list[int]]:
    """By sentence."""
    forms, firsts = columns["form"], columns.firsts
    numbers = {bisect(firsts, at) - 1 for at, mark in found.items() if not mark.known or mark.read == "]"}
    return {n: hidden for n in numbers if (hidden := marks.asides(forms, found, firsts[n], firsts[n + 1]))}


def _run(columns: Columns, comments: Sequence[list[str]], fill: Fill, hidden: list[int]) -> dict[int, Phrase]:
    """The network reads all but the hidden words, in pieces of a length that it can take."""
    firsts = np.array(columns.firsts)
    shown = np.delete(np.arange(firsts[-1]), hidden) if hidden else np.arange(firsts[-1])
    starts = np.flatnonzero(places_within(np.diff(shown.searchsorted(firsts))) % MAX_SENTENCE_WORDS == 0)
    owners, sizes = firsts.searchsorted(shown[starts], "right") - 1, np.diff(starts, append=len(shown))
    by_size = sizes.argsort(kind="stable")
    sizes = sizes[by_size]
    order = shown[places_from(starts[by_size], sizes)]

    pick = picker(order.tolist())
    read = Columns(
        [0, *sizes.cumsum().tolist()],
        **{name: pick(column) for name, column in columns.values.items() if name not in _PASSED_BY},
    )
    trees = fill(read, [comments[owner] for owner in owners[by_size].tolist()])
    if parsed := read["head"][0] is not None:
        heads = np.array(read["head"])
        governors = order[np.array(read.firsts[:-1]).repeat(sizes) + heads - 1]
        read["head"] = np.where(heads > 0, governors - firsts[owners[by_size]].repeat(sizes) + 1, 0).tolist()
    # A hidden word keeps what it had, which lies after all that was read.
    places = np.arange(firsts[-1]) + len(order)
    places[order] = np.arange(len(order))
    put_back = picker(places.tolist())
    for name in read.values.keys() - {"form", *_PASSED_BY} | ({"head"} if parsed else set()):
        columns[name] = put_back(read[name] + columns[name] if hidden else read[name])
    for number in sorted(set(owners[1:][owners[1:] == owners[:-1]].tolist())):
        _join_pieces(columns, *columns.firsts[number : number + 2])
    return _joined_trees(owners, [trees[at] for at in by_size.argsort().tolist()]) if any(trees) else {}


def _join_pieces(columns: Columns, first: int, end: int) -> None:
    """The root of the first piece governs the roots of the others."""
    log.warning(
        "A sentence of %d words was split at the limit of %d, and its pieces joined.", end - first, MAX_SENTENCE_WORDS
    )
    roots = [at for at in range(first, end) if columns["head"][at] == 0]
    for at in roots[1:]:
        columns["head"][at], columns["deprel"][at], columns["probability"][at] = roots[0] - first + 1, "dep", 0.0


def _joined_trees(owners: Integers, trees: Sequence[Phrase | None]) -> dict[int, Phrase]:
    pieces: dict[int, list[Phrase]] = {}
    for owner, tree in zip(owners.tolist(), trees, strict=True):
        if tree:
            pieces.setdefault(owner, []).append(tree)
    return {
        owner: Phrase(own[0].category, list(own), penn=own[0].penn) if len(own) > 1 else own[0]
        for owner, own in pieces.items()
    }


def _restore(columns: Columns, at: int, read: str, as_written: bool) -> None:
    (word,) = columns.words(at, at + 1)
    symbol = is_symbol(read)
    if word.located_morphemes:
        word.morphemes = restore_morphemes(word.morphemes, word.form)
    elif as_written and word.lemma != "_":  # too long to be read whole
        word.lemma = word.form
    if symbol and word.upos != "_":
        word.upos = "SYM"
    columns.write(at, [word], ("lemma", "upos", "xpos", "misc", "located_morphemes"))
