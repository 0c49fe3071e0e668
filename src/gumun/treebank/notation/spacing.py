"""Notes in CoNLL-U from which a text can be rebuilt: `# newpar`, and in MISC what lies around each word.

They are added to written sentences, so that no Word is made, and because what follows a sentence may be in the next
batch.
"""

import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache

from gumun.text.letters import Gap, read_letters, visible_runs
from gumun.treebank.sentence import Sentence

NEW_DOCUMENT, NEW_PARAGRAPH = "# newdoc\n", "# newpar\n"
# UD's own. Any other character is written by its number, as UD writes \u00A0.
_ESCAPES = {" ": r"\s", "\t": r"\t", "\r": r"\r", "\n": r"\n", "|": r"\p", "\\": r"\\"}
_END = "\n\n"
# UD's validator takes the replacement character for a broken file, so a box stands for it.
_LOST, _BOX = "\ufffd", "□"


def spaced(
    text: str, sentences: Sequence[Sentence], written: Iterable[str], shift: int = 0
) -> tuple[list[str], list[str]]:
    """The CoNLL-U of a text's sentences with the notes on their insides, and the gaps before, between and after them.

    By the words' offsets, the text starts at `shift`.
    """
    gaps: list[str] = []
    noted, done = [], 0
    for sentence, conllu in zip(sentences, written, strict=True):
        start, end = _span(sentence)
        if start is None or end is None:  # a program has put its own words there
            noted.append(conllu)
            gaps.append(" " if gaps else "")
            continue
        if f"# text = {text[start - shift : end - shift]}" not in sentence.comments or _LOST in conllu:
            conllu = _with_inner_notes(conllu, sentence, text, shift).replace(_LOST, _BOX)
        noted.append(conllu)
        gaps.append(text[done : start - shift] if start - shift >= done else " ")
        done = end - shift
    gaps.append(text[done:])
    return noted, gaps


def joined(pieces: Iterable[tuple[str, str]], opening: str = "") -> Iterator[str]:
    """The sentences of one document, from each gap and the sentence after it, which is empty where the gap goes on.

    The last word has only what SpacesAfter says after it: UD forbids SpaceAfter=No before a new document.
    """
    held, gap = "", ""
    for more, conllu in pieces:
        gap += more
        if not conllu:
            continue
        if held:
            note, heading = _between_sentences(gap)
            yield _with_last_note(held, note)
            held = heading + conllu
        else:
            held = opening + NEW_PARAGRAPH + (_with_first_note(conllu, _note("SpacesBefore", gap)) if gap else conllu)
        gap = ""
    if held:
        yield _with_last_note(held, _note("SpacesAfter", gap)) if gap else held


def _span(sentence: Sentence) -> tuple[int | None, int | None]:
    if rows := sentence.unread_rows:
        return rows.columns.values["start"][rows.first], rows.columns.values["end"][rows.end - 1]
    return (sentence.words[0].start, sentence.words[-1].end) if sentence.words else (None, None)


def _with_inner_notes(conllu: str, sentence: Sentence, text: str, shift: int) -> str:
    notes: list[tuple[int, str]] = []
    done, glued = None, False
    for number, form, start, end, misc in sentence.rows("form", "start", "end", "misc"):
        if start is not None and end is not None:
            # Two words that NFC would join have a space in `# text` alone, so their SpacesAfter is empty.
            if done is not None and not glued and (gap := text[done - shift : start - shift]) != " ":
                notes.append((number - 1, _note("SpacesAfter", gap)))
            typed = text[start - shift : end - shift]
            if _LOST in typed:
                notes.append((number, f"Typed={_escaped(typed)}"))
            elif typed != form and unicodedata.normalize("NFC", typed) == form:
                notes.append((number, f"Typed={'NFD' if unicodedata.is_normalized('NFD', typed) else _escaped(typed)}"))
        done, glued = end, "SpaceAfter=No" in misc
    lines, at = conllu.split("\n"), 0
    for number, note in notes:
        while not lines[at].startswith(f"{number}\t"):
            at += 1
        lines[at] = _with_note(lines[at], note)
    return "\n".join(lines)


@lru_cache(maxsize=256)
def _between_sentences(gap: str) -> tuple[str, str]:
    """The MISC item for the sentence before the gap, and the `# newpar`, if any, for the one after it."""
    if gap in ("", " "):
        return "" if gap else "SpaceAfter=No", ""
    note = _note("SpacesAfter", gap)
    return note, NEW_PARAGRAPH if note and read_letters(f".{gap}.").gaps[0] == Gap.PARAGRAPH else ""


@lru_cache(maxsize=256)
def _note(name: str, gap: str) -> str:
    """The MISC item for a gap, or nothing if the gap holds words that a program has taken out of the document."""
    return "" if visible_runs(gap) else f"{name}={_escaped(gap)}"


def _escaped(text: str) -> str:
    return "".join([
        _ESCAPES.get(c) or (c if "!" <= c <= "~" else f"\\u{ord(c):04X}" if c <= "\uffff" else f"\\U{ord(c):08X}")
        for c in text
    ])  # fmt: skip


def _with_note(lines: str, note: str) -> str:
    """MISC is the last column of the last line."""
    if not note:
        return lines
    return lines[:-1] + note if lines.endswith("\t_") else f"{lines}|{note}"


def _with_last_note(conllu: str, note: str) -> str:
    return _with_note(conllu[: -len(_END)], note) + _END if note else conllu


def _with_first_note(conllu: str, note: str) -> str:
    end = conllu.index("\n", f"\n{conllu}".index("\n1\t"))
    return _with_note(conllu[:end], note) + conllu[end:]
