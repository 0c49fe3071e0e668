"""From unified morphemes to a treebank's own tags and spelling, by what the treebank does with each."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import takewhile
from typing import Self

from gumun.conversion.unified.morphology.morphemes import is_tagged, to_sejong
from gumun.korean.conjugation import takes_bright_vowel
from gumun.korean.hangul import is_syllable, split_syllable
from gumun.korean.tagsets import NOUNS, common_tag
from gumun.treebank.morphemes import Morpheme

Key = tuple[str, ...]
Spelled = tuple[tuple[str, str], ...]  # forms and tags; an empty form stands for the morpheme's own
Words = Sequence[Sequence[Morpheme]]
_LONGEST = 3
_LEAST_RIGHT = 0.75
_COMPOUND = re.compile(r"[^+]+/(?:NN[GP]|XPN)\+(?![들적님]/)[^+]+/(?:NN[GP]|XSN)")


class TreebankSpelling:
    """었/EP is 았/ep after 잡 in Kaist, 고/EC is ecx before an auxiliary, and 중요하/VA is 중요/ncps+하/xsm."""

    def __init__(self, table: dict[Key, Spelled], trusted: Mapping[str, bool] | None = None) -> None:
        self.table, self.trusted = table, trusted

    @classmethod
    def learn(cls, sentences: Iterable[tuple[Words, Words]]) -> Self:
        """Each sentence comes as its words' unified morphemes, and as their own."""
        counts: defaultdict[Key, Counter[Spelled]] = defaultdict(Counter)
        for unified, own in sentences:
            for contexts, morphemes, theirs in zip(_contexts(unified), unified, own, strict=True):
                for keys, spelled in zip(contexts, _align(morphemes, theirs), strict=False):
                    *lexical, by_next_tag, by_tag = keys
                    for key in lexical:
                        counts[key][spelled] += 1
                    for key in (by_next_tag, by_tag) if len(spelled) == 1 else ():
                        counts[key][(("", spelled[0][1]),)] += 1
        return cls({key: seen.most_common(1)[0][0] for key, seen in counts.items() if seen.total() > 1 or len(key) < 3})

    def checked_on(self, sentences: Iterable[tuple[Words, Words]]) -> Self:
        """A copy that translates neither the words that it often gets wrong here, nor compounds that are not here.

        Kiwi cuts 인간+성, which is one ncn in Kaist, and millions of such words would drown the treebank's own.
        """
        uses: Counter[str] = Counter()
        right: Counter[str] = Counter()
        for unified, own in sentences:
            for morphemes, found, wanted in zip(unified, self.translate(unified), own, strict=True):
                uses[key := _word_key(morphemes)] += 1
                right[key] += list(map(str, found)) == list(map(str, wanted)) or _is_short_verb(found, wanted)
        return type(self)(self.table, {key: right[key] >= _LEAST_RIGHT * count for key, count in uses.items()})

    def _trusts(self, morphemes: Sequence[Morpheme]) -> bool:
        return self.trusted is None or self.trusted.get(key := _word_key(morphemes), not _COMPOUND.match(key))

    def translate(self, words: Words) -> list[list[Morpheme]]:
        """A word that is not trusted gets no morphemes, and nor does one with a tag that the treebank never has."""
        translated = []
        for contexts, morphemes in zip(_contexts(words), words, strict=True):
            found = [next((self.table[key] for key in keys if key in self.table), None) for keys in contexts]
            is_known = None not in found and self._trusts(morphemes)
            pairs = zip(morphemes, found, strict=True) if is_known else ()
            translated.append(
                [Morpheme(form or own.form, tag) for own, spelled in pairs for form, tag in spelled or ()]
            )
        return translated


def _is_short_verb(found: Sequence[Morpheme], wanted: Sequence[Morpheme]) -> bool:
    """Such verbs share forms. If 살+ㄴ다 went untaught for its ending, every 산다 that is left would be 사+ㄴ다."""
    return all(
        len(one) > 1 and len(one[0].form) == 1 and common_tag(one[0].tag) in ("VV", "VJ") for one in (found, wanted)
    )


def _word_key(morphemes: Sequence[Morpheme]) -> str:
    """A noun is cut alike whatever follows it. A predicate stays whole, so that its other forms are still taught."""
    stem = list(takewhile(lambda morpheme: morpheme.tag[0] not in "JE" and morpheme.tag != "VCP", morphemes))
    return "+".join(map(str, stem if stem and stem[-1].tag.startswith(("NN", "XSN")) else morphemes))


def _contexts(words: Words) -> Iterator[list[list[Key]]]:
    """For each morpheme of each word, the keys to look it up by, from the narrowest to the widest."""
    for morphemes, following in zip(words, [*words[1:], ()], strict=True):
        keys = []
        for at, (form, tag, _, _) in enumerate(morphemes):
            after = morphemes[at + 1] if at + 1 < len(morphemes) else following[0] if following else Morpheme("", "end")
            next_tag = ("" if at + 1 < len(morphemes) else " ") + ("VX" if after[:2] == ("되", "VV") else after.tag)
            sound = _sound(morphemes[at - 1].form) if at and tag[0] in "EJ" else ""
            keys.append([(form, tag, sound, next_tag), (form, tag, sound), (form, tag), (f"/{tag}", next_tag), (tag,)])
        yield keys


def _sound(form: str) -> str:
    """What the spelling of the next ending depends on: vowel harmony, and the last consonant."""
    if not is_syllable(form[-1]) or form[-1] == "하":
        return form[-1] if form[-1] == "하" else "other"
    coda = split_syllable(form[-1])[2]
    return f"{'bright' if takes_bright_vowel(form) else 'dark'} {coda if coda in 'ㄹㅂㅎ' else 'closed'}"


def _align(unified: Sequence[Morpheme], own: Sequence[Morpheme]) -> Iterator[Spelled]:
    """The treebank's morphemes for each unified one, for as long as both analyse the word alike."""
    start = 0
    for morpheme in unified if is_tagged(own) else ():
        for end in range(start + 1, min(start + _LONGEST, len(own)) + 1):
            theirs = to_sejong(morpheme.form, own[start:end])
            alike = len(theirs) > 1 or _kind(theirs[0].tag) == _kind(morpheme.tag)
            if alike and "".join(part.form for part in theirs) == morpheme.form:
                yield tuple((part.form, part.tag) for part in own[start:end])
                start = end
                break
        else:
            return


def _kind(tag: str) -> str:
    return tag if tag in ("VX", "NP") else "N" if common_tag(tag) in NOUNS else tag[0]
