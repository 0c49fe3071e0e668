"""Short sentences that teach which nouns go with which of two verbs.

A network learns nothing of this from 전화를 걸고, where the form leaves no choice. So it is shown 전화를 걸어요.
"""

import random
import re
from collections import Counter, defaultdict
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from itertools import dropwhile, takewhile
from typing import NamedTuple

from gumun.teaching.kiwi import relabel
from gumun.teaching.readings.inflections import PREDICATES, Inflected, Inflections
from gumun.teaching.readings.slips import Columns
from gumun.teaching.readings.verb_choice import HEADWORD, stem_of
from gumun.treebank.sentence import Sentence, Word

# A rarer stem is nobody's rival.
_LEAST_USES = 15
_BEFORE, _AFTER, _AFTER_ADNOMINAL = 3, 3, 9  # words
# No noun tells 그러다 from 그렇다.
_PRO_FORMS = re.compile("[이그저요고조][러렇]|어[떠떻쩌]")
_MOST_PARTNERS, _MOST_SENTENCES = 500, 30  # for a stem, and for one of its partners
_WORDS_A_SENTENCE = 4.5
# How often a verb's object comes after it instead.
_RELATIVE_SHARE = 0.3


class Use(NamedTuple):
    before: Sequence[Word]
    verb: Word
    after: Sequence[Word] | None  # the rest of the sentence, if it is short


class Frame(NamedTuple):
    """What a transitive sentence has before and after its object."""

    subject: Word
    end: Sequence[Word]


def shared_forms(inflections: Inflections, words: Mapping[Columns, int]) -> dict[str, list[tuple[str, Inflected]]]:
    """By stem, its forms that another stem of the text has too. 가시 beside 가+시 is one verb cut in two places."""
    uses: Counter[tuple[str, str]] = Counter()
    for (_, lemma, xpos), count in words.items():
        if (tag := xpos.partition("+")[0]) in PREDICATES and not _PRO_FORMS.match(lemma):
            uses[lemma.partition("+")[0], tag] += count
    shared = defaultdict(list)
    for form, readings in inflections.rivals.items():
        used = [one for one in readings if uses[one.entry.form, one.entry.tag] >= _LEAST_USES]
        for one in used:
            if any(other != one.entry.form and len(other) == len(one.entry.form) for (other, *_), *_ in used):
                shared[one.entry.form].append((form, one))
    return shared


def collocation_sentences(
    text: Iterable[Sentence], shared: Mapping[str, Sequence[tuple[str, Inflected]]], words: int
) -> Iterator[Sentence]:
    """About so many words. A frequent partner of a stem gets more sentences than a rare one."""
    draw, ambiguous = random.Random(0), {form for own in shared.values() for form, _ in own}
    uses: defaultdict[str, defaultdict[str, list[Use]]] = defaultdict(lambda: defaultdict(list))
    frames: list[Frame] = []
    for sentence in text:
        frames += _frames(sentence.words, ambiguous)
        for at, word in enumerate(sentence.words):
            is_sure = (stem := stem_of(word)) in shared and (word.form not in ambiguous or HEADWORD in word.misc)
            if is_sure and (use := _use(sentence.words, at)):
                uses[stem][_partner(use.before)].append(use)
    partners = [own for by_partner in uses.values() for own in sorted(by_partner.values(), key=len)[-_MOST_PARTNERS:]]
    weights = [min(_MOST_SENTENCES, len(own) ** 0.7) for own in partners]
    scale = min(3, words / _WORDS_A_SENTENCE / (sum(weights) or 1))
    for own, weight in zip(partners, weights, strict=True):
        for use in draw.choices(own, k=int(weight * scale + draw.random())):
            forms = shared[stem_of(use.verb)]
            is_turned = frames and use.before[-1].xpos == "NNG+JKO" and draw.random() < _RELATIVE_SHARE
            turned = _as_relative(use, forms, draw.choice(frames), draw) if is_turned else []
            if sentence_words := turned or _inflected_anew(use, forms, draw):
                yield Sentence(sentence_words, ["# made = collocation"])


def _frames(words: Sequence[Word], ambiguous: Container[str]) -> list[Frame]:
    if len(words) != 4 or words[2].form in ambiguous:
        return []
    is_transitive = all(map(str.endswith, (word.xpos for word in words), ("+JKS", "+JKO", "+EF", "SF")))
    return [Frame(words[0], words[2:])] * is_transitive


def _use(words: Sequence[Word], at: int) -> Use | None:
    def is_in_clause(word: Word) -> bool:
        return word.space_after and word.xpos != "_" and not word.xpos.endswith(("EF", "SF", "SP", "SS", "ETM"))

    before = list(takewhile(is_in_clause, reversed(words[max(0, at - _BEFORE) : at])))[::-1]
    before = list(dropwhile(lambda word: word.xpos.startswith(("VX", "NNB", "J", "E", "VCP")), before))
    if not before or before[-1].xpos.endswith(("JKG", "MM")):
        return None
    after = words[at + 1 :]
    longest = _AFTER_ADNOMINAL if words[at].xpos.endswith("ETM") else _AFTER
    return Use(before, words[at], after if len(after) <= longest + 1 else None)


def _partner(before: Sequence[Word]) -> str:
    """The nearest word with a case particle, or else the nearest."""
    return next((word for word in reversed(before) if "+JK" in word.xpos), before[-1]).lemma.partition("+")[0]


def _inflected_anew(use: Use, forms: Sequence[tuple[str, Inflected]], draw: random.Random) -> list[Word]:
    """The verb keeps its kind of ending where its sentence can go on as it did, and otherwise ends it."""
    (tag, *_, kind), after = use.verb.xpos.split("+") * 2, use.after
    own = [(form, one) for form, one in forms if one.entry.tag == tag]
    fitting = [(form, one) for form, one in own if one.tail[-1].tag == kind]
    if not (after and fitting and kind != "EF" and after[0].xpos[:2] not in ("VX", "SF", "SP")):
        fitting = [(form, one) for form, one in own if one.tail[-1].tag == "EF"]
        after = [Word(1, ".", ".", "PUNCT", "SF")] * (draw.random() < 0.8)
    if not fitting:
        return []
    return _around(use.before, fitting, after, draw)


def _as_relative(use: Use, forms: Sequence[tuple[str, Inflected]], frame: Frame, draw: random.Random) -> list[Word]:
    """표를 사고 and 형이 문을 열었다 give 형이 산 표를 열었다, where the noun after the verb tells its stem."""
    fitting = [(form, one) for form, one in forms if one.entry.tag == "VV" and one.tail[-1].tag == "ETM"]
    return _around([frame.subject], fitting, [use.before[-1], *frame.end], draw) if fitting else []


def _around(
    before: Sequence[Word], forms: Sequence[tuple[str, Inflected]], after: Sequence[Word], draw: random.Random
) -> list[Word]:
    ((form, reading),) = draw.choices(forms, [one.share**0.5 for _, one in forms])
    verb = Word(1, form, misc="SpaceAfter=No" if after and after[0].upos == "PUNCT" else "_")
    relabel(verb, reading.morphemes)
    made = [word.copy() for word in (*before, verb, *after)]
    for number, word in enumerate(made, 1):
        word.id = number
    return made
