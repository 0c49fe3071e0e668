"""Whether a clause before a noun can be seen to have no gap for it: 비가 온 뒤, against 내가 산 책."""

import re

from gumun.conversion.unified.arcs import Arc

# 온다는 소문, 가려는 뜻: the clause says what the noun is.
CONTENT_ENDING = re.compile(".*[다라냐자려](는|던)|.*[단란]")
# Bound nouns that name no person or thing: 먹을 뿐, but 오신 분 and 빌린 달러.
BOUND_NOUNS = """
    수 줄 리 뿐 듯 채 척 체 양 지 터 셈 만 법 김 적 중 뻔 겸 차 편 등 턱 둥 통 참 내 따름 만큼 대로 때문 바람 나위 즈음
    노릇 마련 나름
"""
# Nouns that tie the clause to another, or say how sure it is: 먹은 뒤, 먹는 대신, 먹을 모양이다.
RELATIONAL_NOUNS = """
    뒤 후 이후 직후 전 직전 동안 사이 때 무렵 당시 순간 즉시 도중 와중 이래 이상 다음 끝 경우 대신 반면 한편 가운데 결과
    탓 덕 덕분 덕택 나머지 정도 모양 예정 작정 지경 형편 실정 필요 가능성 확률 여지
"""
# A clause may give the content of these, or have them as its object: 집을 살 계획, but 내가 세운 계획.
CONTENT_NOUNS = """
    사실 소식 소문 사연 사건 사고 사태 사례 현상 일 점 측면 행위 행동 작업 노력 시도 움직임 혐의 죄 잘못 실수 소리 냄새
    모습 장면 광경 흔적 기미 조짐 느낌 기분 심정 감회 인상 생각 마음 뜻 의지 의향 의사 의도 각오 태도 자세 계획 방침
    전망 우려 목적 목표 꿈 희망 경향 추세 습관 버릇 경험 기억 이유 까닭 원인 방법 방식 방안 방향 과정 단계 상황 상태
    처지 입장 분위기 능력 자격 권리 권한 의무 책임 역할 기능 효과 기회 여유 틈 준비 위험 위기 가치 재미 맛 수준 차원 데
"""
_BOUND_NOUNS, _RELATIONAL_NOUNS = frozenset(BOUND_NOUNS.split()), frozenset(RELATIONAL_NOUNS.split())
_CONTENT_NOUNS = frozenset(CONTENT_NOUNS.split())


def _noun(arc: Arc) -> str:
    """Without its plural or copula: 흔적 for 흔적들이다."""
    stem = arc.of_head.stem
    end = next((at for at, morpheme in enumerate(stem) if at and morpheme[:2] in (("들", "XSN"), ("이", "VCP"))), None)
    return "".join([morpheme.form for morpheme in stem[:end]])


def is_complement(arc: Arc) -> bool:
    """Of a bound noun, or by its ending. Even a lone adjective is then a clause: 좋을 뿐, 좋다는 말."""
    if arc.of_head.first.tag == "NNB" and _noun(arc) in _BOUND_NOUNS:
        return True
    on_noun = arc.on_noun or arc.of_head.ending.tag == "ETN"
    return not on_noun or arc.own.quotes or bool(CONTENT_ENDING.fullmatch(arc.ending))


def has_no_gap(arc: Arc) -> bool:
    return is_complement(arc) or _noun(arc) in _RELATIONAL_NOUNS


def takes_content(arc: Arc) -> bool:
    return _noun(arc) in _CONTENT_NOUNS


def gives_content(arc: Arc) -> bool:
    """The noun takes such a clause, and this one has its object, or has no room for one."""
    if not takes_content(arc):
        return False
    marked = {other.own.case or other.role for other in arc.dependents}
    has_subject = not marked.isdisjoint({"JKS", "JKC", "subject"})
    takes_no_object = arc.word.upos == "ADJ" or arc.own.has_tag("VCP") or arc.own.lemma.endswith(("되", "지", "나"))
    is_prospect = arc.ending == "ㄹ" and not has_subject and _noun(arc) != "일"  # 갈 계획, but 할 일
    is_hedged = arc.own.lemma.endswith(("듯하", "뻔하"))  # 넘어질 뻔한 위기
    return is_prospect or is_hedged or not marked.isdisjoint({"JKO", "object"}) or (takes_no_object and has_subject)
