"""The eojeols of a sentence whose marks and stranded particles are tokens of their own: ' 자유 ' 를."""

from collections.abc import Sequence

from gumun.korean.allomorphs import common_morpheme
from gumun.korean.tagsets import BOUND, PUNCTUATION, common_tag
from gumun.treebank.sentence import Word


def is_punctuation(word: Word) -> bool:
    return word.xpos != "_" and all(common_tag(tag) in PUNCTUATION for tag in word.xpos.split("+"))


def group_eojeol(words: Sequence[Word]) -> list[list[Word]]:
    """Punctuation, stranded particles and the rest of a number join the unit before; an opening mark, the one after."""
    groups: list[list[Word]] = []
    waiting: list[Word] = []
    for word in words:
        tag = common_morpheme(word.morphemes[0]).tag if word.morphemes else ""
        if is_punctuation(word) and (tag == "SLQ" or waiting or not groups):
            waiting.append(word)
        elif groups and (is_punctuation(word) or tag in BOUND or (not waiting and _runs_on(groups[-1][-1]))):
            groups[-1] += [*waiting, word]
            waiting = []
        else:
            groups.append([*waiting, word])
            waiting = []
    if not groups:
        return [waiting]
    groups[-1] += waiting
    return groups


def _runs_on(word: Word) -> bool:
    """PKT cuts 3천200개 into four tokens."""
    return not word.space_after and ("NNU" in word.xpos or word.xpos == "XPF")
