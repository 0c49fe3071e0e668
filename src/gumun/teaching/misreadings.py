"""Common words of talk and reviews that Kiwi misreads, and what they are."""

import re
from collections.abc import Sequence
from functools import lru_cache

from gumun.korean.morphemes import Morpheme, read_morphemes

# Each is matched in `form/TAG form/TAG`, from a word's start.
MISREADINGS = [
    (re.compile(rf"{pattern}(?!\S)"), result)
    for pattern, result in [
        (r"(?:재밋/NN[GP]|재/XPN 밋/NN[GP]) (?:이/VCP|하/XS[AV])(?= \S+/E)", "재밌/VA"),  # 재밋게
        (r"잼/NNG ([있없])/VA", r"잼\1/VA"),
        (r"말/V[VX] 야/(E[CF])", r"말/NNG 이/VCP 야/\1"),  # 그런데 말야
        (r"걸/NNG 로/JKB", "거/NNB ㄹ로/JKB"),  # 작은 걸로
        (r"이/NP 이/VCP 건/EC$", "이거/NP ㄴ/JX"),
        (r"라/NNG 는/JX$", "이/VCP 라는/ETM"),
        (r"으/NNG 로/JKB", "으로/JKB"),
        (r"아/NNG 는/JX$", "알/VV 는/ETM"),
        (r"여/NP 는/JX$", "열/VV 는/ETM"),
        (r"되/(VV|XSV) 서/EC$", r"되/\1 어서/EC"),
        (r"(?:듬/NNG|드/NNG 이/VCP ㅁ/E\w+)$", "들/VV ㅁ/EF"),  # 생각이 듬
        (r"우리/NP 나라/NNG", "우리나라/NNG"),
        (r"별/MM 점/NN[GB]", "별점/NNG"),
        (r"대/XPN 박/NN[GP]", "대박/NNG"),
        (r"애/NNG 이/VCP 니/E[CF]$", "애니/NNG"),
        (r"(강추|비추)/(?:IC|VV)$", r"\1/NNG"),
        (r"왠/MM 만(?:하/V[AX]|/NNB 하/XSA)", "왠만하/VA"),
    ]
]
# Forms whose reading follows from the word before.
AFTER_A_WORD = {
    # It is 알+냐 only after what may be known: 어딘지 아냐, but 되는 거 아냐 and 일도 아냐.
    "아냐": (re.compile(r"(?:^|\s)[거것]/NNB$|/JK[SC]$|도/JX$"), (Morpheme("아니", "VCN"), Morpheme("야", "EF"))),
    "라고": (re.compile(r"/(?:E[FC]|SF)$"), (Morpheme("라고", "JKQ"),)),  # 있다 라고
}


def mend(forms: Sequence[str], words: Sequence[Sequence[Morpheme]]) -> list[list[Morpheme]]:
    """The morphemes of a sentence's words, with Kiwi's known mistakes put right."""
    mended, before = [], ""
    for form, morphemes in zip(forms, words, strict=True):
        line, rule = " ".join(map(str, morphemes)), AFTER_A_WORD.get(form)
        mended.append(list(rule[1] if rule and rule[0].search(before) else _mended(line) or morphemes))
        before = line
    return mended


@lru_cache(maxsize=1 << 17)
def _mended(line: str) -> tuple[Morpheme, ...]:
    """The right morphemes of a misread word, and none for a word that is right already."""
    for pattern, result in MISREADINGS:
        if found := pattern.match(line):
            return tuple(read_morphemes(found.expand(result) + line[found.end() :]))
    return ()
