"""The forms of the lexicon's words: each with the particles and endings that the text puts after words of its kind."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from gumun.korean.conjugation import spell_eojeol
from gumun.korean.lexicon import Entry
from gumun.korean.morphemes import Morpheme

Tail = tuple[Morpheme, ...]  # the morphemes after the first
PREDICATES = ("VV", "VA", "VCN")
# The negative copula, which dictionaries list as an adjective. Talk contracts its 니야, so that it meets 알+냐.
_NOT_TO_BE, _CONTRACTED = Entry("아니", "VCN", "regular"), {"아니야": "아냐"}
_MOST_TAILS = 400
# Only short stems share forms, and spelling all others would take minutes.
_LONGEST_RIVAL, _RIVAL_TAILS = 3, 150


class Inflected(NamedTuple):
    entry: Entry
    tail: Tail
    share: float  # of this tail, among all after words of the entry's kind

    @property
    def morphemes(self) -> list[Morpheme]:
        return [Morpheme(self.entry.form, self.entry.tag), *self.tail]


def _kind(form: str, tag: str) -> str:
    """있다 and 없다 take a verb's endings: 없는, but 좋은."""
    if tag == "VX" or (tag == "VA" and form.endswith(("있", "없"))):
        return "VV"
    return "N" if tag.startswith("N") else tag


def _may_follow(tag: str, tail: Sequence[Morpheme]) -> bool:
    """A stem needs an ending, and no other word can take one."""
    return tag.startswith("V") == (bool(tail) and tail[0].tag.startswith("E"))


class Inflections:
    def __init__(self, lexicon: Iterable[Entry], analyses: Mapping[Tail, int]) -> None:
        """`analyses` count the text's words by their morphemes."""
        self._verbs = [entry for entry in lexicon if entry.conjugation and entry.tag in PREDICATES]
        self._verbs.append(_NOT_TO_BE)
        tails: defaultdict[str, Counter[Tail]] = defaultdict(Counter)
        for (first, *tail), count in analyses.items():
            if all(tag[0] in "JE" or tag == "VCP" for _, tag, *_ in tail) and _may_follow(first.tag, tail):
                tails[_kind(first.form, first.tag)][tuple(tail)] += count
        self._tails = {
            kind: [(tail, count / total) for tail, count in own.most_common(_MOST_TAILS)]
            for kind, own in tails.items()
            if (total := own.total())
        }

    def _forms(self, entry: Entry, most: int) -> Iterable[tuple[str, Inflected]]:
        for tail, share in self._tails.get(_kind(entry.form, entry.tag), [])[:most]:
            pairs = [(entry.form, entry.tag), *[(morpheme.form, morpheme.tag) for morpheme in tail]]
            yield (form := spell_eojeol(pairs, entry.conjugation)), Inflected(entry, tail, share)
            if form in _CONTRACTED:
                yield _CONTRACTED[form], Inflected(entry, tail, share)

    def readings(self, form: str, entry: Entry) -> list[Inflected]:
        """The ways to read the form as this word, the commonest first."""
        return [reading for spelled, reading in self._forms(entry, _MOST_TAILS) if spelled == form]

    @cached_property
    def rivals(self) -> dict[str, list[Inflected]]:
        """By each form that two stems can give, as 걷 and 걸 give 걸어요, all its readings."""
        by_form: defaultdict[str, list[Inflected]] = defaultdict(list)
        for entry in self._verbs:
            if len(entry.form) <= _LONGEST_RIVAL and not entry.form[1:].endswith(("하", "되")):
                for form, reading in self._forms(entry, _RIVAL_TAILS):
                    by_form[form].append(reading)
        return {form: own for form, own in by_form.items() if len({one.entry.form for one in own}) > 1}


def closest(readings: Sequence[Inflected], given: Sequence[Morpheme], *, is_last: bool) -> Inflected:
    """The reading that ends as the given analysis does, or else as its place in the sentence suggests."""
    ending = given[-1].tag if given else ""
    return max(
        readings, key=lambda one: ((tag := one.morphemes[-1].tag) == ending, (tag == "EF") == is_last, one.share)
    )
