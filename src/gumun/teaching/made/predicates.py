"""Predicates that the treebanks hardly have: 안 되다, a copula that stands apart, and the note style in 음."""

import re

from gumun.korean.rules import Rule
from gumun.teaching.made.address import TITLES
from gumun.teaching.made.draft import Draft, Node, phrase
from gumun.teaching.made.stock import MakingRule, Recipe, Stock, is_root
from gumun.teaching.made.styles import inflect, is_statement

# What works or fails, and so is the subject of 되다. What one becomes is its `xcomp`.
PROCESSES = (
    "로그인 결제 접속 연결 설치 인증 주문 예약 취소 교환 반품 배송 입력 저장 삭제 출력 인쇄 검색 재생 녹음 통화 전송 "
    "업데이트 다운로드 가입 등록 조회 확인 변경 수정 실행 작동 부팅 인식 호환 주차 포장 배달 할인 적립 송금 이체 입금 "
    "출금 소화 집중 정리 적응 상상 납득 공감 몰입 실감 짐작 연락 소통 대화 설명 해결 관리 통제 조절 구분 비교 계산 "
    "환기 난방 냉방 세탁 건조 공부 장사 취직 준비 회복 용서 감당 인터넷 와이파이 카드 전화 터치 복사 신청 발급 사용 "
    "이용 진행 합의 기억 파악"
)
_CIRCUMSTANCES = (
    *(
        f"{adverb}/MAG"
        for adverb in [
            "갑자기",
            "계속",
            "아직",
            "아직도",
            "자꾸",
            "왜",
            "도무지",
            "도저히",
            "또",
            "가끔",
            "여전히",
            "아예",
        ]
    ),
    *(f"{time}/NNG+부터/JX" for time in ("어제", "아침", "지난주")),
    *(f"{place}/NNG+에서/JKB" for place in ("집", "회사", "앱", "매장", "해외")),
    "요즘/NNG",
    "여기/NP+는/JX",
    "주말/NNG+에/JKB+는/JX",
)
_FAILING = (
    "어요 어요 어요 어요 ㅂ니다 ㅂ니다 ㅂ니다 어 어 ㄴ다 네요 네 는데요 나요 더라고요 거든요 었/EP+어요 었/EP+다 "
    "었/EP+ㅂ니다 ㅁ"
)
_SPANS = "한/MM:nummod 달/NNG|두/MM:nummod 시간/NNG|10/SN+분/NNB|1/SN+년/NNB|절반/NNG|100/SN+명/NNB|일주일/NNG"
_AFTER_A_QUALITY = (
    "때문/NNB+에/JKB 덕분/NNG+에/JKB 속/NNG+에서/JKB 하나/NR+로/JKB 하나/NR+만/JX+으로/JKB 뒤/NNG+에/JKB 대신/NNG "
    "탓/NNG+에/JKB 자체/NNG+로/JKB 속/NNG+에/JKB"
)
_COPULA = re.compile(r"((?:\S+/(?:NN[GPB]|NP|NR|S[NL]|XSN|XPN) )+)(이/VCP(?: \S+/EP)* \S+/E[FC])")


def _not_working(noun: str, stock: Stock) -> list[Node]:
    ending = stock.one_of(_FAILING)
    manner = stock.draw.choice(["안"] * 6 + ["잘 안"] * 3 + ["전혀 안", "제대로 안", "잘"])
    adverbs = " ".join(f"{adverb}/MAG:advmod" for adverb in manner.split())
    particle = stock.draw.choice(["+이/JKS"] * 9 + ["+은/JX", "+도/JX", ""])
    return phrase(f"{noun}/NNG{particle}:nsubj {adverbs} 되/VV+{ending}/EF", "root")


def _close(draft: Draft, nodes: list[Node], stock: Stock) -> bool:
    """These are the sentence now. Many write 안돼요, which is then one word."""
    verb = nodes[-1]
    if nodes[-2].form == "안" and stock.chance(0.25):
        verb.respell(f"안/MAG {verb.line}", f"안{verb.form}")
        del nodes[-2]
    asks = verb.form.endswith("나요") or any(node.form == "왜" for node in nodes)
    draft.nodes, draft.stop = nodes, stock.draw.choice(["?" if asks else "."] * 2 + [""])
    return True


def _fail(draft: Draft, root: Node, stock: Stock) -> bool:
    nodes = _not_working(stock.one_of(PROCESSES), stock)
    if stock.chance(0.7):
        circumstance = stock.draw.choice(_CIRCUMSTANCES)
        nodes[:0] = phrase(circumstance, "advmod" if "MAG" in circumstance else "obl", nodes[-1])
    if stock.chance(0.25) and not nodes[-1].has("/EP") and not draft.dependents(root, "conj") and len(draft.nodes) < 6:
        inflect(nodes[-1], stock.one_of("어서 어서 는데 니까 면"), "EC")
        nodes[-1].head, nodes[-1].deprel = root, "advcl"
        draft.nodes[:0] = nodes
        return True
    return _close(draft, nodes, stock)


def _fail_to_do(draft: Draft, verb: Node, stock: Stock) -> bool:
    """파일을 저장했다 → 파일 저장이 안 돼요."""
    nodes = _not_working(verb.stem, stock)
    things = draft.dependents(verb, "obj" if verb.has("하/XSV") else "nsubj")
    if not things or not things[0].has(r"^(?:\S+/NNG )+\S+/JK[SO]$"):
        return False
    thing = things[0]
    thing.respell(thing.line.rpartition(" ")[0])
    kept = [node for part in draft.dependents(thing, "compound") for node in draft.subtree(part)]
    thing.head, thing.deprel = nodes[0], "compound"
    return _close(draft, [*kept, thing, *nodes], stock)


def _not_become(draft: Draft, root: Node, stock: Stock) -> bool:
    if stock.chance(0.5):
        *counted, span = stock.draw.choice(_SPANS.split("|")).split()
        nodes = phrase(f"아직/MAG:advmod {span}+이/JKC:xcomp 안/MAG:advmod 되/VV+었/EP+다/EF", "root")
        nodes[1:1] = [Node.of(number.partition(":")[0], "nummod", nodes[1]) for number in counted]
    else:
        who, what = stock.one_of("형 동생 친구 언니 아들 딸"), stock.one_of(TITLES)
        negation = stock.one_of("안 못")
        nodes = phrase(f"{who}/NNG+은/JX:nsubj {what}/NNG+이/JKC:xcomp {negation}/MAG:advmod 되/VV+었/EP+다/EF", "root")
    return inflect(nodes[-1], stock.one_of("다 어요 어 ㅂ니다")) and _close(draft, nodes, stock)


def _part_copula(draft: Draft, word: Node, stock: Stock) -> bool:
    if word is draft.nodes[-1] and is_statement(draft) and stock.chance(0.6):
        inflect(word, "ㅂ니다")
    if (found := _COPULA.fullmatch(word.line)) is None:
        return False
    noun = "".join(item.rpartition("/")[0] for item in found[1].split())
    rest = word.form.removeprefix(noun)
    if rest == word.form or not rest.startswith(tuple("이입인임였예")):  # 학교다 has nothing to part
        return False
    draft.put_after(word, Node(rest, found[2], "AUX", "cop", word, word.space_after))
    word.respell(found[1].strip(), noun)
    word.space_after = True
    return True


def _has_copula(word: Node) -> bool:
    is_clause = word.deprel in ("root", "advcl", "conj") and word.upos == "VERB"
    return is_clause and word.stem not in ("것", "거") and _COPULA.fullmatch(word.line) is not None


def _note(draft: Draft, root: Node, stock: Stock) -> bool:
    if not is_statement(draft) or not inflect(draft.nodes[-1], "ㅁ"):
        return False
    draft.stop = "." if stock.chance(0.08) else ""
    for topic in draft.dependents(root, "nsubj"):
        if topic.has("/NP 는/JX$") and len(draft.nodes) > 3 and len(draft.subtree(topic)) == 1:
            draft.remove(topic)
    return not draft.nodes[0].is_mark


def _quality(draft: Draft, root: Node, stock: Stock) -> bool:
    if not stock.qualities or not is_statement(draft) or draft.dependents(root, "advcl", "conj"):
        return False
    quality = f"{stock.draw.choice(stock.qualities).replace(' ', '+')}+ㅁ/ETN"
    nodes, first = phrase(f"{quality}:acl {stock.one_of(_AFTER_A_QUALITY)}", "obl", root), draft.nodes[0]
    at = int(first.head is root and first.deprel == "nsubj" and not draft.nodes[1].is_mark)
    draft.nodes[at:at] = nodes
    return True


RULES: tuple[MakingRule, ...] = (
    Rule("not-working", Recipe(2, _fail), is_root, "갑자기 로그인이 안 돼요"),
    Rule("not-done", Recipe(1, _fail_to_do), lambda w: w.has(r"^\S\S+/NNG [하되]/XSV"), "파일 저장이 안 됩니다"),
    Rule("not-becoming", Recipe(0.4, _not_become), is_root, "아직 한 달이 안 됐어요"),
    Rule("spaced-copula", Recipe(4, _part_copula, spoken=False), _has_copula, "회의는 금요일 입니다"),
    Rule("note-style", Recipe(6, _note, spoken=False), is_root, "재고가 부족함"),
    Rule(
        "note-style-in-ham-or-im",
        Recipe(3, _note, spoken=False),
        lambda w: is_root(w) and w.has(r"(?:하/(?:XS[AV]|VA)|이/VCP) \S+/EF$"),
        "태도가 적극적임",
    ),
    Rule("quality-as-noun", Recipe(1.2, _quality, spoken=False), is_root, "그는 꼼꼼함 덕분에 뽑혔다"),
)
