"""From unified morphemes to a treebank's own tags and spelling, by what the treebank does with each."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Self

from gumun.conversion.unified.morphemes import is_tagged, to_sejong
from gumun.text.hangul import is_syllable, split_syllable
from gumun.treebank.morphemes import Morpheme

Key = tuple[str, ...]
Spelled = tuple[tuple[str, str], ...]  # forms and tags; an empty form stands for the morpheme's own
_LONGEST = 3
_KINDS = {"XR": "N", "SL": "N", "SH": "N", "SN": "N", "XS": "X", "VV": "V", "VA": "V", "VX": "V", "VC": "V"}


class Dialect:
    """었/EP is 았/ep after 잡 in Kaist, 고/EC is ecx before an auxiliary, and 중요하/VA is 중요/ncps+하/xsm."""

    def __init__(self, table: dict[Key, Spelled]) -> None:
        self.table = table

    @classmethod
    def learn(cls, sentences: Iterable[tuple[Sequence[Sequence[Morpheme]], Sequence[Sequence[Morpheme]]]]) -> Self:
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

    def translate(self, words: Sequence[Sequence[Morpheme]]) -> list[list[Morpheme]]:
        """A word with a tag that the treebank never has gets no morphemes."""
        translated = []
        for contexts, morphemes in zip(_contexts(words), words, strict=True):
            found = [next((self.table[key] for key in keys if key in self.table), None) for keys in contexts]
            pairs = zip(morphemes, found, strict=True) if None not in found else ()
            translated.append(
                [Morpheme(form or own.form, tag) for own, spelled in pairs for form, tag in spelled or ()]
            )
        return translated


def _contexts(words: Sequence[Sequence[Morpheme]]) -> Iterator[list[list[Key]]]:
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
    _, vowel, coda = split_syllable(form[-1])
    harmony = split_syllable(form[-2])[1] if vowel == "ㅡ" and is_syllable(form[-2:-1]) else vowel
    return f"{'bright' if harmony in 'ㅏㅗㅑ' else 'dark'} {coda if coda in 'ㄹㅂㅎ' else 'closed'}"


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
    return _KINDS.get(tag[:2], tag[0]) if tag not in ("VX", "NP") else tag
