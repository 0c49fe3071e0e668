"""A stem loses its ㄹ before 는, and Kiwi seldom restores it: 서울에 사는 is 사+는 to it, and 아는 a noun.

Before 던 the ㄹ stays. So Kiwi is asked which is likelier, 서울에 살던 친구 or 서울에 사던 친구.
"""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from gumun.korean.hangul import is_syllable, join_syllable, split_syllable
from gumun.teaching.kiwi_tokens import morpheme_of
from gumun.treebank.morphemes import Morpheme

# The retrospective twin of each ending's first syllable: 는데 and 던데, 느냐 and 더냐.
_TWINS = {"는": "던", "느": "더"}
_WORD = re.compile("([가-힣]+?)([는느])([가-힣]*)")
_WINDOW = 6  # words to each side
# In nats: how much likelier 는 is after a verb than 던. A noun's 는 has no twin to be compared with.
_PRESENT_OVER_PAST = 3.0


class RieulRestorer:
    def __init__(self, kiwi: Any) -> None:
        self._kiwi = kiwi
        self._is_verb = lru_cache(maxsize=1 << 16)(self._ends_in_verb)

    def __call__(self, forms: Sequence[str], words: Sequence[list[Morpheme]]) -> list[list[Morpheme]]:
        return [self._restored(forms, at, morphemes) or morphemes for at, morphemes in enumerate(words)]

    def _restored(self, forms: Sequence[str], at: int, morphemes: list[Morpheme]) -> list[Morpheme]:
        if not (found := _WORD.fullmatch(forms[at])):
            return []
        short, present, rest = found.groups()
        onset, vowel, coda = split_syllable(short[-1])
        ending = next((n for n, morpheme in enumerate(morphemes) if n and morpheme.form[0] == present), 0)
        if coda or not ending or not self._is_verb(full := short[:-1] + join_syllable(onset, vowel, "ㄹ")):
            return []
        before, after = forms[max(0, at - _WINDOW) : at], forms[at + 1 : at + 1 + _WINDOW]
        stem, score = self._read(before, full, _TWINS[present] + rest, after)
        if not _is_rieul_verb(stem):
            return []
        if morphemes[ending].tag[0] == "E":
            is_restored = morphemes[ending - 1].form[-1] == full[-1]
            wins = is_restored or score > self._read(before, short, _TWINS[present] + rest, after)[1]
            return [*stem, *morphemes[ending:]] if wins else []
        if rest or len(stem) > 1:  # 연금사는 is no 연금+살+는
            return []
        wins = score + _PRESENT_OVER_PAST > self._read(before, short, present, after)[1]
        return [*stem, Morpheme(present, "ETM")] if wins else []

    def _ends_in_verb(self, full: str) -> bool:
        return _is_rieul_verb(self._read((), full, "던", ())[0])

    def _read(
        self, before: Sequence[str], stem: str, ending: str, after: Sequence[str]
    ) -> tuple[list[Morpheme], float]:
        """The stem's morphemes, and the log-probability of the whole."""
        start = len(left := "".join(f"{form} " for form in before))
        ((tokens, score),) = self._kiwi.analyze(" ".join([left + stem + ending, *after]), top_n=1)
        own = [token for token in tokens if start <= token.start < start + len(stem)]
        is_whole = bool(own) and own[-1].end == start + len(stem) and not any(token.oov for token in own)
        return [morpheme_of(token) for token in own if is_whole], score


def _is_rieul_verb(morphemes: Sequence[Morpheme]) -> bool:
    if not morphemes or morphemes[-1].tag not in ("VV", "VX"):
        return False
    return is_syllable(last := morphemes[-1].form[-1]) and split_syllable(last)[2] == "ㄹ"
