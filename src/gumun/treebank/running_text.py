"""Sentences whose words know their place in a text."""

import unicodedata
from collections.abc import Mapping, Sequence
from itertools import pairwise
from operator import add

import numpy as np
from numpy.typing import NDArray

from gumun.text.letters import is_plain, read_letters
from gumun.text.marks import narrow
from gumun.text.segmentation import MAX_WORD_LETTERS, Integers, Span, Tokens, is_symbol
from gumun.treebank.columns import Columns, Rows
from gumun.treebank.entities import Entity
from gumun.treebank.morphemes import Morpheme
from gumun.treebank.sentence import Sentence, Word

# What follows a word in the text and in MISC, indexed by whether the next word is joined to it.
_SPACES, _MISC = np.array([" ", ""], object), np.array(["_", "SpaceAfter=No"], object)
_THOUSANDTHS = [f"{number / 1000:.3f}" for number in range(1001)]
_ARC_PROBS = np.array([f"ArcProb={number}" for number in _THOUSANDTHS], object)


def sentence_at(text: str, spans: Sequence[Span]) -> Sentence:
    starts, ends = np.array(spans).T
    return sentences_at(Tokens(text, starts[:1] * 0, starts, ends, np.array([0, len(spans)])), np.array([0]))[0]


def sentences_at(tokens: Tokens, shifts: Integers) -> list[Sentence]:
    """FORM is the span in NFC, as CoNLL-U requires. `shifts` take each sentence from `tokens.text` to its document."""
    text, starts, ends, firsts = tokens.text, tokens.starts, tokens.ends, tokens.firsts.tolist()
    if not len(starts):
        return []
    forms = [text[start:end] for start, end in zip(starts.tolist(), ends.tolist(), strict=True)]
    glued = np.append(ends[:-1] == starts[1:], False)
    if not unicodedata.is_normalized("NFC", text[starts[0] : ends[-1]]):
        forms = [unicodedata.normalize("NFC", form) for form in forms]
        for at in np.flatnonzero(glued).tolist():
            glued[at] = unicodedata.is_normalized("NFC", forms[at] + forms[at + 1])
    glued[tokens.firsts[1:] - 1] = False
    spaced = list(map(add, forms, _SPACES[glued.view(np.uint8)].tolist()))
    shifts = shifts.repeat(np.diff(tokens.firsts))
    misc = _MISC[glued.view(np.uint8)].tolist()
    columns = Columns(firsts, form=forms, misc=misc, start=(starts + shifts).tolist(), end=(ends + shifts).tolist())
    return Sentence.deferred(columns, ([f"# text = {''.join(spaced[a:b])[:-1]}"] for a, b in pairwise(firsts)))


def move_offsets(sentence: Sentence, by: int | tuple[NDArray[np.int64], NDArray[np.int64]]) -> None:
    """Shift the spans of its words, morphemes and entities, or look them up in those of the text's characters."""
    if isinstance(by, int) and (rows := sentence.unread_rows):
        rows.shift(by)
        return
    entities = [] if isinstance(by, int) else sentence.entities
    for word in sentence.words:
        assert word.start is not None and word.end is not None
        if isinstance(by, int):
            word.start, word.end, word.morpheme_offset = word.start + by, word.end + by, word.morpheme_offset + by
            continue
        starts, ends = by
        moved = [m._replace(start=int(starts[m.start]), end=int(ends[(m.end or 0) - 1])) for m in word.morphemes]
        word.start, word.end = int(starts[word.start]), int(ends[word.end - 1])
        word.located_morphemes, word.morpheme_offset = moved, 0
    if entities:
        sentence.place_entities(e._replace(start=int(starts[e.start]), end=int(ends[e.end - 1])) for e in entities)


def readable_form(form: str) -> str:
    """What a model reads of a word: one character for each visible letter, and of a very long word its two ends."""
    letters = form if is_plain(form) else narrow(read_letters(form).text) or "_"
    half = MAX_WORD_LETTERS // 2
    return letters if len(letters) <= MAX_WORD_LETTERS else letters[:half] + letters[-half:]


def restore_morphemes(morphemes: Sequence[Morpheme], form: str) -> list[Morpheme]:
    """Turn an analysis of `readable_form(form)` into one of the form, with spans in the form."""
    letters = None if is_plain(form) else read_letters(form)
    read = form if letters is None else narrow(letters.text)
    if not 0 < len(read) <= MAX_WORD_LETTERS or is_symbol(read):
        return [Morpheme(form, max(morphemes, key=lambda morpheme: len(morpheme.form)).tag, 0, len(form))]
    if letters is None:
        return list(morphemes)
    restored, starts, ends = [], letters.starts.tolist(), letters.ends.tolist()
    for base, tag, start, end in morphemes:
        assert start is not None and end is not None
        if base == read[start:end]:
            typed = "".join([form[a:b] for a, b in zip(starts[start:end], ends[start:end], strict=True)])
            base = unicodedata.normalize("NFC", typed)
        restored.append(Morpheme(base, tag, starts[start], ends[end - 1]))
    return restored


def locate_morphemes(word: Word, typed: str) -> None:
    """Move the spans of a word's morphemes from its FORM to the document, where the word was typed as given."""
    assert word.start is not None
    if word.located_morphemes and typed == word.form:
        word.morpheme_offset = word.start
        return
    morphemes = [m if m.start is not None else Morpheme(m.form, m.tag, 0, len(word.form)) for m in word.morphemes]
    starts, ends = _offsets_as_typed(word, typed)
    word.morpheme_offset = 0
    word.located_morphemes = [Morpheme(form, tag, starts[a or 0], ends[b or 0]) for form, tag, a, b in morphemes]


def locate_entities(sentences: Sequence[Sentence], text: str, shifts: Sequence[int]) -> None:
    """Give their entities the text and the offsets of the document, where it has a line end or jamo in a name."""
    for sentence, shift in zip(sentences, shifts, strict=True):
        starts, ends = sentence.column("start"), sentence.column("end")
        if f"# text = {text[starts[0] - shift : ends[-1] - shift]}" in sentence.comments:
            continue
        entities = []
        for label, first, start, last, end in sentence.extents:
            (opening, _), (_, closing) = (
                _offsets_as_typed(sentence.words[at], text[starts[at] - shift : ends[at] - shift])
                for at in (first, last)
            )
            start, end = opening.get(start, starts[first]), closing.get(end, ends[last])
            entities.append(Entity(text[start - shift : end - shift], label, start, end))
        sentence.place_entities(entities)


def _offsets_as_typed(word: Word, typed: str) -> tuple[Mapping[int, int], Mapping[int, int]]:
    """From where a letter starts in FORM to where it starts in the document, and the same for its end."""
    assert word.start is not None
    starts = dict(enumerate(range(word.start, word.start + len(typed) + 1)))
    ends = starts
    if typed != word.form:
        composed, original = read_letters(word.form), read_letters(typed)
        starts = {a: word.start + b for a, b in zip(composed.starts.tolist(), original.starts.tolist(), strict=False)}
        ends = {a: word.start + b for a, b in zip(composed.ends.tolist(), original.ends.tolist(), strict=False)}
        if len(composed.text) != len(original.text) or not original.text:  # an endless pile of accents
            starts = dict.fromkeys(range(len(word.form) + 1), word.start)
            ends = dict.fromkeys(starts, word.start + len(typed))
        starts[0], ends[len(word.form)] = word.start, word.start + len(typed)
    return starts, ends


def _is_as_typed(rows: Rows, text: str, shift: int) -> bool:
    start, end = rows.columns["start"][rows.first], rows.columns["end"][rows.end - 1]
    return unicodedata.is_normalized("NFC", text[start - shift : end - shift])


def finish(sentences: Sequence[Sentence], text: str, shifts: Sequence[int]) -> None:
    """Give analysed sentences their ArcProb, and their morphemes the offsets of the document.

    A sentence whose words are unread is finished in its columns, so all that share those must be given together.
    """
    batches: dict[int, Columns] = {}
    composed = unicodedata.is_normalized("NFC", text)
    for sentence, shift in zip(sentences, shifts, strict=True):
        rows = sentence.unread_rows
        if rows and rows.columns["located_morphemes"][rows.first] and (composed or _is_as_typed(rows, text, shift)):
            batches[id(rows.columns)] = rows.columns
            continue
        for word in sentence.words:
            assert word.start is not None and word.end is not None
            locate_morphemes(word, text[word.start - shift : word.end - shift])
            if word.probability is not None:
                thousandths = round(word.probability * 1000)
                word.probability = thousandths / 1000
                word.set_misc("ArcProb", _THOUSANDTHS[thousandths])
    for columns in batches.values():
        columns["morpheme_offset"] = list(columns["start"])
        if columns["probability"][0] is not None:
            rounded = np.rint(np.array(columns["probability"]) * 1000).astype(np.int64)
            columns["probability"] = (rounded / 1000).tolist()
            pairs = zip(columns["misc"], _ARC_PROBS[rounded].tolist(), strict=True)
            columns["misc"] = [item if misc == "_" else f"{misc}|{item}" for misc, item in pairs]


def located_in_itself(sentence: Sentence) -> Sentence:
    """Give a sentence that came without a text the offsets of the text that its words and their SpaceAfter spell."""
    text = ""
    for word in sentence.words:
        word.start, word.end = len(text), len(text) + len(word.form)
        text += word.form + " " * word.space_after
    if sentence.get_comment("text") is None:
        sentence.set_comment("text", sentence.text)
    finish([sentence], text, [0])
    return sentence
