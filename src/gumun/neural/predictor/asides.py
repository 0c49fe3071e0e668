"""Tokens that are no part of a sentence's syntax. A network that never learned them does not see them."""

import re
from bisect import bisect
from collections.abc import Mapping
from itertools import groupby
from typing import NamedTuple

from gumun.korean.particles import are_particles
from gumun.neural.predictor.marks import Mark
from gumun.text import mark_tags
from gumun.text.segmentation import MAX_WORD_LETTERS
from gumun.treebank.columns import Columns


class Rule(NamedTuple):
    """`pattern` is matched against a sentence in which each token is one letter, as `_letter` spells it."""

    pattern: re.Pattern[str]
    deprel: str
    only_after_last_word: bool = False


RULES = (
    # A list marker stands first, and no other follows it as in a date: 가. 책을 읽는다, but 3. 15. 개막.
    Rule(re.compile(r"^L(?![LN])"), "discourse"),
    # An emoticon is an aside anywhere, unless a particle makes it a noun: 좋아요 ㅋㅋ, but 👍를 눌렀다.
    Rule(re.compile(r"E(?!p)"), "discourse"),
    # Such a noun is read with its particles, as one eojeol. They are then its `case`: 👍까지, @민수님이.
    Rule(re.compile(r"(?<=[EH])p"), "case"),
    # A hashtag or a handle is one when no word follows: 좋았다 #여행, but #여행 사진을 봤다.
    Rule(re.compile(r"H"), "discourse", only_after_last_word=True),
    # So is a footnote's number after a mark: 놓였다.[3], but 서울[3]은 크다.
    Rule(re.compile(r"(?<=[^wp])\[d\]"), "dep", only_after_last_word=True),
)
_UNBRACKETED = re.compile(r"(?<!\[)d|d(?!\])")
_YEAR = re.compile(r"\d{4}")


class Aside(NamedTuple):
    deprel: str
    # The place of its head, where that is its neighbour: the number in a bracket, or the noun before a particle.
    head: int | None = None


def _letter(columns: Columns, marks: Mapping[int, Mark], at: int) -> str:
    """A word is `w`, particles on a mark are `p`, and digits are `d`.

    A mark is `m`, but for a list marker `L`, another number with a dot `N`, an emoticon `E` and a hashtag `H`.
    """
    form = columns["form"][at]
    if (mark := marks.get(at)) is None:
        follows_mark = at - 1 in marks and len(form) < MAX_WORD_LETTERS
        is_particle = follows_mark and are_particles(form, after_space="SpaceAfter=No" not in columns["misc"][at - 1])
        return "d" if form.isdecimal() else "p" if is_particle else "w"
    if form in ("[", "]"):
        return form
    if mark.shape in (mark_tags.NUMBERED, mark_tags.MARKER):
        return "N" if mark.learned or _YEAR.match(form) else "L"
    if mark.learned or mark.shape.stand_ins or mark.shape.upos != "SYM":
        return "m"
    return "H" if mark.shape is mark_tags.HASHTAG else "E"


def _aside(letter: str, at: int, rule: Rule) -> Aside:
    if letter in "[]":
        return Aside("punct", at + 1 if letter == "[" else at - 1)
    return Aside(rule.deprel, at - 1 if letter == "p" else None)


def find(columns: Columns, marks: Mapping[int, Mark]) -> dict[int, Aside]:
    """The asides by their places, in order. One token of each sentence is left, to be its root."""
    firsts = columns.firsts
    found: dict[int, Aside] = {}
    numbers = {bisect(firsts, at) - 1 for at, mark in marks.items() if not mark.learned or mark.form == "]"}
    for first, end in (firsts[number : number + 2] for number in sorted(numbers)):
        letters = "".join([_letter(columns, marks, at) for at in range(first, end)])
        letters = _UNBRACKETED.sub("w", letters)
        after_words = max(letters.rfind("w"), letters.rfind("p")) + 1
        own = {
            first + at: _aside(letters[at], first + at, rule)
            for rule in RULES
            for match in rule.pattern.finditer(letters, after_words if rule.only_after_last_word else 0)
            for at in range(*match.span())
        }
        found |= dict(sorted(own.items())[len(own) == end - first :])
    return found


def attach(columns: Columns, asides: Mapping[int, Aside]) -> None:
    """An aside hangs from the root or, where that arc could cross another, from the word before it.

    The network gave such an arc no probability, so it takes that of the arc of the word that it hangs from.
    """
    heads, deprels, probabilities = columns["head"], columns["deprel"], columns["probability"]
    for number, hidden in groupby(asides, lambda at: bisect(columns.firsts, at)):
        first, end = columns.firsts[number - 1 : number + 1]
        shown = [at for at in range(first, end) if at not in asides]
        root, words = next(at for at in shown if heads[at] == 0), [at for at in shown if deprels[at] != "punct"]
        for at in hidden:
            anchor = words[bisect(words, at) - 1] if words[0] < at < words[-1] else root
            head = anchor if (neighbour := asides[at].head) is None else neighbour
            anchor = anchor if head in asides else head
            heads[at], deprels[at], probabilities[at] = head - first + 1, asides[at].deprel, probabilities[anchor]
