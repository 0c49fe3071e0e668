"""The brackets that PKT's annotators leave out.

Table 1 of Chun et al. hangs every word of the flat (NP 약 3 천 개 가게) from 가게. The steps here first bind the
neighbours that belong together, the tightest first, and leave the rest to the table. `--explain` shows a step as
`flat:` and its name.
"""

import unicodedata
from collections.abc import Callable
from itertools import groupby, pairwise, zip_longest
from typing import NamedTuple

from gumun.conversion.engine import PUNCTUATION, Constituent, HeadFinder, Sisters, bind, join
from gumun.conversion.pkt import words
from gumun.conversion.pkt.coordination import conjunct_ends
from gumun.conversion.pkt.tags import BOUND, CLAUSES, UNIT, is_bare, is_nominal
from gumun.korean.marks import CLOSES_GLOSS, OPENS_GLOSS
from gumun.korean.word_classes import NUMERAL_DETERMINERS

NUMBER, COUNTER, QUANTITY, NAME = "flat:number", "flat:counter", "flat:quantity", "flat:name"
# Phrases that stand for one word, such as (VX 수 있다) and (VV 구속 기소됐다).
WORD_LEVEL = ("VV", "VJ", "VX", "CV", "LV", "ADV", "LST")
_PHRASES = frozenset((*CLAUSES, "NP", "ADVP", "ADCP", "VX"))


def group_sisters(category: str, sisters: Sisters, finder: HeadFinder) -> Sisters:
    if category == "PRN":
        return [join(_category_of(sisters), sisters, finder)]
    if category != "NP" and all(map(_is_complete, sisters)):
        return sisters  # a shortcut for most clauses
    sisters = _lean_left(_enclose(sisters, finder))
    if category == "NP":
        return _group_nouns(sisters, finder)
    if category in WORD_LEVEL:
        return sisters
    return _bracket_nouns(_find_auxiliaries(sisters, finder) if category in CLAUSES else sisters, finder)


def _is_complete(sister: Constituent) -> bool:
    return sister.label in _PHRASES and sister.head.kind != "VX" and sister.head.kind not in BOUND


def _category_of(sisters: Sisters) -> str:
    """The phrase that an annotator would have put round what stands between two marks."""
    content = [sister for sister in sisters if sister.head.kind != PUNCTUATION and sister.label != "PRN"] or sisters
    if any("SBJ" in sister.functions for sister in content):
        return "S"
    last = content[-1]
    is_predicate = last.label in (*CLAUSES, "VX") and "ENM" not in last.last.tags
    return ("S" if last.label == "S" else "VP") if is_predicate or any(s.functions for s in content) else "NP"


def _enclose(sisters: Sisters, finder: HeadFinder) -> Sisters:
    """What stands between paired marks is one phrase, and between brackets a PRN: 영화 '소금 창고'의 감독."""
    grouped: Sisters = []
    opened: list[int] = []
    for sister in sisters:
        grouped.append(sister)
        if sister.label != PUNCTUATION:
            continue
        if sister.head.tag == "SLQ":
            opened.append(len(grouped) - 1)
        elif sister.head.tag == "SRQ" and opened:
            opening, *inside, _ = grouped[opened[-1] :]
            in_brackets = sister.head.stem in CLOSES_GLOSS
            if in_brackets != (opening.head.stem in OPENS_GLOSS):
                continue
            start = opened.pop()
            if len(inside) == 1 or (inside and not inside[-1].functions):
                category = _category_of(inside)
                enclosed = join(category, inside, finder)
                enclosed = bind(category, [opening, enclosed, sister], enclosed, "flat:marks")
                enclosed.label = "PRN" if in_brackets else category if len(inside) > 1 else enclosed.label
                grouped[start:] = [enclosed]
    return grouped


def _lean_left(sisters: Sisters) -> Sisters:
    """A gloss, and a particle or ending that a mark cut off, belong to the word before: 연합(UN)의 직원."""
    grouped = sisters[:1]
    for sister in sisters[1:]:
        host = grouped[-1]
        is_gloss = sister.label == "PRN"
        is_stranded = sister.head.kind in BOUND and sister.head.kind != "XPF"
        if (is_gloss or is_stranded) and host.head.kind != PUNCTUATION and host.label not in ("VX", "PRN"):
            category = "NP" if is_nominal(host) else "VP"
            grouped[-1] = bind(category, [host, sister], host, "flat:gloss" if is_gloss else "flat:stranded")
        else:
            grouped.append(sister)
    return grouped


def _find_auxiliaries(sisters: Sisters, finder: HeadFinder) -> Sisters:
    """An auxiliary is one whether it is bracketed as VX, as VP or not at all: (VP (VP 갈) 수 있다)."""
    for position in range(1, len(sisters)):
        verb, sister = sisters[position - 1], sisters[position]
        if verb.functions or verb.last.tag[0] != "E" or sister.functions:
            continue
        if sister.head.kind == "VX" and sister.first is sister.head:
            sister.label = "VX"
        elif verb.last.tag == "EAN" and sister.label == "NNX" and verb.label != "S":
            size = 1 if "CO" in sister.last.tags else 2
            if size == 1 or [later.label for later in sisters[position + 1 : position + 2]] in (["VJ"], ["VV"]):
                modal = join("VX", sisters[position : position + size], finder)
                modal.label = "VX"
                return [*sisters[:position], modal, *sisters[position + size :]]
    return sisters


def _bracket_nouns(sisters: Sisters, finder: HeadFinder) -> Sisters:
    """Bare nouns in a clause or an ADVP make a noun phrase, which ends at a particle: (ADVP 6 년 만에)."""
    grouped: Sisters = []
    for are_words, run in groupby(sisters, _is_noun_word):
        phrase: Sisters = []
        for sister in run:
            phrase.append(sister)
            if are_words and is_nominal(sister) and not is_bare(sister):
                grouped.append(join("NP", phrase, finder))
                phrase = []
        grouped += [join("NP", phrase, finder)] if are_words and phrase and is_nominal(phrase[-1]) else phrase
    return grouped


def _is_noun_word(sister: Constituent) -> bool:
    return (is_nominal(sister) and sister.label != "NP") or sister.label in ("DAN", "XPF") or _is_link(sister)


def _is_link(sister: Constituent) -> bool:
    return sister.label == PUNCTUATION and sister.head.stem in words.LINKS


def _is_open(sister: Constituent) -> bool:
    """A noun or noun phrase that may be the first part of a compound."""
    return is_nominal(sister) and not sister.functions and is_bare(sister)


def _is_word(sister: Constituent, *kinds: str) -> bool:
    """One word of these kinds, with any gloss or stranded particle."""
    return sister.first is sister.head and sister.head.kind in kinds and sister.label != "PRN" and not sister.functions


def _is_number(sister: Constituent) -> bool:
    return sister.head.kind == "NNU" and is_nominal(sister) and not sister.functions


def _is_quantity(sister: Constituent) -> bool:
    counted = any(arc.head_rule in (COUNTER, QUANTITY) for arc in sister.head.dependents)
    return _is_number(sister) or (counted and is_nominal(sister) and not sister.functions)


def _is_prefixed(left: Constituent, right: Constituent) -> bool:
    is_currency = left.label == UNIT and unicodedata.category(left.head.stem[0]) == "Sc"
    return (left.label == "XPF" and is_nominal(right)) or (is_currency and _is_number(right))


def _continues_number(left: Constituent, right: Constituent) -> bool:
    two_figures = left.last.word.form[-1].isdigit() and right.head.stem[0].isdigit()
    return _is_number(left) and is_bare(left) and _is_word(right, "NNU") and not two_figures


def _counts(left: Constituent, right: Constituent) -> bool:
    is_determiner = left.head.kind == "DAN" and left.head.stem in NUMERAL_DETERMINERS
    if is_determiner:
        return _is_word(right, "NNX") or (left.head.stem != "한" and _is_word(right, "NNC"))
    return _is_number(left) and is_bare(left) and _is_word(right, "NNX", "NNC", "NFW", UNIT)


def _quantifies(left: Constituent, right: Constituent) -> bool:
    if left.first is not left.edge or is_nominal(left):
        return False
    if right.head.stem in words.TIME_NOUNS:
        return (left.head.kind == "DAN" or left.head.tag == "EAN") and _is_word(right, "NNC", "NNX")
    return left.head.word.form in words.QUANTIFIERS and _is_quantity(right)


def _continues_quantity(left: Constituent, right: Constituent) -> bool:
    if not _is_open(left):
        return False
    if not _is_quantity(left):
        return left.head.stem in words.TIME_NOUNS and right.head.stem in words.CALENDAR_UNITS and _is_quantity(right)
    stem = right.head.stem
    if _is_word(right, "NNC", "NNX", "NFW"):
        return stem in words.QUANTITY_LIMITS or (stem in words.TIME_NOUNS and left.head.stem in words.CALENDAR_UNITS)
    return _is_quantity(right) and "NP" not in (left.label, right.label)


def _continues_name(left: Constituent, right: Constituent) -> bool:
    """News writes name, body and title, so a third proper noun is the body: 존 스미스 연준 의장."""
    if not (_is_open(left) and left.edge is left.head and _is_word(right, "NPR", "NFW")) or _is_quantity(left):
        return False
    if left.label not in ("NPR", "NFW") or right.label == "NP":
        return False
    if "NFW" in (left.head.kind, right.head.kind):
        initial = left.head if left.head.kind == "NFW" else right.head
        return left.head.kind == right.head.kind or (len(initial.stem.rstrip(".")) == 1 and left.first.kind == "NPR")
    if words.is_whole_name(left.head.stem) or words.is_whole_name(right.head.stem):
        return False
    return left.first is left.head or right.edge is not right.head or not is_bare(right)


class Pairing(NamedTuple):
    """Where `applies` holds of two neighbours, the left hangs from the right."""

    rule: str
    applies: Callable[[Constituent, Constituent], bool]
    example: str


NUMBERS = (
    Pairing("flat:prefix", _is_prefixed, "제 2, $ 100"),
    Pairing(NUMBER, _continues_number, "3 천 200"),
)
QUANTITIES = (
    Pairing(COUNTER, _counts, "200 개"),
    Pairing("flat:quantifier", _quantifies, "약 200개, 지난 봄"),
    Pairing(QUANTITY, _continues_quantity, "3월 6일 오후 2시, 30% 이상"),
)
NAMES = (Pairing(NAME, _continues_name, "존 스미스"),)


def _group_nouns(sisters: Sisters, finder: HeadFinder) -> Sisters:
    if len(sisters) == 2 and sisters[0].head.kind in ("NNC", "VV", "VJ") and sisters[1].head.kind == "NNC":
        return sisters  # a shortcut for most noun phrases
    # A range of numbers shares its counter (3∼4개), while one of quantities has two (3일∼5일).
    sisters = _link(_join_figures(_pair(sisters, NUMBERS)), _is_number)
    sisters = _link(_pair(sisters, QUANTITIES + NAMES), is_nominal)
    return _close_compounds(_close_lists(sisters, finder)) if len(sisters) > 2 else sisters


def _pair(sisters: Sisters, pairings: tuple[Pairing, ...]) -> Sisters:
    for rule, applies, _ in pairings:
        if len(sisters) == 1:
            break
        grouped = sisters[:1]
        for sister in sisters[1:]:
            if applies(grouped[-1], sister):
                grouped[-1] = bind("NP", [grouped[-1], sister], sister, rule)
            else:
                grouped.append(sister)
        sisters = grouped
    return sisters


def _join_figures(sisters: Sisters) -> Sisters:
    """Two numbers with one token between them that are one: 3분의 1, 2 대 1, 1999. 3, and the 1, 2 of 1, 2위."""
    grouped: Sisters = []
    for right, following in zip_longest(sisters, sisters[1:]):
        if len(grouped) > 1 and _is_number(right) and _is_number(grouped[-2]) and is_bare(grouped[-2]):
            left, middle = grouped[-2:]
            form = middle.head.word.form if middle.first is middle.edge else ""
            if form in ("분의", "대"):
                left = bind("NP", [left, middle], middle, COUNTER)
                grouped[-2:] = [bind("NP", [left, right], right, "flat:ratio")]
                continue
            if form == "." or (form == "," and following is not None and _counts(right, following)):
                left = bind("NP", [left, middle], left, NUMBER)
                grouped[-2:] = [bind("NP", [left, right], right, NUMBER, coordinated=form == ",")]
                continue
        grouped.append(right)
    return grouped


def _link(sisters: Sisters, fits: Callable[[Constituent], bool]) -> Sisters:
    """A tight mark coordinates its neighbours: 시·도 교육청, 서울∼부산 노선. The hyphen of F-16 makes a compound."""
    grouped: Sisters = []
    for right in sisters:
        if len(grouped) > 1 and _is_link(grouped[-1]) and _is_open(grouped[-2]) and fits(grouped[-2]) and fits(right):
            mark, left = grouped.pop(), grouped.pop()
            is_code = mark.head.stem == "-" and _is_quantity(left) != _is_quantity(right)
            left = bind("NP", [left, mark], left, "flat:link")
            grouped.append(bind("NP", [left, right], right, "flat:link", coordinated=not is_code))
        else:
            grouped.append(right)
    return grouped


def _close_lists(sisters: Sisters, finder: HeadFinder) -> Sisters:
    """A list may end before its phrase does: [사과, 배] 등 과일, [한국과 미국] 정부, [원유 및 곡물의] 가격."""
    if not (ends := set(conjunct_ends(sisters))):
        return sisters
    grouped: Sisters = []
    noun: Constituent | None = None  # the last noun so far, if it is in a later conjunct
    earlier: Constituent | None = None  # the last noun of the conjunct before
    has_genitive = False
    for position, sister in enumerate(sisters):
        if (
            earlier
            and noun is grouped[-1]
            and is_nominal(sister)
            and _follows_list(earlier, noun, sister, has_genitive)
        ):
            grouped, earlier = [join("NP", grouped, finder)], None
            grouped[0].label = "NP"
        grouped.append(sister)
        noun = sister if is_nominal(sister) else noun
        has_genitive |= earlier is None and sister.last.tag == "PAN"
        if position in ends:
            earlier, noun = noun, None
    return grouped


def _follows_list(earlier: Constituent, last: Constituent, word: Constituent, has_genitive: bool) -> bool:
    """Conjuncts are alike, so the last ends where it has become like the one before."""
    if word.first.stem in words.LIST_CLOSERS:
        return is_bare(last)
    if last.last.tag == "PAN":  # but 철수의 책과 영희의 책
        return not has_genitive and earlier.head.kind == last.head.kind
    if earlier.label == last.label == "NP":
        return word.label != "NP"
    return earlier.head.kind == last.head.kind == "NPR" and word.first.kind == "NNC" and not _is_title(word)


def _is_title(sister: Constituent) -> bool:
    nouns = "".join(morpheme.form for morpheme in sister.head.word.morphemes if morpheme.tag not in BOUND)
    return _is_word(sister, "NNC") and nouns.endswith(words.TITLES)


def _closing_rule(sister: Constituent, following: Constituent) -> str | None:
    """Why a noun ends the compound before it, though the phrase goes on."""
    if not is_nominal(sister) or sister.functions or following.head.kind == PUNCTUATION:
        return None
    if sister.last.tag == "PAN":
        return "flat:genitive"  # [경제 정책의] 방향
    if _is_word(sister, "NNX") or (_is_word(sister, "NNC") and sister.head.stem in words.LIST_CLOSERS):
        return "flat:bound-noun"  # [회사 측] 주장
    if sister.label == "NP":
        return None
    if sister.edge.stem in CLOSES_GLOSS:
        return "flat:glossed-name"  # [자유 무역 협정(FTA)] 협상
    if _is_title(sister) and not _is_title(following):
        return "flat:title"  # [김 전 대통령] 취임 행사
    return None


def _close_compounds(sisters: Sisters) -> Sisters:
    grouped: Sisters = []
    for sister, following in pairwise(sisters):
        start = len(grouped)
        if rule := _closing_rule(sister, following):
            while start and (_is_open(grouped[start - 1]) or grouped[start - 1].label == "DAN"):
                start -= 1
            if start == len(grouped) > 0 and rule == "flat:bound-noun" and grouped[-1].last.tag == "EAN":
                start -= 1  # [가는 것] 자체
        grouped[start:] = [bind("NP", [*grouped[start:], sister], sister, rule) if rule else sister]
    return [*grouped, sisters[-1]]
