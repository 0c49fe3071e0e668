"""Calling the hearer, and the same nouns where they call nobody."""

from gumun.korean.rules import Rule
from gumun.teaching.made.draft import Draft, Node, phrase
from gumun.teaching.made.particles import TIME_NOUNS
from gumun.teaching.made.stock import MakingRule, Recipe, Stock, is_root
from gumun.teaching.made.styles import is_polite, is_statement

# Each takes 님.
TITLES = (
    "선생 교수 사장 부장 과장 팀장 대리 차장 실장 이사 대표 회장 원장 소장 점장 국장 본부장 위원장 의원 장관 시장 "
    "기사 고객 회원 선배 박사 변호사 판사 검사 감독 코치 작가 기자 목사 간호사 약사 매니저 상담사 주임 반장 조교 총장"
)
ELDERS = (
    "어머니 아버지 할머니 할아버지 어머님 아버님 아주머니 아저씨 아줌마 어르신 손님 사모님 형님 이모 삼촌 고모 선배"
)
KIN = "엄마 엄마 아빠 아빠 언니 오빠 누나 형 할머니 이모 삼촌"
_FAMILY_NAMES = "김 이 박 최 정 강 조 윤 장 임 한 오 서 신 권 황 송 홍"
_GIVEN_NAMES = (
    "민수 철수 영희 지수 수미 유진 민준 서연 지훈 하은 도윤 예린 현우 수빈 준호 은지 태민 소영 동현 미나 재석 혜진 "
    "성호 다은 우진 나래 승규 보람 경아 상철 윤아 시우 가영 진호 세희 병수 하늘 주원 채린 건우 선영 기태 슬기 영숙 "
    "정민 아름"
)
_AUDIENCES = "국민 시민 학생 고객 승객 주민 직원 시청자 회원 학부모 동료 관객"
_FAMILIARS = "얘/NP+들/XSN+아/JKV 친구/NNG+야/JKV 아들/NNG+아/JKV 아가/NNG+야/JKV 막내/NNG+야/JKV 자기/NP+야/JKV"
_OPENERS = {True: "네 네 예 아 저기 저기요 아니 어 아이고 자", False: "야 야 아 어 응 아니 저기 자"}  # by politeness
_PERSONS = frozenset(f"{ELDERS} {KIN} {TITLES} {_GIVEN_NAMES} 그 그녀 나 내 저 제 친구 동생 아이 남편 아내".split())
# These are said to somebody, or are about the speaker, so a noun before them is no subject: 가세요, 갈게요.
_TO_THE_HEARER = r" (?:ㄹ게요?|ㅂ시[다오]|자|어라)/EF$|겠/EP ㅂ니다/EF$|시/EP 겠/EP|^주/VX [^었]*$|드리|감사|죄송|고맙"


def _addressee(polite: bool, stock: Stock) -> str:
    title, name = f"{stock.one_of(TITLES)}/NNG+님/XSN", f"{stock.one_of(_GIVEN_NAMES)}/NNP"
    family, kin = f"{stock.one_of(_FAMILY_NAMES)}/NNP", f"{stock.one_of(KIN)}/NNG"
    if polite:
        choices = {
            title: 9,  # 팀장님
            f"{stock.one_of(ELDERS)}/NNG": 5,
            kin: 2,
            f"{family}:compound {title}": 2,  # 김 과장님
            f"{name}:compound 씨/NNB": 2,
            f"{name}+{stock.one_of('씨/NNB 님/XSN')}": 1,
            "여러분/NP": 1,
            f"{stock.one_of(_AUDIENCES)}/NNG:compound 여러분/NP": 1,
        }
    else:
        choices = {
            kin: 7,
            f"{name}+아/JKV": 6,  # 민준아, 지수야
            stock.one_of(_FAMILIARS): 2,
            f"{family}:compound {stock.one_of('대리 과장 부장 팀장 선생 기자')}/NNG": 1,
        }
    return stock.draw.choices(list(choices), list(choices.values()))[0]


def _needs_no_comma(called: Node, draft: Draft) -> bool:
    """Without one, 엄마 is the subject of 엄마 시장 갔어, and a modifier in 엄마 생일이야."""
    first, root = draft.nodes[0], draft.root
    if called.has("/JKV|여러분"):
        return True
    subjects = draft.dependents(root, "nsubj")
    is_spoken_to = draft.nodes[-1].has(_TO_THE_HEARER) or any(node.upos == "PRON" for node in subjects)
    if first.upos in ("NOUN", "PROPN") and first.stem not in TIME_NOUNS:
        return is_spoken_to and called.has("님/XSN")
    return is_spoken_to or (bool(subjects) and called.has("님/XSN"))


def _call_first(draft: Draft, root: Node, stock: Stock) -> bool:
    called = phrase(_addressee(is_polite(draft), stock), "vocative", root)
    is_bare = _needs_no_comma(called[-1], draft) and stock.chance(0.8)
    draft.nodes[:0] = called
    draft.set_off(called[-1], "" if is_bare else ",")
    return True


def _call_after_interjection(draft: Draft, root: Node, stock: Stock) -> bool:
    called = phrase(_addressee(is_polite(draft), stock), "vocative", root)
    opener = Node.of(f"{stock.one_of(_OPENERS[is_polite(draft)])}/IC", "discourse", root)
    is_bare = (_needs_no_comma(called[-1], draft) or called[-1].has("님/XSN")) and stock.chance(0.7)
    draft.nodes[:0] = [opener, *called]
    draft.set_off(called[-1], "" if is_bare else ",")
    draft.set_off(opener, "," if stock.chance(0.15 if is_bare else 0.6) else "")
    return True


def _call_last(draft: Draft, root: Node, stock: Stock) -> bool:
    """With neither a comma nor a stop, the address might as well open the next sentence."""
    if draft.dependents(root, "conj") or len(draft.nodes) > 6:
        return False
    last = draft.nodes[-1]
    draft.nodes += phrase(_addressee(is_polite(draft), stock), "vocative", root)
    draft.set_off(last, "" if draft.stop and stock.chance(0.35) else ",")
    return True


def _is_person(word: Node, *deprels: str) -> bool:
    return word.deprel in deprels and word.stem in _PERSONS and word.has(r"^\S+/N\w+(?: 님/XSN)? \S+/J(?:K[SG]|X)$")


def _put_bare_person(draft: Draft, word: Node, stock: Stock) -> bool:
    title = f"{stock.one_of(TITLES)}/NNG 님/XSN"
    is_honoured = word.deprel == "compound" or any(node.has("시/EP") for node in draft.nodes)
    word.respell(title if is_honoured and stock.chance(0.6) else f"{stock.one_of(f'{KIN} {ELDERS}')}/NNG")
    return word is draft.nodes[0]


def _bare_subject(draft: Draft, word: Node, stock: Stock) -> bool:
    following = draft.beside(word, 1)
    if not following or following.upos == "PRON" or following.is_mark or draft.nodes[-1].has(_TO_THE_HEARER):
        return False
    if following.upos in ("NOUN", "PROPN") and following.stem not in TIME_NOUNS and not following.has("/JKB"):
        return False
    return is_statement(draft) and _put_bare_person(draft, word, stock)


def _bare_possessor(draft: Draft, word: Node, stock: Stock) -> bool:
    word.deprel = "compound"
    is_adjacent = word.head is draft.beside(word, 1)
    return is_adjacent and not draft.nodes[-1].has(_TO_THE_HEARER) and _put_bare_person(draft, word, stock)


def _list_of_persons(draft: Draft, word: Node, stock: Stock) -> bool:
    if word is not draft.nodes[0] or draft.dependents(word):
        return False
    *firsts, last = stock.draw.sample(sorted({*KIN.split(), "동생", "할아버지"}), stock.draw.choice((2, 3, 3)))
    if len(firsts) == 1:
        firsts, last = stock.draw.choice([(["엄마"], "아빠"), (["할머니"], "할아버지"), (["아버지"], "어머니")])
    others = [Node.of(f"{person}/NNG", "conj", word) for person in firsts[1:]]
    draft.put_after(word, *others, Node.of(f"{last}/NNG {word.line.split()[-1]}", "conj", word))
    word.respell(f"{firsts[0]}/NNG")
    for node in (word, *others):
        draft.set_off(node, ",")
    return True


RULES: tuple[MakingRule, ...] = (
    Rule("address-first", Recipe(9, _call_first), is_root, "부장님, 회의가 끝났어요; 민준아 밥 먹자"),
    Rule("address-after-interjection", Recipe(3, _call_after_interjection), is_root, "아 기사님 여기서 내릴게요"),
    Rule("address-last", Recipe(2, _call_last), is_root, "많이 기다렸어요, 손님?"),
    Rule("person-as-subject", Recipe(2, _bare_subject), lambda w: _is_person(w, "nsubj"), "언니 벌써 잠들었어"),
    Rule(
        "person-as-modifier", Recipe(1.5, _bare_possessor), lambda w: _is_person(w, "nmod:poss"), "아빠 차가 고장 났어"
    ),
    Rule("persons-in-a-list", Recipe(0.5, _list_of_persons), lambda w: _is_person(w, "nsubj"), "형, 누나, 동생이 왔어"),
)
