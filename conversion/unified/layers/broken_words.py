"""A word that a stray space broke, as `goeswith` marks it: 행복 합니다. The rules see it whole."""

from bisect import bisect_left

from gumun.conversion.unified.layers.spelling import ends_of, plain_copy
from gumun.korean.conjugation import spell_eojeol
from gumun.korean.features import format_feats, read_feats
from gumun.treebank.sentence import Sentence, Word


def later_parts(sentence: Sentence) -> list[Word]:
    """The words that continue the word before them, whichever way the source's arcs point."""
    later: set[int] = set()
    for word in sentence.words:
        if word.deprel == "goeswith" and word.head:
            first, last = sorted((word.id, word.head))
            if all(between.deprel == "goeswith" for between in sentence.words[first : last - 1]):
                later.update(range(first, last))
    return [sentence.words[index] for index in sorted(later)]


def close_broken_words(sentence: Sentence) -> None:
    """Give the first part all the letters, in place, as the first word of a contraction has them."""
    for part in reversed(later_parts(sentence)):
        before = sentence.words[part.id - 2]
        if part.lemma == "_":
            # UD has the whole analysis on the first part. Where that covers the first part alone, there is none.
            is_whole = len(spell_eojeol(morpheme[:2] for morpheme in before.morphemes)) > len(before.form)
            part.xpos = "_"
            if not is_whole and before.lemma == before.form:
                before.lemma = before.xpos = "_"
        if before.space_after:  # its notes come back with the space
            part.misc = "_" if part.space_after else "SpaceAfter=No"
        before.form, before.space_after, part.form = before.form + part.form, False, ""


def restore_broken_words(result: Sentence, source: Sentence) -> None:
    """Put the stray spaces back, in place. The first part keeps the analysis of the whole."""
    if not any(word.deprel == "goeswith" for word in source.words):
        return
    source = plain_copy(source)
    source_ends = ends_of(source.words)
    for part in reversed(later_parts(source)):
        if not source.words[part.id - 2].space_after:
            continue
        ends, space = ends_of(result.words), source_ends[part.id - 2]
        at = bisect_left(ends, space)
        word = result.words[at]
        word.feats = format_feats(read_feats(word.feats) | {"Typo": "Yes"})
        if rest := ends[at] - space:
            _break_off(result, word, rest, part.misc)
        word.space_after = True


def _break_off(sentence: Sentence, word: Word, letters: int, misc: str) -> None:
    part = Word(word.id + 1, word.form[-letters:], upos="X", head=word.id, deprel="goeswith", misc=misc)
    part.space_after, word.form = word.space_after, word.form[:-letters]
    for key in ("OrigLemma", "LTranslit"):
        part.set_misc(key, None)
    sentence.words.insert(word.id, part)
    for number, other in enumerate(sentence.words, 1):
        other.id, other.head = number, (other.head or 0) + ((other.head or 0) > word.id)
