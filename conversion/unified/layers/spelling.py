"""Words that spell the text, so that a place in the text finds a word before and after its tokens change."""

import unicodedata
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise

from gumun.korean.features import format_feats, read_feats
from gumun.treebank.sentence import Sentence, Word


def plain_copy(sentence: Sentence) -> Sentence:
    """A copy in NFC, without the enhanced graph and multiword tokens, whose FORMs spell the text.

    The first word of a contraction has all its letters, and the others none: 나 and ㄴ become 난 and nothing.
    """
    copy = Sentence([word.copy() for word in sentence.words], list(sentence.comments), place=sentence.place)
    for word in copy.words:
        word.form, word.lemma, word.misc = map(_nfc, (word.form, word.lemma, word.misc))
        word.deps, word.located_morphemes = "_", None
        word.set_misc("OrigDeprel", None)
    for token in sentence.multiword_tokens:
        words = copy.words[token.first - 1 : token.last]
        whole = Word(0, _nfc(token.columns[0]), feats=token.columns[4], misc=_nfc(token.columns[-1]))
        for word in words:
            word.space_after = word is words[-1] and whole.space_after
        first = _spell(words, whole.form)
        first.feats = format_feats(read_feats(first.feats) | read_feats(whole.feats))
        for key, value in read_feats(whole.misc).items():
            (words[-1] if "Space" in key else first).set_misc(key, value)
    _follow_text(copy, _nfc(copy.get_comment("text") or "").split())
    return copy


def eojeols(sentence: Sentence) -> Iterator[list[Word]]:
    ends = [word.id for word in sentence.words if word.space_after or word is sentence.words[-1]]
    return (sentence.words[start:end] for start, end in pairwise([0, *ends]))


def ends_of(words: Sequence[Word]) -> list[int]:
    """Where each word ends, in letters of the text without its spaces."""
    return list(accumulate(len(word.form.replace(" ", "")) for word in words))


def _nfc(text: str) -> str:
    return unicodedata.normalize("NFC", text)


def _follow_text(sentence: Sentence, written: list[str]) -> None:
    """`# text` has the last word, where a source gives no SpaceAfter, or contracts without a multiword token."""
    if not written or written == sentence.text.split():
        return
    spaces, ends = set(accumulate(map(len, written))), ends_of(sentence.words)
    if "".join(written) == "".join(sentence.text.split()):
        for word, end in zip(sentence.words, ends, strict=True):
            word.space_after = end in spaces
    elif len(groups := list(eojeols(sentence))) == len(written):
        for words, text in zip(groups, written, strict=True):
            if len(words) > 1:
                _spell(words, text)


def _spell(words: list[Word], text: str) -> Word:
    """Share a token's letters among its words. Returns the word that holds the contraction, or else the first."""
    if "".join(word.form for word in words) == text:
        return words[0]
    while len(words) > 1 and text.startswith(words[0].form) and text != words[0].form:
        text, words = text.removeprefix(words[0].form), words[1:]
    while len(words) > 1 and text.endswith(words[-1].form) and text != words[-1].form:
        text, words = text.removesuffix(words[-1].form), words[:-1]
    for word in words:
        if word.lemma == "_":
            word.lemma = word.form
        word.form = text if word is words[0] else ""
    return words[0]
