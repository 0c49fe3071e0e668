"""Sentences for the readings that text seldom shows, such as 실은 for 싣+ㄴ and 파래요 for 파랗+어요.

Korean is head-final, so a word's stem chooses what comes before it, and its ending what comes after. 짐을 싣고 and
읽은 책이 많다 thus give 짐을 실은 책이 많다, whose analysis is known without asking a teacher.
"""

import random
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from functools import cache
from itertools import chain, dropwhile, islice, takewhile, zip_longest
from typing import NamedTuple

from gumun.korean.hangul import is_syllable, split_syllable
from gumun.teaching.readings.inflections import PREDICATES
from gumun.teaching.readings.verb_choice import HEADWORD
from gumun.treebank.morphemes import Morpheme, split_morphemes
from gumun.treebank.sentence import Sentence, Word

Spell = Callable[[Sequence[Morpheme]], str]
# Other words keep to a few endings each, so none is made up for them: there is no 내를.
_OPEN_CLASSES = ("NNG", "VV", "VA")
# Below these counts, a stem or a reading is as likely to be the teacher's slip.
_LEAST_STEM_USES, _LEAST_USES = 10, 3
# An unseen reading counts if its stem and ending should have met so often. Above that they avoid each other: 있은데.
_LEAST_EXPECTED, _MOST_EXPECTED = 1, 15
_LEAST_ENDING_SHARE = 0.002
# 하는 may be a noun with a particle, but too seldom to be worth a doubt.
_LEAST_READING_SHARE = 0.002
# A reading that the text shows this often is learned from the text.
_ENOUGH_USES = 300
_MOST_SENTENCES = 24
# For a rare form of an irregular stem: its sentences, and the share of all words that such sentences may have.
_IRREGULAR_SENTENCES, _IRREGULAR_SHARE = 3, 0.15
_LEAST_EXPECTED_IRREGULAR = 0.15
# Only the nouns around it tell one verb from another, so each reading needs many sentences.
_MOST_VERB_SENTENCES, _VERB_SHARE, _WORDS_A_SENTENCE = 300, 0.45, 7
_BEFORE, _AFTER, _WHOLE = 5, 6, 16  # words


class Reading(NamedTuple):
    form: str
    lemma: str
    xpos: str

    @property
    def stem(self) -> Morpheme:
        return Morpheme(self.lemma.partition("+")[0], self.xpos.partition("+")[0])

    @property
    def ending(self) -> tuple[str, str]:
        """The forms after the stem's, and all the tags."""
        return self.lemma.partition("+")[2], self.xpos

    @property
    def is_simple(self) -> bool:
        """One stem, with at most particles, the copula and endings. 조용+하+ㄴ is no rival of 조용하+ㄴ."""
        first, *others = self.xpos.split("+")
        return first[0] in "NVMI" and all(tag[0] in "JE" or tag == "VCP" for tag in others)


Token = tuple[Reading, str, str]  # with its UPOS and MISC


def count_readings(sentences: Iterable[Sentence]) -> Counter[Reading]:
    counts = Counter((word.form, word.lemma, word.xpos) for sentence in sentences for word in sentence.words)
    readings = ((Reading(*key), count) for key, count in counts.items() if all(map(is_syllable, key[0])))
    return Counter({reading: count for reading, count in readings if reading.is_simple})


def find_homographs(seen: Mapping[Reading, int], spell: Spell) -> dict[Reading, float]:
    """The readings of each form that may start with several morphemes, and how often each is seen or to be expected."""
    likely: dict[Reading, float] = {one: count for one, count in seen.items() if count >= _LEAST_USES}
    for reading, expected in _expected(seen, spell, _LEAST_EXPECTED):
        likely.setdefault(reading, expected)
    by_form: defaultdict[str, list[Reading]] = defaultdict(list)
    for reading in likely:
        by_form[reading.form].append(reading)
    homographs: dict[Reading, float] = {}
    for readings in by_form.values():
        least = _LEAST_READING_SHARE * sum(map(likely.__getitem__, readings))
        rivals = [reading for reading in readings if likely[reading] >= least]
        if len({(reading.stem.form, reading.stem.tag[:2]) for reading in rivals}) > 1:
            homographs |= {reading: likely[reading] for reading in rivals}
    return homographs


def find_rival_verbs(homographs: Iterable[Reading]) -> list[Reading]:
    """The readings of the forms that two verbs or adjectives share, as 걷 and 걸 share 걸어요."""
    by_form: defaultdict[str, list[Reading]] = defaultdict(list)
    for reading in homographs:
        if reading.stem.tag in PREDICATES:
            by_form[reading.form].append(reading)
    return [one for own in by_form.values() if len({reading.stem.form for reading in own}) > 1 for one in own]


def find_irregular_forms(seen: Mapping[Reading, int], spell: Spell) -> list[Reading]:
    """The forms that hide their stem and that the text lacks, such as 파래요 of 파랗. The likeliest come first."""

    def may_change(stem: Morpheme) -> bool:
        _, vowel, coda = split_syllable(stem.form[-1])
        return stem.tag[0] == "V" and (coda in ("ㄷ", "ㄹ", "ㅂ", "ㅅ", "ㅎ") or (vowel, coda) == ("ㅡ", ""))

    known = {reading.form for reading, count in seen.items() if count >= _LEAST_USES}
    expected = dict(_expected(seen, spell, _LEAST_EXPECTED_IRREGULAR, may_change))
    hidden = [one for one in expected if one.form not in known and not one.form.startswith(one.stem.form)]
    # Of the adjectives, only 있 and 없 take 는.
    possible = [one for one in hidden if one.stem.tag != "VA" or not one.ending[0].startswith(("는", "느", "나"))]
    return sorted(possible, key=lambda one: -expected[one])


def _expected(
    seen: Mapping[Reading, int], spell: Spell, least: float, wanted: Callable[[Morpheme], bool] = bool
) -> Iterator[tuple[Reading, float]]:
    """Each stem with the endings that stems of its tag and its last consonant take."""

    def kind(stem: Morpheme) -> tuple[str, str]:
        return stem.tag, _last_sound(stem)

    stems: Counter[Morpheme] = Counter()
    endings: defaultdict[tuple[str, str], Counter[tuple[str, str]]] = defaultdict(Counter)
    for reading, count in seen.items():
        if reading.stem.tag in _OPEN_CLASSES and is_syllable(reading.stem.form[-1:]):
            stems[reading.stem] += count
            endings[kind(reading.stem)][reading.ending] += count
    shares = {key: [(one, n / own.total()) for one, n in own.most_common(100)] for key, own in endings.items()}
    for stem, uses in stems.items():
        for (forms, xpos), share in shares[kind(stem)] if uses >= _LEAST_STEM_USES and wanted(stem) else ():
            if share >= _LEAST_ENDING_SHARE and least <= uses * share <= _MOST_EXPECTED:
                lemma = f"{stem.form}+{forms}" if forms else stem.form
                if all(map(is_syllable, form := spell(split_morphemes(lemma, xpos)))):
                    yield Reading(form, lemma, xpos), uses * share


class _Samples:
    """For each key, a fair sample of what it is offered."""

    def __init__(self, sizes: Mapping[Hashable, int], draw: random.Random) -> None:
        self.sizes, self.draw = sizes, draw
        self.kept: defaultdict[Hashable, list[Sequence[Token]]] = defaultdict(list)
        self.offered: Counter[Hashable] = Counter()

    def offer(self, key: Hashable, tokens: Sequence[Token]) -> None:
        if key in self.sizes:
            self.offered[key] += 1
            if len(kept := self.kept[key]) < self.sizes[key]:
                kept.append(tokens)
            elif (at := self.draw.randrange(self.offered[key])) < len(kept):
                kept[at] = tokens


def homograph_sentences(text: Callable[[], Iterable[Sentence]], spell: Spell, words: int) -> Iterator[Sentence]:
    """Up to so many words, for the commonest readings first. Half of a reading's sentences are the text's own."""
    seen, draw = count_readings(text()), random.Random(0)
    homographs = find_homographs(seen, spell)
    verbs = _shared_out({one: homographs[one] for one in find_rival_verbs(homographs)}, _VERB_SHARE * words)
    rare = [one for one in homographs if seen[one] < _ENOUGH_USES and one not in verbs]
    rare.sort(key=lambda one: -homographs[one])
    wanted = {reading: min(_MOST_SENTENCES, 3 + round(3 * homographs[reading] ** 0.5)) for reading in rare}
    irregular = {one: _IRREGULAR_SENTENCES for one in find_irregular_forms(seen, spell) if one not in homographs}
    sizes: Counter[Hashable] = Counter()
    for reading, count in (wanted | irregular | verbs).items():
        sizes.update(dict.fromkeys((reading, reading.stem, reading.ending), count))
    samples, ambiguous = _Samples(sizes, draw), {reading.form for reading in homographs}
    shared = cache(lambda *columns: (Reading(*columns[:3]), *columns[3:]))
    for sentence in text():
        _offer([shared(w.form, w.lemma, w.xpos, w.upos, w.misc) for w in sentence.words], ambiguous, samples)
    left = words
    for readings, share in ((irregular, _IRREGULAR_SHARE), (verbs, _VERB_SHARE), (wanted, 1)):
        kept = max(0, left - share * words)
        for tokens in _sentences(readings, samples, spell):
            if left - len(tokens) < kept:
                break
            left -= len(tokens)
            yield Sentence([_word(number, token) for number, token in enumerate(tokens, 1)], ["# made = homograph"])


def _shared_out(uses: Mapping[Reading, float], words: float) -> dict[Reading, int]:
    """How many sentences each reading gets. A rare one gets more than its share, but fewer than a common one."""
    weights = {reading: min(_MOST_VERB_SENTENCES, 4 + 6 * count**0.5) for reading, count in uses.items()}
    scale = min(1, words / _WORDS_A_SENTENCE / (sum(weights.values()) or 1))
    return {reading: max(1, int(weight * scale)) for reading, weight in weights.items()}


def _sentences(wanted: Mapping[Reading, int], samples: _Samples, spell: Spell) -> Iterator[Sequence[Token]]:
    for reading, count in wanted.items():
        in_turns = chain.from_iterable(zip_longest(samples.kept[reading], _spliced(reading, count, samples, spell)))
        yield from islice(filter(None, in_turns), count)


def _offer(tokens: Sequence[Token], ambiguous: set[str], samples: _Samples) -> None:
    def is_word(token: Token) -> bool:
        return token[0].xpos[0] not in "S_JE" and "SpaceAfter" not in token[2]

    for at, (reading, _, misc) in enumerate(tokens):
        if len(tokens) <= _WHOLE:
            samples.offer(reading, tokens)
        if reading.form in ambiguous and HEADWORD not in misc:  # the teacher may have misread it
            continue
        if at and reading.stem in samples.sizes and _may_depend(tokens[at - 1][0], reading):
            before = list(takewhile(is_word, reversed(tokens[max(0, at - _BEFORE) : at])))[::-1]
            if before := list(dropwhile(lambda token: token[0].xpos.startswith(("VX", "NNB")), before)):
                samples.offer(reading.stem, before)
        after = tokens[at + 1 :]
        if len(after) <= _AFTER and all(
            token[0].xpos[0] not in "S_" or token[0].xpos in ("SF", "SP") for token in after
        ):
            samples.offer(reading.ending, tokens[at:])


def _may_depend(before: Reading, head: Reading) -> bool:
    """A noun takes adnominals, and a predicate all else."""
    is_adnominal = before.xpos.endswith(("ETM", "JKG", "MM", "NNG", "NNP"))
    return head.xpos[0] == ("N" if is_adnominal else "V")


def _spliced(reading: Reading, count: int, samples: _Samples, spell: Spell) -> Iterator[list[Token]]:
    starts, ends = samples.kept[reading.stem], samples.kept[reading.ending]
    for before in samples.draw.sample(starts, min(count, len(starts))) if ends else ():
        (_, upos, misc), *after = samples.draw.choice(ends)
        if reading.xpos.endswith("ETM") and after and (modified := _modified(before[-1], after[0], spell)):
            is_relative = reading.stem.tag == "VA" or samples.draw.random() < 0.5
            before, after = (before[:0], [modified, *after[1:]]) if is_relative else (before, after)
        yield [*before, (reading, upos, misc), *after]


def _modified(argument: Token, place: Token, spell: Spell) -> Token | None:
    """The verb's subject or object with the particles of the noun after it: 허리가 가늘다 gives 가는 허리를."""
    (noun, _, _), (other, upos, misc) = argument, place
    if noun.xpos not in ("NNG+JKS", "NNG+JKO") or other.stem.tag != "NNG" or not other.is_simple:
        return None
    _, *tail = split_morphemes(other.lemma, other.xpos)
    # A particle's shape follows the noun's last sound.
    if not is_syllable(noun.stem.form[-1]) or not is_syllable(other.stem.form[-1]):
        return None
    if tail and _last_sound(noun.stem) != _last_sound(other.stem):
        return Reading(noun.stem.form, noun.stem.form, "NNG"), upos, misc
    lemma = "+".join(morpheme.form for morpheme in (noun.stem, *tail))
    return Reading(spell([noun.stem, *tail]), lemma, other.xpos), upos, misc


def _last_sound(stem: Morpheme) -> str:
    coda = split_syllable(stem.form[-1])[2]
    return coda if coda in ("", "ㄹ") else "closed"


def _word(number: int, token: Token) -> Word:
    (form, lemma, xpos), upos, misc = token
    return Word(number, form, lemma=lemma, upos=upos, xpos=xpos, misc=misc)
