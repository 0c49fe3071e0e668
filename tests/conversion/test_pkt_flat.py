"""Flat phrases, as the real files have them. Arcs are head-final, and those of punctuation are left out."""

import pytest

from gumun.conversion.modernize import modernize
from gumun.conversion.pkt.converter import PKT

L, R = "-LRB-/SLQ", "-RRB-/SRQ"
CAME = "(VP 오/VV+었/EPF+다/EFN)"


def convert(tree, **options):
    return PKT.convert([(1, tree)], "f", **options)


def arcs(sentence):
    words = sentence.words
    return " ".join(f"{w.form}:{w.deprel}:{words[w.head - 1].form}" for w in words if w.head and w.deprel != "punct")


GLOSSES = [
    (f"(NP 통화/NNC 기금/NNC (PRN {L} IMF/NFW {R}) 총재/NNC)", "통화:compound:기금 기금:compound:총재 IMF:appos:기금"),
    (f"(NP 기금/NNC {L} IMF/NFW {R} 의/PAN 권고/NNC)", "기금:nmod:권고 IMF:appos:기금 의:case:기금"),
    (f"(NP 민수/NPR (PRN {L} 향년/NNC 80/NNU 세/NNX {R}))", "향년:compound:세 80:nummod:세 세:appos:민수"),
    (
        f"(VP (NP-ADV 밤/NNC) (PRN {L} 미국/NPR 시간/NNC {R}) {CAME})",
        "밤:obl:왔다 미국:compound:시간 시간:appos:밤",
    ),
    (f"(NP (PRN {L} 주/NNC {R}) 한빛/NPR)", "주:compound:한빛"),
    (f"(S (PRN {L} 서울/NPR {R}) {CAME})", "서울:parataxis:왔다"),
    (
        f"(NP 법안/NNC (PRN {L} (NP-SBJ 이견/NNC+이/PCA) 있/VJ+다/EFN {R}))",
        "이견이:nsubj:있다 있다:parataxis:법안",
    ),
    (
        f"(NP 서울/NPR (PRN {L} 3/NNU {R}) 과/PCJ 부산/NPR (PRN {L} 2/NNU {R}))",
        "서울:conj:부산 3:appos:서울 과:case:서울 2:appos:부산",
    ),
    (f"(VV 합병/NNC (PRN {L} M&A/NFW {R}) 하/XSV+다/EFN)", "M&A:appos:합병 하다:compound:합병"),
]
QUANTITIES = [
    (
        "(NP 약/DAN 5/NNU 만/NNU 700/NNU 가구/NNC 주민/NNC)",
        "약:amod:가구 5:compound:만 만:compound:700 700:nummod:가구 가구:compound:주민",
    ),
    ("(NP 제/XPF 2/NNU 차/NNX 회의/NNC)", "제:compound:2 2:nummod:차 차:compound:회의"),
    ("(NP 두/DAN 나라/NNC 정상/NNC)", "두:nummod:나라 나라:compound:정상"),
    ("(NP 40/NNU ㎿/SSY 발전소/NNC)", "40:nummod:㎿ ㎿:compound:발전소"),
    ("(NP 30/NNU %/SSY 이상/NNC 감축/NNC)", "30:nummod:% %:compound:이상 이상:compound:감축"),
    (
        "(NP 지난/DAN 3/NNU 월/NNX 6/NNU 일/NNX 오후/NNC 회의/NNC)",
        "지난:amod:월 3:nummod:월 월:compound:일 6:nummod:일 일:compound:오후 오후:compound:회의",
    ),
    ("(NP 지난/DAN 달/NNC 수출/NNC)", "지난:amod:달 달:compound:수출"),
    ("(NP 3/NNU ∼/SSY 4/NNU 개/NNX 업체/NNC)", "3:conj:4 4:nummod:개 개:compound:업체"),
    ("(NP 5/NNU 월/NNX ∼/SSY 7/NNU 월/NNX 실적/NNC)", "5:nummod:월 월:conj:월 7:nummod:월 월:compound:실적"),
    ("(NP 1/NNU ,/SCM 2/NNU 위/NNC 업체/NNC)", "1:conj:2 2:nummod:위 위:compound:업체"),
    ("(NP 3/NNU 분/NNX+의/PAN 1/NNU 수준/NNC)", "3:nummod:분의 분의:nmod:1 1:nummod:수준"),
    ("(NP 2/NNU 대/NNC 1/NNU 승리/NNC)", "2:nummod:대 대:compound:1 1:nummod:승리"),
    ("(NP 1999/NNU ./SFN 3/NNU ./SFN 5/NNU 자/NNX)", "1999:compound:3 3:compound:5 5:nummod:자"),
    ("(NP $/SSY 100/NNU 지폐/NNC)", "$:compound:100 100:nummod:지폐"),
    ("(NP 같/VJ+은/EAN 기간/NNC 실적/NNC)", "같은:amod:기간 기간:compound:실적"),
    ("(NP F/NFW -/SSY 16/NNU)", "F:compound:16"),
    (f"(VP (ADVP 6/NNU 년/NNX 만/NNX+에/PAD) {CAME})", "6:nummod:년 년:compound:만에 만에:advmod:왔다"),
    ("(VP 30/NNU %/SSY 늘/VV+었/EPF+다/EFN)", "30:nummod:% %:obl:늘었다"),
]
NAMES = [
    ("(NP 존/NPR 스미스/NPR 교수/NNC)", "존:flat:스미스 스미스:compound:교수"),
    ("(NP 존/NPR 스미스/NPR 연준/NPR 의장/NNC)", "존:flat:스미스 스미스:compound:의장 연준:compound:의장"),
    ("(NP 존/NPR F/NFW 스미스/NPR)", "존:flat:F F:flat:스미스"),
    ("(NP 스미스/NPR 영국/NPR 총리/NNC)", "스미스:compound:총리 영국:compound:총리"),
    ("(NP 김/NPR 전/DAN 장관/NNC 자택/NNC)", "김:compound:장관 전:amod:장관 장관:compound:자택"),
    ("(NP 한빛/NPR 은행/NNC 측/NNX 주장/NNC)", "한빛:compound:측 은행:compound:측 측:compound:주장"),
    ("(NP 이/DAN 경제/NNC 정책/NNC+의/PAN 방향/NNC)", "이:det:정책의 경제:compound:정책의 정책의:nmod:방향"),
]
LISTS = [
    ("(NP 한/NPR ·/SCM 일/NPR 어업/NNC 협정/NNC)", "한:conj:일 일:compound:협정 어업:compound:협정"),
    ("(NP 쌀/NNC ,/SCM 콩/NNC 등/NNX 곡물/NNC)", "쌀:conj:콩 콩:compound:등 등:compound:곡물"),
    ("(NP 한국/NPR+과/PCJ 미국/NPR 정부/NNC)", "한국과:conj:미국 미국:compound:정부"),
    ("(NP 원유/NNC 및/ADC 천연/NNC 가스/NNC)", "원유:conj:가스 및:cc:가스 천연:compound:가스"),
    ("(NP 원유/NNC 및/ADC 곡물/NNC+의/PAN 가격/NNC)", "원유:conj:곡물의 및:cc:곡물의 곡물의:nmod:가격"),
    ("(NP 형/NNC+의/PAN 책/NNC+과/PCJ 동생/NNC+의/PAN 옷/NNC)", "형의:nmod:책과 책과:conj:옷 동생의:nmod:옷"),
    ("(NP △/SSY 세금/NNC 인하/NNC △/SSY 규제/NNC 완화/NNC)", "세금:compound:인하 인하:conj:완화 규제:compound:완화"),
    ("(NP (LST ①/LST) 개혁/NNC (LST ②/LST) 개방/NNC)", "①:discourse:개혁 개혁:conj:개방 ②:discourse:개방"),
    (f"(S (LST {L} 1/NNU {R}) {CAME})", "1:discourse:왔다"),
    (f"(S 가/LST {R} {CAME})", "가:discourse:왔다"),
]
QUOTATIONS = [
    (f'(VP "/SLQ (S {CAME}) "/SRQ 고/PAD 말/NNC+하/XSV+다/EFN)', "왔다:ccomp:말하다 고:mark:왔다"),
    (
        f'(NP "/SLQ (NP-SBJ 봄/NNC+이/PCA) {CAME} "/SRQ 는/EAN 말/NNC)',
        "봄이:nsubj:왔다 왔다:acl:말 는:mark:왔다",
    ),
    (
        "(NP '/SLQ 죄/NNC+과/PCJ 벌/NNC '/SRQ 공연/NNC)",
        "죄와:conj:벌 벌:compound:공연",
    ),
    (
        '(VP (NP-COMP "/SLQ 오해/NNC "/SRQ 이/CO+라고/EFN) 하/VV+다/EFN)',
        "오해:ccomp:하다 라고:cop:오해",
    ),
    (
        '(S "/SLQ (VP (VP 가/VV+을/EAN) (VX 것/NNX)) "/SRQ 이/CO+라고/EFN)',
        "것:aux:갈 이라고:mark:갈",
    ),
]
PREDICATES = [
    ("(VP (NP-OBJ-LV 공부/NNC+을/PCA) (LV 하/VV+다/EFN))", "공부를:obj:하다"),
    (
        "(VP (NP-OBJ 역사/NNC+을/PCA) (NP-OBJ-LV 공부/NNC+을/PCA) (LV 하/VV+다/EFN))",
        "역사를:obj:하다 공부를:compound:lvc:하다",
    ),
    ("(VP (VP (NP-OBJ 역사/NNC+을/PCA) 공부/NNC) (LV 하/VV+다/EFN))", "역사를:obj:공부 공부:compound:lvc:하다"),
    ("(VP (NP-OBJ 형/NNC+을/PCA) (NP-OBJ 돈/NNC+을/PCA) 주/VV+다/EFN)", "형을:iobj:주다 돈을:obj:주다"),
    ("(VP (VP 먹/VV+고/ECS) (VP 있/VX+다/EFN))", "있다:aux:먹고"),
    ("(ADJP (VP 먹/VV+고/ECS) 싶/VX+다/EFN)", "싶다:aux:먹고"),
    ("(VP (NP 학생/NNC+이/CO+어야/ECS) 하/VX+다/EFN)", "하다:aux:학생이어야"),
    ("(VP (VP 가/VV+을/EAN) 수/NNX 있/VJ+다/EFN)", "수:fixed:있다 있다:aux:갈"),
    ("(VP (VP 가/VV+을/EAN) 것/NNX+이/CO+다/EFN)", "것이다:aux:갈"),
    ("(VP 청년/NNC 실업/NNC+이/CO+다/EFN)", "청년:compound:실업이다"),
    ("(NP (NP 정부/NNC+의/PAN) (VP (NP-OBJ 물가/NNC) 잡/VV+기/ENM))", "정부의:nmod:잡기 물가:obj:잡기"),
]
ELLIPSES = [
    (
        f"(VP (VP (NP-OBJ 일/NNC+을/PCA) (VV 중단/NNC *?*)) ,/SCM {CAME})",
        "일을:obj:중단 중단:conj:왔다",
    ),
    (
        "(S (S (NP-SBJ 형/NNC+은/PAU) (VP (NP 의사/NNC) *?*)) ,/SCM"
        " (S (NP-SBJ 나/NPN+은/PAU) (VP (NP 학생/NNC+이/CO+다/EFN))))",
        "형은:nsubj:의사 의사:conj:학생이다 나는:nsubj:학생이다",
    ),
    (
        "(S (S (NP-SBJ 형/NNC+은/PAU) (VP (NP-OBJ 밥/NNC+을/PCA) 먹/VV+고/ECS))"
        " (S (NP-SBJ 나/NPN+은/PAU) (VP (NP-OBJ 빵/NNC+을/PCA) *?*)))",
        "형은:nsubj:먹고 밥을:obj:먹고 먹고:conj:빵을 나는:orphan:빵을",
    ),
    (
        "(VP (VP (VP (NP-OBJ 밥/NNC+을/PCA) 먹/VV+고/ECS) (VX *?*)) (VP (VP 자/VV+고/ECS) 있/VX+다/EFN))",
        "밥을:obj:먹고 먹고:conj:자고 있다:aux:자고",
    ),
]


@pytest.mark.parametrize(
    ("tree", "expected"), GLOSSES + QUANTITIES + NAMES + LISTS + QUOTATIONS + PREDICATES + ELLIPSES
)
def test_flat_phrases(tree, expected):
    assert arcs(convert(tree)) == expected


def test_a_dan_that_is_no_determiner_is_an_adjective():
    words = convert("(NP 그/DAN 모든/DAN 지난/DAN 오는/DAN 약/DAN 세/DAN 명/NNX)").words
    assert [word.upos for word in words] == ["DET", "DET", "ADJ", "ADJ", "ADJ", "NUM", "NOUN"]


def test_explain_names_the_step():
    words = convert("(NP 2/NNU 천/NNU 명/NNX)", explain=True).words
    assert [word.get_misc("Rule") for word in words] == ["flat:number,part-of-number", "flat:counter,numeral", "root"]


def test_modernize_keeps_the_subject_beside_a_gloss():
    converted = convert(f"(S (NP-SBJ 기금/NNC (PRN {L} IMF/NFW {R}) 총재/NNC+이/PCA) {CAME})")
    assert arcs(modernize(converted)) == "기금:compound:총재가 IMF:appos:기금 총재가:nsubj:왔다"
