"""Any treebank's morphemes in Sejong's tags, with one spelling for each ending."""

import re
from collections.abc import Sequence
from functools import lru_cache

from gumun.conversion.symbols import cut_eojeol
from gumun.korean.allomorphs import after_vowel, unified_ending
from gumun.korean.conjugation import BEFORE_GA
from gumun.korean.hangul import FINAL_LETTERS, HANGUL, HANJA
from gumun.korean.marks import LAUGHS_AND_TEARS
from gumun.korean.morphemes import Morpheme, read_morphemes
from gumun.korean.tagsets import find_tag, sejong_tag
from gumun.korean.word_classes import NOUN_COORDINATORS, NUMERAL_DETERMINERS, PRO_ADJECTIVES

# Runs of morphemes that the sources cut or tag in more than one way. They are matched in `form/TAG form/TAG`.
_NOUN = r"(?:NN[GPB]|N[PR]|S[NLHW]|XSN|XR)"
RECUTS = [
    (re.compile(rf"(?<!\S){pattern}(?!\S)"), result)
    for pattern, result in [
        (r"(\S+)/EF ((?:이?라)?고|며|면서)/(?:JKQ|JKB|EC)", r"\1\2/EC"),  # 간다고
        (r"(\S+)/E[FC] 요/JX", r"\1요/EF"),  # 가요, 가는데요
        (r"(\S+)/(?:NNG|XR) ([히이])/XS[MA]", r"\1\2/MAG"),  # 분명히
        (r"(없|같|많|달|높|깊|끝없|\S+없|똑같)/VA 이/EC", r"\1이/MAG"),  # 없이
        (r"(\S+)/NNG 없/XSA 이/EC", r"\1없이/MAG"),  # 틀림없이
        (r"(\S+)/XSM", r"\1/XSA"),
        (f"({'|'.join(PRO_ADJECTIVES)})게/MAG", r"\1/VA 게/EC"),
        (r"못/MAG 하/(?:XS[VA]|V[VX])", "못하/VV"),
        (r"셨/EP", "시/EP 었/EP"),
        (r"(었|시|어야)(겠|더)/EP", r"\1/EP \2/EP"),
        (r"(?:세|셔)요/(E[FC])", r"시/EP 어요/\1"),
        (r"십시([오요])/(E[FC])", r"시/EP ㅂ시\1/\2"),
        (r"입/VV 니([다까])/EF", r"이/VCP ㅂ니\1/EF"),  # 입다 would give 입습니다
        (r"아니/VA", "아니/VCN"),
        (r"있/VV", "있/VA"),
        *[(f"{pronoun}/NP 가/JKS", f"{BEFORE_GA[pronoun]}/NP 가/JKS") for pronoun in "나저너"],  # 내가
        (r"^내/MM$", "나/NP 의/JKG"),  # 내 고향
        (r"([을를ㄹ])/JKS", r"\1/JKO"),  # PKT has one tag for the three cases
        (r"의/JKS", "의/JKG"),
        (r"엔/J[A-Z]+", "에/JKB ㄴ/JX"),
        (r"(에|에서|에게|으로|로|과|와)(는|도|만)/J[A-Z]+", r"\1/JKB \2/JX"),
        (r"(까지|부터|만|조차|마저)(는|은|도|만)/JX", r"\1/JX \2/JX"),
        (r"(과|와|까지|부터)의/JX", r"\1/JKB 의/JKG"),
        (r"(으?로)/JKB 부터/JX", r"\1부터/JKB"),
        (r"(처럼|같이|대로)/JX", r"\1/JKB"),
        (rf"(\S+/{_NOUN}) 이?(라고?)/JK[QB]", r"\1 이/VCP \2/EC"),  # 학교라고
        (rf"(\S+/{_NOUN}) 이?(라는|란)/JKG", r"\1 이/VCP \2/ETM"),  # 학교라는
        (rf"(\S+/{_NOUN}) (\S+/E[A-Z]+)", r"\1 이/VCP \2"),  # the copula is silent in 학교다
        (f"({'|'.join(NOUN_COORDINATORS)})/MAG", r"\1/MAJ"),
        (rf"({'|'.join(NUMERAL_DETERMINERS)}|몇)/NR(?! \S+/(?:J|VCP))", r"\1/MM"),  # 두 개
    ]
]
_HANJA = re.compile(f"[{HANJA}]+")
_EMOTICON = re.compile(f"[{LAUGHS_AND_TEARS}]+")


def unified_tag(tag: str) -> str | None:
    """None for a tag of no Korean set. A foreign word of KAIST or PKT is a noun unless its script says otherwise."""
    if not tag.isascii() or (row := find_tag(tag)) is None:
        return None
    return "NNG" if tag in ("f", "NFW") else row.unified or sejong_tag(tag)


def is_tagged(morphemes: Sequence[Morpheme]) -> bool:
    """Whether there is a form for each tag, and the tags are of a known set."""
    return bool(morphemes) and all(unified_tag(morpheme.tag) for morpheme in morphemes)


def to_sejong(form: str, morphemes: Sequence[Morpheme]) -> list[Morpheme]:
    """잡/pvg+았/ep+다/ef+고/jcr gives 잡/VV+었/EP+다고/EC. `form` is the word as it was written."""
    return list(_to_sejong(form, tuple((morpheme.form, morpheme.tag) for morpheme in morphemes)))


@lru_cache(maxsize=1 << 17)
def _to_sejong(form: str, morphemes: tuple[tuple[str, str], ...]) -> tuple[Morpheme, ...]:
    if not morphemes or not any(letter.isalnum() for letter in form) or _EMOTICON.fullmatch(form):
        pieces = cut_eojeol(form, [])
        return (Morpheme(form, "SW" if pieces[0].is_word else pieces[0].morphemes[0].tag),)
    found = [_respell("".join(base.split()), tag) for base, tag in morphemes]
    # PKT spells a particle as it is after a consonant: 정부+은.
    base, tag = found[-1][:2]
    spoken = after_vowel(base, tag)
    if tag.startswith("J") and not form.endswith(base) and form.endswith(spoken):
        found[-1] = Morpheme(spoken, tag)
    line = " ".join(map(str, found))
    for pattern, result in RECUTS:
        line = pattern.sub(result, line)
    return tuple(read_morphemes(line))


def _respell(form: str, tag: str) -> Morpheme:
    form, tag = form.translate(FINAL_LETTERS), unified_tag(tag) or tag
    if _HANJA.fullmatch(form):
        tag = "SH"
    elif not HANGUL.search(form) and len(pieces := cut_eojeol(form, [])) == 1:
        by_shape = pieces[0].morphemes[0].tag
        tag = tag if by_shape == "NA" else by_shape
    elif tag.startswith("E"):
        form = unified_ending(form, tag)
    return Morpheme(form, tag)
