"""Marks that coordinate their neighbours: the dash of a range and the dot of a list. Trees are in UD order."""

import unicodedata
from collections.abc import Iterator
from itertools import pairwise

from gumun.conversion.glosses import find_parentheses
from gumun.korean.marks import DASHES, LIST_DOTS, SWUNG_DASHES, is_unit_symbol
from gumun.korean.unified_upos import NOMINALS
from gumun.treebank.editing.tree_editor import TreeEditor
from gumun.treebank.sentence import Word

_COUNTER_TAGS = ("NNB", "NNX", "nbu")
_NUMERAL_LETTERS = "0123456789.,십백천만억조여"


def is_dash(word: Word) -> bool:
    return _is_swung(word) or word.form in DASHES


def _is_swung(word: Word) -> bool:
    return unicodedata.normalize("NFKC", word.form) in SWUNG_DASHES


def _triples(words: list[Word]) -> Iterator[tuple[Word, Word, Word]]:
    return zip(words, words[1:], words[2:], strict=False)


def join_ranges(tree: TreeEditor) -> None:
    """The second end of a range is `conj` of the first: 10시 ~ 12시, 5%~10%. In 3 ∼ 4 개, both count 개."""
    for left, dash, right in _triples(tree.words):
        if not (is_dash(dash) and _is_figure(right) and (first := _first_end(tree.words, left))):
            continue
        second = _second_end(tree.words, left, right)
        # A hyphen is also the minus of 350 -2.6%, and sets off the 3명 of 1위 - 3명.
        is_alike = left.space_after == dash.space_after and _unit(second[-1]).startswith(_unit(left))
        if _is_swung(dash) or is_alike:
            _join_ends(tree, dash, first, second)


def _is_figure(word: Word) -> bool:
    return word.upos != "PUNCT" and (word.upos == "NUM" or word.form[0].isdigit())


def _unit(word: Word) -> str:
    """The 시 of 10시, and nothing for a bare number."""
    is_bare = word.upos == "NUM" and not word.form[0].isdigit()
    return "" if is_bare else word.form.lstrip(_NUMERAL_LETTERS)


def _counts(number: Word, word: Word) -> bool:
    if not _is_figure(number) or _unit(number) or word.upos == "PUNCT" or _is_figure(word):
        return False
    is_counter = is_unit_symbol(word.form) or word.xpos.startswith(_COUNTER_TAGS)
    return is_counter or (number.head == word.id and number.deprel == "nummod")


def _first_end(words: list[Word], last: Word) -> list[Word]:
    if _is_figure(last):
        return [last]
    return [words[last.id - 2], last] if last.id > 1 and _counts(words[last.id - 2], last) else []


def _second_end(words: list[Word], left: Word, start: Word) -> list[Word]:
    """It runs to the unit that the first end has: 5월 3일 ~ 6월 2일, 7천 2백 ~ 8천 3백."""
    run, unit = [start], _unit(left)
    for word in words[start.id :]:
        last = run[-1]
        goes_on = not _unit(last).startswith(unit) if unit else not _unit(last) and not _unit(word)
        if not (goes_on and (_is_figure(word) or (unit and _counts(last, word)))):
            break
        run.append(word)
    if _unit(run[-1]).startswith(unit):
        return run
    return run[:2] if len(run) > 1 and _counts(start, run[1]) else run[:1]


def _join_ends(tree: TreeEditor, dash: Word, first: list[Word], second: list[Word]) -> None:
    left, right = first[-1], second[-1]
    counter = [word for word in tree.words[right.id : right.id + 1] if not _unit(left) and _counts(right, word)]
    members = [*first, dash, *second, *counter]
    head = counter[0] if counter else left
    _take_place(tree, head, members, "range")
    arcs = [(dash, right, "punct"), (right, left, "conj"), (left, head, "nummod")]
    for end in (first, second):
        for word, following in pairwise(end):
            arcs.append((word, following, "nummod") if _counts(word, following) else (word, end[-1], "compound"))
    for word, new_head, deprel in arcs:
        if word is not head:
            tree.attach(word, new_head.id, "range")
            tree.relabel(word, deprel, "range")
    dash.upos = "PUNCT"
    for member in members:
        for word in tree.dependents(member):
            if word.id > members[-1].id:
                tree.attach(word, (members[-1] if word.deprel in ("case", "cop") else head).id, "range")
            elif word.id < first[0].id and member.id >= dash.id and member is not head:
                tree.attach(word, left.id, "range")


def _take_place(tree: TreeEditor, head: Word, members: list[Word], rule: str) -> None:
    """Give `head` the arc of the whole group. Of several, that is the last one's, which has the particle."""
    span = range(members[0].id, members[-1].id + 1)

    def is_top(word: Word) -> bool:
        while word.id and word.head not in span:
            word = tree.head_of(word)
        return not word.id

    tops = [word for word in members if is_top(word)]
    top = max(tops, key=lambda word: (word.deprel != "punct", (word.head or 0) > word.id and word.id))
    deprel = top.deprel
    tree.attach(head, top.head or 0, rule)
    tree.relabel(head, deprel, rule)


def join_lists(tree: TreeEditor) -> None:
    """Words cut out of one eojeol are conjuncts, and the first has the eojeol's arc: 여가•편의시설, 서울~부산.

    GSD hangs each piece from the eojeol's head. In a gloss, the dot parts longer phrases: (30•부산 KT).
    """
    glossed = {number for host, inside in find_parentheses(tree.words) if host for number in inside}
    first_of: dict[int, Word] = {}
    for left, mark, right in _triples(tree.words):
        is_route = _is_swung(mark) and {left.upos, right.upos} <= NOMINALS
        if not (mark.form in LIST_DOTS or is_route) or "PUNCT" in (left.upos, right.upos) or mark.id in glossed:
            continue
        first = first_of.get(left.id, left)
        is_loose = right.head == first.head or (right.head == first.id and right.deprel in ("flat", "dep", "conj"))
        if is_loose and left.space_after == mark.space_after:
            first_of[right.id] = first
            tree.attach(right, first.id, "dotted-list")
            tree.relabel(right, "conj", "dotted-list")
