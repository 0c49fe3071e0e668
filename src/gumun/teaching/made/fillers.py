"""Answers, cries and fillers, which are `discourse`, and the same syllables as determiners and numerals."""

from gumun.korean.rules import Rule
from gumun.teaching.made.draft import Draft, Node
from gumun.teaching.made.stock import MakingRule, Recipe, Stock, is_root
from gumun.teaching.made.styles import is_polite

_ANSWERS = {  # by politeness
    True: "네 네 네 네 네 예 예 아니요 아니요 아뇨 아니오 네네 넵 글쎄요 그럼요",
    False: "응 응 응 어 어 그래 아니 아니 글쎄 오냐",
}
_CRIES = "아 아 아 어 음 음 자 자 자 뭐 뭐 아니 와 오 어머 아이고 아휴 에이 참 헐 흠 저기 그 저 에"
_HESITATIONS = "음 음 음 어 어 어 그 그 저 뭐 뭐 아 에 저기"
_PAUSES = (",", ",", ",", ",", "...", "…")
_COUNTERS = r"^(?:\S+/NNB|(?:사람|시간|가지|달|살|잔|병|장|곳|식구|차례|배|줄|칸|글자)/NNG)"


def _needs_pause(filler: str, following: Node, polite: bool) -> bool:
    """Whether, with no mark after it, it would be read as another word."""
    is_noun = following.upos in ("NOUN", "PROPN", "NUM") or following.has(r"^\S+/N|/ETM$")
    return {
        "그": is_noun,  # 그 사람
        "저": not following.has(r"/IC|^[제저]\S*/NP"),  # 저 사람, 저 오늘 가요
        "저기": following.upos not in ("PRON", "INTJ", "ADV"),  # 저기 있어요
        "네": following.has(_COUNTERS) or not polite,  # 네 사람, 네 가방
        "뭐": following.is_predicate or following.form in ("좀", "안", "못", "더"),  # 뭐 먹어
        "참": following.is_predicate or following.upos == "ADV",  # 참 좋다
        "그래": following.is_predicate,  # 그래 봤자
    }.get(filler, False)


def _put(filler: str, following: Node, head: Node, draft: Draft, stock: Stock, paused: float) -> Node:
    draft.put_before(following, node := Node.of(f"{filler}/IC", "discourse", head))
    if _needs_pause(filler, following, is_polite(draft)) or stock.chance(paused):
        draft.set_off(node, stock.draw.choice(_PAUSES) if filler in _HESITATIONS.split() else ",")
    return node


def _answer(draft: Draft, root: Node, stock: Stock) -> bool:
    paused = 0.6 if draft.stop else 0.1
    answer = _put(stock.one_of(_ANSWERS[is_polite(draft)]), draft.nodes[0], root, draft, stock, paused)
    if stock.chance(0.12):
        _put(stock.one_of("아 아 어 음"), answer, root, draft, stock, paused)
    return draft.stop != "?"


def _open(draft: Draft, root: Node, stock: Stock) -> bool:
    paused = 0.5 if draft.stop else 0.1
    cry = _put(stock.one_of(_CRIES), draft.nodes[0], root, draft, stock, paused)
    if stock.chance(0.15) and (other := stock.one_of("아 어 음 아니")) != cry.form:
        _put(other, cry, root, draft, stock, paused)
    return True


def _hesitate(draft: Draft, word: Node, stock: Stock) -> bool:
    """Between two phrases of a clause, on whose predicate it hangs."""
    following = draft.beside(draft.subtree(word)[-1], 1)
    if not word.head or not following or following.is_mark or following.deprel in ("aux", "fixed", "cop"):
        return False
    if following not in draft.subtree(word.head) or draft.nodes.index(following) > draft.nodes.index(word.head):
        return False
    _put(stock.one_of(_HESITATIONS), following, word.head, draft, stock, 0.25 if draft.stop else 0.05)
    return True


def _is_phrase_of_clause(word: Node) -> bool:
    is_phrase = word.deprel in ("nsubj", "obj", "obl", "advcl") and word.has(r"/(?:J\w+|EC)$")
    return is_phrase and word.head is not None and word.head.is_predicate


def _point(draft: Draft, word: Node, stock: Stock) -> bool:
    if word is not draft.nodes[0] or draft.dependents(word):
        return False
    draft.put_before(word, Node.of(f"{stock.one_of('그 저 저')}/MM", "det", word))
    return True


def _four(draft: Draft, word: Node, stock: Stock) -> bool:
    word.respell("네/MM")
    return True


def _your(draft: Draft, word: Node, stock: Stock) -> bool:
    word.respell("너/NP 의/JKG", "네")
    return not is_polite(draft)


RULES: tuple[MakingRule, ...] = (
    Rule("answer", Recipe(4, _answer), is_root, "아니요 아직 안 왔어요"),
    Rule("opening-filler", Recipe(4, _open), is_root, "자, 이제 출발합시다"),
    Rule("inner-filler", Recipe(4, _hesitate), _is_phrase_of_clause, "서류를 어 내일 보낼게요"),
    Rule(
        "determiner",
        Recipe(1, _point),
        lambda w: w.has(
            r"^(?:사람|건물|집|친구|아이|남자|여자|가게|옷|책|차|영화|가방|산|나무|배우|학생|그림|방|문)/NNG \S+/J"
        ),
        "저 건물이 높아요",
    ),
    Rule("four", Recipe(0.7, _four), lambda w: w.has("^[두세]/MM$"), "네 사람이 왔어요"),
    Rule("your", Recipe(0.7, _your), lambda w: w.has("^[나저그]/NP 의/JKG$"), "네 가방이 무겁네"),
)
