"""Spacing for the KAIST treebank, whose text has a space between any two tokens."""

from gumun.korean.marks import CLOSING, CLOSING_OF, STOPS, STRAIGHT_QUOTES
from gumun.korean.tagsets import is_bound
from gumun.treebank.sentence import Sentence

_NO_SPACE_BEFORE = frozenset(f"{CLOSING}{STOPS},;:")


def lacks_spacing(sentence: Sentence) -> bool:
    """Whether the sentence has KAIST's tags, which alone are in lower case, and no SpaceAfter."""
    return all(word.xpos.islower() and word.space_after for word in sentence.words)


def restore_spacing(sentence: Sentence, *, join_particles: bool = False) -> None:
    """Close up punctuation, in place, as UD Kaist 2.16 does: `그는 ' 봄 ' 을 썼다 .` gives `그는 '봄' 을 썼다.`

    `join_particles` goes on to what people write, and a tokenizer must learn: '봄'을, 40%가, 봄(春)은.
    """
    words = sentence.words
    open_quotes: set[str] = set()
    for index, word in enumerate(words):
        opens, closes = word.form in CLOSING_OF, set(word.form) <= _NO_SPACE_BEFORE
        if word.form in STRAIGHT_QUOTES:
            closes = word.form in open_quotes
            opens = not closes
            open_quotes ^= {word.form}
        if opens and index + 1 < len(words):
            word.space_after = False
        if index and (closes or (join_particles and _leans_left(sentence, index))):
            words[index - 1].space_after = False
    if sentence.get_comment("text") is not None:
        sentence.set_comment("text", sentence.text)


def _leans_left(sentence: Sentence, index: int) -> bool:
    """A particle, ending or suffix that stands alone, a unit after its number, or a gloss in parentheses."""
    word, previous = sentence.words[index], sentence.words[index - 1]
    return (
        is_bound(word.xpos.partition("+")[0])
        or (word.xpos == "su" and previous.upos == "NUM")
        or (word.form == "(" and previous.upos != "PUNCT")
    )
