"""From what the grammar admits to at most three candidates (Kanayama et al. 2014, sections 4.1 and 5.2).

A bunsetsu holds a whole compound noun, or a verb with its auxiliaries, where Korean writes several eojeol. The
heuristics settle the arcs inside such a group, which leaves Korean with the choices that Japanese has.
"""

from collections.abc import Collection, Iterator, Sequence, Set
from itertools import pairwise
from typing import NamedTuple

from gumun.errors import InputError
from gumun.korean.tagsets import BOUND, NOUNS, PUNCTUATION
from gumun.korean.word_classes import EXISTENTIALS
from gumun.treebank.eojeols import group_eojeol, is_punctuation
from gumun.treebank.sentence import Sentence, Word
from gumun.units.attributes import Unit, language_of, unit_of_tokens, units_of
from gumun.units.grammar import ADVERBIAL_NOUNS, TIME_NOUNS, modifiable

# `figure4` takes the compound rule as printed. `adapted` lets the unit before a compound choose its first or its
# last noun, and starts no compound at an adverbial noun.
HEURISTICS = ("adapted", "figure4", "none")
# The candidates of a sentence grow with the square of its length.
MOST_UNITS = 1000
_NO_COMPOUND = frozenset(f"{ADVERBIAL_NOUNS} {TIME_NOUNS}".split())


class Candidates(NamedTuple):
    units: list[Unit]
    # For each unit but the last, the indices that it may modify, nearest first; never empty.
    heads: list[list[int]]
    # The nouns of compounds, but for the last of each.
    compounds: Collection[int] = ()


def find_candidates(sentence: Sentence, heuristics: str) -> Candidates:
    check_length(sentence)
    units, language = units_of(sentence), language_of(sentence)
    if language == "ko" and any(unit.first.tag in PUNCTUATION or unit.first.tag in BOUND for unit in units):
        return _among_tokens(sentence, heuristics)
    return _among_eojeol(units, language, heuristics)


def _among_tokens(sentence: Sentence, heuristics: str) -> Candidates:
    """Where marks and stranded particles are units, the rules see the eojeol that they make: ' 자유 ' 를.

    Its first word is what other units modify, and its last word or particle is what modifies them.
    """
    groups = group_eojeol(sentence.words)
    edges = enumerate(pairwise(groups))
    before_marks = {number for number, (left, right) in edges if is_punctuation(left[-1]) or is_punctuation(right[0])}
    found = _among_eojeol(list(map(unit_of_tokens, groups)), "ko", heuristics, before_marks)
    if heuristics != "none":
        for glossed, last in _glosses(groups):
            found.heads[glossed] = [last]
    members = [[word.id - 1 for word in group if not is_punctuation(word)] or [group[-1].id - 1] for group in groups]
    units = [unit._replace(has_comma=False) for unit in units_of(sentence)]
    heads = [[index + 1] for index in range(len(units) - 1)]
    for number, indices in enumerate(members):
        units[indices[0]] = units[indices[-1]] = found.units[number]
        for index, following in pairwise(indices):
            heads[index] = [following]
        if number < len(found.heads):
            heads[indices[-1]] = [members[head][0] for head in found.heads[number]]
    return Candidates(units, heads, {members[number][-1] for number in found.compounds})


def _glosses(groups: list[list[Word]]) -> Iterator[tuple[int, int]]:
    """Each glossed noun and the last word of its gloss, through which it reaches its head: 철수 (당시 30세)가."""
    glossed = None
    for number, group in enumerate(groups):
        if number and group[0].form == "(" and groups[number - 1][-1].xpos.rpartition("+")[2] in (*NOUNS, "XSF"):
            glossed = number - 1
        if glossed is not None and any(word.form == ")" for word in group):
            yield glossed, number
            glossed = None


def _among_eojeol(
    units: list[Unit], language: str, heuristics: str, before_marks: Set[int] = frozenset()
) -> Candidates:
    if heuristics == "none" or language != "ko":
        return Candidates(units, [_or_last(heads, len(units) - 1) for heads in modifiable(units, language)])
    pairs = range(len(units) - 1)
    auxiliaries = {index + 1 for index in pairs if _leads_to_auxiliary(units, index)}
    compounds = {index for index in pairs if _starts_compound(units[index], units[index + 1], heuristics)}
    compounds -= {index - 1 for index in auxiliaries} | before_marks
    joined = _as_bunsetsu(units, auxiliaries)
    main_verb = max(set(range(len(units))) - auxiliaries)
    narrowed = []
    for index, heads in enumerate(modifiable(joined, language)):
        if index + 1 in auxiliaries or _needs_bound_noun(units[index], units[index + 1]):
            narrowed.append([index + 1])
            continue
        if index in compounds:
            end = next(later for later in range(index + 1, len(units)) if later not in compounds)
            narrowed.append(sorted({index + 1, end}) if heuristics == "adapted" else [index + 1])
            continue
        heads = [head for head in heads if head not in auxiliaries and (head not in compounds or head == index + 1)]
        if heuristics == "figure4" and index + 1 in compounds:
            barred = index + 1 if units[index].last.tag == "PAN" else index + 2
            heads = [head for head in heads if head != barred]
        narrowed.append(_or_last(heads, main_verb if main_verb > index else len(units) - 1))
    return Candidates(joined, narrowed, compounds)


def first_second_last(heads: Sequence[int]) -> list[int]:
    return [*heads[:2], heads[-1]] if len(heads) > 3 else list(heads)


def check_length(sentence: Sentence) -> None:
    if len(sentence.words) > MOST_UNITS:
        raise InputError(sentence.place, f"this sentence has {len(sentence.words)} units; the limit is {MOST_UNITS}")


def _or_last(heads: list[int], last: int) -> list[int]:
    """Anything may modify the unit that closes the sentence, which makes sure that there is a tree."""
    return heads if last in heads else sorted([*heads, last])


def _leads_to_auxiliary(units: list[Unit], index: int) -> bool:
    """보이고 싶다; the nouns that work as auxiliaries, in 볼 수 있다 and 볼 것이다; a gloss: 사기 (史記)를."""
    unit, following = units[index], units[index + 1]
    if following.in_parentheses and unit.last.tag in NOUNS:
        return True
    if following.first.tag == "VX" or (unit.first.form == "수" and following.head.form in EXISTENTIALS):
        return True
    is_modal = following.first.form == "수" or following.head.tag == "CO"
    return unit.last.tag in ("EAN", "ENM") and following.first.tag == "NNX" and is_modal


def _starts_compound(unit: Unit, following: Unit, heuristics: str) -> bool:
    """Whether a bare noun makes a compound with the next: the 여행 of 여행 가방을."""
    if heuristics == "figure4":
        return unit.last.tag in NOUNS and not unit.has_comma and following.first.tag in NOUNS
    is_bare = (unit.last.tag in NOUNS or unit.last.tag == "XSF") and not unit.has_comma
    return is_bare and unit.last.form not in _NO_COMPOUND and following.is_noun


def _needs_bound_noun(unit: Unit, following: Unit) -> bool:
    """산 것을: a bound noun cannot stand without the word before it."""
    return following.first.tag == "NNX" and unit.last.tag in ("EAN", "ENM", "DAN")


def _as_bunsetsu(units: list[Unit], auxiliaries: set[int]) -> list[Unit]:
    """Give a verb and its auxiliaries the attributes of one bunsetsu: the verb's head and the last one's ending."""
    joined = list(units)
    for index in sorted(auxiliaries):
        if not units[index].in_parentheses:
            joined[index] = joined[index]._replace(head=joined[index - 1].head, is_predicate=True)
    for index in sorted(auxiliaries, reverse=True):
        joined[index - 1] = joined[index]._replace(is_noun=joined[index].is_noun and units[index - 1].is_noun)
    return joined
