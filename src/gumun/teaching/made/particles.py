"""What talk does to particles: it drops them, contracts them, and has some of its own."""

import re

from gumun.conversion.unified.labels.conventions import POSTPOSITIONAL_VERBS
from gumun.korean.conjugation import BEFORE_GA
from gumun.korean.rules import Rule
from gumun.teaching.made.draft import Draft, Node
from gumun.teaching.made.stock import MakingRule, Recipe, Stock, is_root
from gumun.teaching.made.styles import is_polite

_PAST_TIMES, _FUTURE_TIMES = "어제 오늘 어젯밤 그저께 작년 지난주 엊그제", "내일 낼 낼 낼 오늘 모레 담주 내년"
TIME_NOUNS = frozenset(f"{_PAST_TIMES} {_FUTURE_TIMES} 지금 요즘 아침 저녁 오전 오후 주말 밤 새벽 올해".split())
_BARE = {shape: pronoun for pronoun, shape in BEFORE_GA.items()} | {"것": "거", "무엇": "뭐", "니": "너"}
_BARE |= {f"{place}것": f"{place}거" for place in "이그저"}
_VERBS_OF_PUTTING = (
    "넣|놓|두|붙이|쓰|적|바르|담|담그|올리|올려놓|걸|싣|뿌리|섞|버리|꽂|대|붓|심|그리|찍|맡기|옮기|저장|보관"
)
# The morphemes of a full word, and the form and the morphemes of each of its contractions.
_CONTRACTIONS: dict[str, list[tuple[str, str]]] = {
    r"([이그저]?)것/(NNB|NP) 은/JX": [(r"\1건", r"\1거/\2 ㄴ/JX"), (r"\1거는", r"\1거/\2 는/JX")],
    r"([이그저]?)것/(NNB|NP) 을/JKO": [(r"\1걸", r"\1거/\2 ㄹ/JKO"), (r"\1거를", r"\1거/\2 를/JKO")],
    r"([이그저]?)것/(NNB|NP) 이/(JK[SC])": [(r"\1게", r"\1것/\2 이/\3")],
    r"([이그저]?)것/(NNB|NP) 도/JX": [(r"\1거도", r"\1거/\2 도/JX")],
    r"([이그저]?)거/(NNB|NP) ㄴ/JX": [(r"\1거는", r"\1거/\2 는/JX")],
    r"무엇/NP 을/JKO": [("뭘", "뭐/NP ㄹ/JKO")],
    r"나/NP 는/JX": [("난", "나/NP ㄴ/JX")],
    r"너/NP 는/JX": [("넌", "너/NP ㄴ/JX")],
    r"저/NP 는/JX": [("전", "저/NP ㄴ/JX")],
    r"우리/NP 는/JX": [("우린", "우리/NP ㄴ/JX")],
    r"나/NP 를/JKO": [("날", "나/NP ㄹ/JKO")],
    r"너/NP 를/JKO": [("널", "너/NP ㄹ/JKO")],
    r"(\S+)/NNG 에/JKB 는/JX": [(r"\1엔", r"\1/NNG 에/JKB ㄴ/JX")],
    r"(\S+)/NNG 에서/JKB 는/JX": [(r"\1에선", r"\1/NNG 에서/JKB ㄴ/JX")],
    r"내일/NNG": [("낼", "낼/NNG")],
    r"내일/NNG (은|도|까지|부터)/JX": [(r"낼\1", r"낼/NNG \1/JX")],
}
_ANY_CONTRACTION = re.compile("|".join(_CONTRACTIONS))


def _drop(draft: Draft, word: Node, stock: Stock) -> bool:
    """Not before another noun, with which it would make a compound: 학생 식당에 갔다."""
    following, (*stem, _) = draft.beside(word, 1), word.line.split()
    if following is None or following.is_mark or not word.head or not word.head.is_predicate:
        return False
    # Talk keeps the particle of a noun that is far from its verb, or in a clause that modifies a noun.
    is_near = draft.nodes.index(word.head) - draft.nodes.index(word) <= (1 if word.head.has("/ETM$") else 3)
    if word.head.stem in POSTPOSITIONAL_VERBS or not (is_near or word.upos == "PRON"):
        return False
    is_noun = following.has(r"^\S+/(?:NN|S[LN]|XPN)") and not following.has("/XS[VA]")
    if is_noun and following.stem not in TIME_NOUNS and word.upos != "PRON" and word.stem not in ("것", "거"):
        return False
    if len(stem) == 1 and word.has(r"^\S+/(?:NP|NNB)"):
        stem = [f"{_BARE.get(word.stem, word.stem)}/{stem[0].partition('/')[2]}"]
    word.respell(" ".join(stem))
    if word.deprel == "obj" and following is word.head and not word.head.has("/ETM$|었/EP") and stock.chance(0.25):
        draft.put_after(word, Node.of("좀/MAG", "advmod", word.head))
    return True


def _has_particle(word: Node, deprel: str, particle: str) -> bool:
    """Bare, 그 and 이 are determiners, and 수 or 바 is no longer a word."""
    if word.deprel != deprel or word.has(r"^(?:[그이]|누구?|그대)/NP|^(?!것|거)\S+/NNB"):
        return False
    return word.has(rf"^(?:\S+/(?:NN[GPB]|NP|XSN|XPN) )+(?:{particle})$")


def _is_goal_or_time(word: Node) -> bool:
    is_goal = (
        word.head is not None and word.head.has("^(?:가|오|다니|들르|다녀오)/VV") and word.has(r"\S\S/NN[GP] 에/|^집/")
    )
    return (
        is_goal or word.stem in ("오전", "오후", "저녁", "주말", "새벽", "작년", "내년", "지난주")
    ) and _has_particle(word, "obl", "에/JKB")


def _speaker(draft: Draft, word: Node, stock: Stock) -> bool:
    if word is not draft.nodes[0] or draft.nodes[1].is_mark:
        return False
    is_asked = draft.stop == "?"
    word.respell(f"{'저' if is_polite(draft) else '너' if is_asked else '나'}/NP")
    if stock.chance(0.4) and word.head and word.head.upos == "VERB":
        _say_when(draft, word.head, stock)
    return not draft.nodes[-1].has("시/EP")


def _add_speaker(draft: Draft, root: Node, stock: Stock) -> bool:
    if any(node.deprel.startswith(("nsubj", "csubj")) or node.has("/JKS|/NP|/MAJ") for node in draft.nodes):
        return False
    is_own = draft.nodes[-1].has(r"ㄹ게요?/EF$|(?:었/EP|싶/VX) (?:어요?|ㅂ니다|거든요?)/EF$")
    if not is_own or not draft.dependents(root, "obj") or draft.stop == "?":
        return False
    draft.nodes.insert(0, speaker := Node.of("나/NP", "nsubj", root))
    return _speaker(draft, speaker, stock)


def _say_when(draft: Draft, verb: Node, stock: Stock) -> bool:
    if any(node.stem in TIME_NOUNS or node.has("/SN") for node in draft.nodes) or draft.dependents(
        verb, "conj", "advcl"
    ):
        return False
    last, first = draft.nodes[-1], draft.nodes[0]
    if verb is not draft.root or verb.has("/VCP") or not last.has(r"었/EP| ㄹ[게까래]요?/EF$| (?:자|ㅂ시다)/EF$"):
        return False
    time = Node.of(f"{stock.one_of(_PAST_TIMES if last.has('었/EP') else _FUTURE_TIMES)}/NNG", "obl", verb)
    if first.head is verb and (first.deprel == "nsubj" or first.has("/MAJ")) and not draft.nodes[1].is_mark:
        draft.put_after(first, time)
    elif first.upos != "NOUN" or time.form in ("어제", "오늘", "내일", "낼"):  # but 작년 성적이
        draft.put_before(first, time)
    return time in draft.nodes


def contract(draft: Draft, word: Node, stock: Stock) -> bool:
    for pattern, shapes in _CONTRACTIONS.items():
        if found := re.fullmatch(pattern, word.line):
            form, line = map(found.expand, stock.draw.choice(shapes))
            word.respell(line, form)
            return True
    return False


def _and(noun: str, stock: Stock) -> str:
    return "이랑" if noun in stock.action_nouns else stock.one_of("하고 하고 이랑")


def _spoken_and(draft: Draft, word: Node, stock: Stock) -> bool:
    stem, _, particle = word.line.rpartition(" ")
    word.respell(f"{stem} {_and(word.stem, stock)}/{particle.partition('/')[2]}")
    return True


def _second_object(draft: Draft, word: Node, stock: Stock) -> bool:
    """Another object of the same verb comes before it, and so heads the two."""
    if word.head is None or word.head.stem in ("하", *POSTPOSITIONAL_VERBS):
        return False
    other = stock.draw.choice(stock.objects.get(word.head.stem, [word.stem]))
    if other == word.stem or draft.dependents(word):
        return False
    first = Node.of(f"{other}/NNG {_and(other, stock)}/JC", "obj", word.head)
    draft.put_before(word, first)
    if stock.chance(0.5):
        _drop(draft, word, stock)
    word.head, word.deprel = first, "conj"
    return True


def _onto(draft: Draft, word: Node, stock: Stock) -> bool:
    word.respell(f"{word.line.rpartition(' ')[0]} {stock.one_of('에다가 에다가 에다')}/JKB")
    return True


def _is_where_it_is_put(word: Node) -> bool:
    is_put = word.deprel == "obl" and word.head is not None and word.head.has(f"^(?:{_VERBS_OF_PUTTING})/(?:VV|NNG 하)")
    return is_put and word.has("/NNG 에/JKB$") and word.stem not in TIME_NOUNS


# Any sentence of talk may get these too.
COMMON: tuple[MakingRule, ...] = (
    Rule("bare-subject", Recipe(5, _drop), lambda w: _has_particle(w, "nsubj", "[이가]/JKS"), "버스 벌써 떠났어"),
    Rule("bare-object", Recipe(6, _drop), lambda w: _has_particle(w, "obj", "[을를]/JKO"), "창문 좀 열어 줘"),
    Rule("contraction", Recipe(4, contract), lambda w: _ANY_CONTRACTION.fullmatch(w.line), "난 매운 건 싫어"),
)
RULES: tuple[MakingRule, ...] = (
    *COMMON,
    Rule("bare-goal-or-time", Recipe(1.5, _drop), _is_goal_or_time, "병원 갔다 왔어"),
    Rule(
        "bare-speaker",
        Recipe(2, _speaker),
        lambda w: w.deprel in ("nsubj", "nsubj:outer") and w.has(r"^(?:[나내저제그]|그녀)/NP [가는ㄴ]/J\w+$"),
        "저 어제 이사했어요",
    ),
    Rule("added-speaker", Recipe(1.5, _add_speaker), is_root, "나 표를 예매했어"),
    Rule("bare-time", Recipe(1.5, _say_when), lambda w: is_root(w) and w.upos == "VERB", "낼 영화를 보자"),
    Rule(
        "spoken-and", Recipe(1.5, _spoken_and), lambda w: w.has(r"/(?:N\w+|XSN) [와과]/J(?:C|KB)$"), "동생이랑 싸웠어"
    ),
    Rule(
        "two-objects",
        Recipe(2, _second_object),
        lambda w: w.deprel == "obj" and w.has(r"^\S\S+/NNG [을를]/JKO$"),
        "우유하고 빵 좀 사 와",
    ),
    Rule("edaga", Recipe(1, _onto), _is_where_it_is_put, "벽에다가 붙였어요"),
)
