"""Any treebank's morphemes in Sejong's tags, with one spelling for each ending."""

import re
from collections.abc import Sequence
from functools import lru_cache

from gumun.conversion.sejong.symbols import cut_eojeol
from gumun.korean.conjugation import AFTER_VOWEL, FINAL_LETTERS
from gumun.treebank.morphemes import Morpheme, read_morphemes

# Each Sejong tag with the tags that it takes over: KAIST's in lower case, then PKT's, KLUE's, MeCab's and Kiwi's.
SOURCE_TAGS = {
    "NNG": "ncn ncpa ncps ncr f NNC NFW NF NA UN",  # 가방
    "NNP": "nq nqpa nqpb nqpc nqq NPR",  # 서울
    "NNB": "nbn nbu nbs NNX NNBC",  # 것, 개
    "NP": "npp npd NPN",  # 우리
    "NR": "nnc nno NNU",  # 둘
    "VV": "pvg pvd NV",  # 먹
    "VA": "paa pad VJ",  # 크
    "VX": "px",  # 싶
    "VCP": "jp CO",  # 이
    "VCN": "",  # 아니
    "MM": "mma mmd DAN MMA MMD MMN",  # 그
    "MAG": "mag mad ADV",  # 잘
    "MAJ": "maj ADC",  # 그러나
    "IC": "ii IJ",  # 아
    "JKS": "jcs PCA",  # 이
    "JKC": "jcc",  # 의사가 되다
    "JKG": "jcm PAN",  # 의
    "JKO": "jco",  # 을
    "JKB": "jca jct PAD",  # 에
    "JKV": "jcv",  # 철수야
    "JKQ": "jcr",  # "간다"고
    "JX": "jxt jxc jxf PAU",  # 은
    "JC": "jcj PCJ",  # 사과와
    "EP": "ep EPF",  # 었
    "EF": "ef EFN",  # 다
    "EC": "ecc ecs ecx ECS EAU",  # 고
    "ETN": "etn ENM",  # 기
    "ETM": "etm EAN",  # 는
    "XPN": "xp XPF",  # 제
    "XSN": "xsn XSF",  # 들
    "XSV": "xsv",  # 공부하다
    "XSA": "xsm XSJ",  # 중요하다
    "XSM": "xsa",  # the 히 of 분명히, which is joined to its root below
    "XR": "",  # 깨끗
    "SN": "",
    "SL": "",
    "SH": "",
    "SF": "sf SFN",
    "SP": "sp SCM SC",
    "SS": "sl sr SLQ SRQ SSO SSC",
    "SE": "se",
    "SO": "sd",
    "SW": "su sy SSY SY LST SB W_URL W_EMAIL W_HASHTAG W_MENTION W_SERIAL W_EMOJI",
}
SEJONG_TAG = {tag: sejong for sejong, tags in SOURCE_TAGS.items() for tag in [sejong, *tags.split()]}

# An ending is spelled as it is after a stem that ends in a vowel, and with 어 for 아 and 여.
ENDING_SPELLINGS = [
    (re.compile(pattern), spelling)
    for pattern, spelling in [
        ("^으(?=.)", ""),  # 먹으며
        ("^은", "ㄴ"),  # 먹은, 좋은데
        ("^을", "ㄹ"),  # 먹을까
        ("^음", "ㅁ"),  # 먹음
        ("^[습읍]", "ㅂ"),  # 먹습니다
        ("^는(?=[다단답대])", "ㄴ"),  # 먹는다
        ("^[아여]", "어"),  # 잡아서, 하여
        ("[았였ㅆ]", "었"),  # 잡았다, 하였다, 갔다
        ("^예요$", "에요"),  # 학교예요
        ("^죠$", "지요"),
    ]
]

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
        (r"(이렇|그렇|저렇|어떻)게/MAG", r"\1/VA 게/EC"),
        (r"못/MAG 하/(?:XS[VA]|V[VX])", "못하/VV"),
        (r"셨/EP", "시/EP 었/EP"),
        (r"(었|시|어야)(겠|더)/EP", r"\1/EP \2/EP"),
        (r"(?:세|셔)요/(E[FC])", r"시/EP 어요/\1"),
        (r"십시([오요])/(E[FC])", r"시/EP ㅂ시\1/\2"),
        (r"아니/VA", "아니/VCN"),
        (r"있/VV", "있/VA"),
        (r"나/NP 가/JKS", "내/NP 가/JKS"),
        (r"저/NP 가/JKS", "제/NP 가/JKS"),
        (r"너/NP 가/JKS", "네/NP 가/JKS"),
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
        (r"(및|또는|혹은|내지)/MAG", r"\1/MAJ"),
        (r"(한|두|세|네|석|넉|스무|한두|두세|서너|몇)/NR(?! \S+/(?:J|VCP))", r"\1/MM"),  # 두 개
    ]
]
_HANJA = re.compile("[\u3400-\u9fff\uf900-\ufaff]+")
_HANGUL = re.compile("[ㄱ-ㅣ가-힣]")
_EMOTICON = re.compile("[ㅋㅎㅠㅜ]+")


def is_tagged(morphemes: Sequence[Morpheme]) -> bool:
    """Whether there is a form for each tag, and the tags are of a known set."""
    return bool(morphemes) and all(_base_tag(morpheme.tag) in SEJONG_TAG for morpheme in morphemes)


def to_sejong(form: str, morphemes: Sequence[Morpheme]) -> list[Morpheme]:
    """잡/pvg+았/ep+다/ef+고/jcr gives 잡/VV+었/EP+다고/EC. `form` is the word as it was written."""
    return list(_to_sejong(form, tuple((morpheme.form, morpheme.tag) for morpheme in morphemes)))


@lru_cache(maxsize=1 << 17)
def _to_sejong(form: str, morphemes: tuple[tuple[str, str], ...]) -> tuple[Morpheme, ...]:
    if not morphemes or not any(letter.isalnum() for letter in form) or _EMOTICON.fullmatch(form):
        pieces = cut_eojeol(form, [])
        return (Morpheme(form, "SW" if pieces[0].is_word else pieces[0].morphemes[0].tag),)
    line = " ".join(str(_respell("".join(base.split()), _base_tag(tag))) for base, tag in morphemes)
    for pattern, result in RECUTS:
        line = pattern.sub(result, line)
    found = read_morphemes(line)
    # PKT spells a particle as it is after a consonant: 정부+은.
    base, tag = found[-1][:2]
    spoken = AFTER_VOWEL.get(base, base.removeprefix("으"))
    if tag.startswith("J") and spoken and not form.endswith(base) and form.endswith(spoken):
        found[-1] = Morpheme(spoken, tag)
    return tuple(found)


def _base_tag(tag: str) -> str:
    """Kiwi marks irregular stems, as in VV-I."""
    return tag.partition("-")[0]


def _respell(form: str, tag: str) -> Morpheme:
    form, tag = form.translate(FINAL_LETTERS), SEJONG_TAG[tag]
    if _HANJA.fullmatch(form):
        tag = "SH"
    elif not _HANGUL.search(form) and len(pieces := cut_eojeol(form, [])) == 1:
        by_shape = pieces[0].morphemes[0].tag
        tag = tag if by_shape == "NA" else by_shape
    elif tag.startswith("E"):
        for pattern, spelling in ENDING_SPELLINGS:
            form = pattern.sub(spelling, form)
    return Morpheme(form, tag)
