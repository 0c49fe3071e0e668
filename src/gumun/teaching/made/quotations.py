"""A final ending that ends no sentence, since its words are quoted without marks."""

from gumun.korean.rules import Rule
from gumun.teaching.made.draft import Draft, Node, phrase
from gumun.teaching.made.stock import MakingRule, Recipe, Stock, is_root
from gumun.teaching.made.styles import inflect, is_plain, is_statement

_LONGEST_QUOTATION, _LONGEST_SEQUEL = 4, 6
# These take 다 where a verb takes ㄴ다.
_STATE = r"(?:[었겠]/EP|/VA|/VC[PN]|/XSA) \S+$"
_GREETINGS = (
    "안녕/NNG+하/XSA+시/EP+어요/EF 감사/NNG+하/XSV+ㅂ니다/EF 고맙/VA+ㅂ니다/EF 죄송하/VA+ㅂ니다/EF "
    "미안/NNG+하/XSA+ㅂ니다/EF 반갑/VA+ㅂ니다/EF 수고/NNG+하/XSV+시/EP+었/EP+ㅂ니다/EF 괜찮/VA+어요/EF "
    "다녀오/VV+겠/EP+ㅂ니다/EF 알/VV+었/EP+어요/EF 사랑/NNG+하/XSV+어/EF 축하/NNG+하/XSV+ㅂ니다/EF "
    "모르/VV+겠/EP+ㅂ니다/EF 실례/NNG+하/XSV+ㅂ니다/EF 고맙/VA+어요/EF"
)
_THOUGHTS = (
    "아니/VCN+다/EF 되/VV+었/EP+다/EF 큰일/NNG+이/VCP+다/EF 기회/NNG+이/VCP+다/EF 그거/NP+이/VCP+다/EF "
    "이때/NNG+이/VCP+다/EF 여기/NP+이/VCP+다/EF 늦/VV+었/EP+다/EF 괜찮/VA+겠/EP+다/EF 꿈/NNG+이/VCP+ㄴ가/EF "
    "다행/NNG+이/VCP+다/EF"
)
# What follows 하고, without its tense and ending.
_DEEDS = (
    *(f"{verb}/VV" for verb in ["웃", "외치", "나가", "돌아서", "속삭이", "중얼거리", "소리치", "일어나", "넘어가"]),
    *(f"{noun}/NNG+하/XSV" for noun in ["말", "대답", "생각", "인사"]),
    "고개/NNG+를/JKO:obj 숙이/VV",
    "손/NNG+을/JKO:obj 흔들/VV",
    "문/NNG+을/JKO:obj 닫/VV",
    "자리/NNG+에/JKB:obl 앉/VV",
    "문자/NNG+를/JKO:obj 보내/VV",
    "말/NNG+을/JKO:obj 건네/VV",
    "한숨/NNG+을/JKO:obj 쉬/VV",
    "그냥/MAG:advmod 나오/VV",
)
_SAYING = (
    "하/VV+는데 하/VV+는데 하/VV+면서 하/VV+길래 하/VV+니까 하/VV+어서 하/VV+더니 하/VV+었/EP+더니 하/VV+었/EP+는데 "
    "하/VV+며"
)
# The noun that the quotation is the content of, its label, and the rest of its clause.
_WORDS_SAID = (
    ("이/JKS", "nsubj", "그렇/VA+게/EC:advmod 어렵/VA"),
    ("이/JKS", "nsubj", "정말/MAG:advmod 고맙/VA"),
    ("이/JKS", "nsubj", "안/MAG:advmod 나오/VV"),
    ("이/JKS", "nsubj", "마음/NNG+을/JKO:obj 움직이/VV"),
    ("을/JKO", "obj", "못/MAG:advmod 듣/VV"),
    ("을/JKO", "obj", "남기/VV"),
    ("도/JX", "nsubj", "없/VA"),
    ("에/JKB", "obl", "기분/NNG+이/JKS:nsubj 풀리/VV"),
    ("에/JKB", "obl", "눈물/NNG+이/JKS:nsubj 나/VV"),
)


def _quoted(draft: Draft, stock: Stock, set_phrases: str) -> Node | None:
    """The head of what is said: the host if it is short, or at times a set phrase in its place."""
    if stock.chance(0.3):
        draft.nodes = phrase(stock.one_of(set_phrases), "root")
    is_short = len(draft.nodes) <= _LONGEST_QUOTATION and not draft.dependents(draft.root, "conj", "cc")
    is_verb_in_eohada = draft.nodes[-1].has(r"/(?:VA|XSA) 어/EF$")  # 미안해 하고
    return draft.root if is_short and not is_verb_in_eohada else None


def _told(clause: str, deprel: str, head: Node | None, stock: Stock) -> list[Node]:
    return phrase(f"{clause}+었/EP+{stock.one_of('다 다 어요 ㅂ니다 어')}/EF", deprel, head)


def _go_on(draft: Draft, clause: Node, stock: Stock) -> bool:
    """Another host becomes the main clause."""
    sequel = stock.another_host(
        lambda h: len(h.nodes) <= _LONGEST_SEQUEL and is_statement(h) and h.nodes[0].upos != "CCONJ"
    )
    if sequel is None or sequel.nodes[0].has("/MAJ"):
        return False
    clause.head, clause.deprel = sequel.root, "advcl"
    draft.nodes, draft.stop = draft.nodes + sequel.nodes, sequel.stop
    return True


def _say_and_do(draft: Draft, root: Node, stock: Stock) -> bool:
    if (said := _quoted(draft, stock, _GREETINGS)) is None:
        return False
    saying = Node.of("하/VV 고/EC", "root")
    said.head, said.deprel = saying, "ccomp"
    draft.nodes += [saying, *_told(stock.draw.choice(_DEEDS), "conj", saying, stock)]
    draft.stop = "." if stock.chance(0.8) else ""
    return True


def _say_while(draft: Draft, root: Node, stock: Stock) -> bool:
    if (said := _quoted(draft, stock, _GREETINGS)) is None:
        return False
    if draft.nodes[-1].has(_STATE) and is_statement(draft) and stock.chance(0.6):
        inflect(draft.nodes[-1], "다")
    draft.nodes[-1].space_after = not (is_plain(draft) and stock.chance(0.5))
    (saying,) = phrase(f"{stock.one_of(_SAYING)}/EC", "advcl")
    said.head, said.deprel = saying, "ccomp"
    draft.nodes.append(saying)
    return _go_on(draft, saying, stock)


def _think(draft: Draft, root: Node, stock: Stock) -> bool:
    if not is_statement(draft) or (thought := _quoted(draft, stock, _THOUGHTS)) is None:
        return False
    last = draft.nodes[-1]
    if not is_plain(draft) and not last.has("ㄴ가/EF"):
        ending = stock.one_of("다 다 ㄹ까" if last.has(_STATE) else "나 ㄹ까")
        if not inflect(last, ending):
            return False
    (seeming,) = phrase(f"싶/VX+{stock.one_of('어서 어서 어서 어 었/EP+는데 면')}/EC", "aux", thought)
    seeming.upos = "AUX"
    draft.nodes.append(seeming)
    return _go_on(draft, thought, stock)


def _words_said(draft: Draft, root: Node, stock: Stock) -> bool:
    if (said := _quoted(draft, stock, _GREETINGS)) is None or len(draft.nodes) > 2:
        return False
    particle, deprel, clause = stock.draw.choice(_WORDS_SAID)
    rest = _told(clause, "root", None, stock)
    noun = Node.of(f"{stock.one_of('한마디 한마디 소리')}/NNG {particle}", deprel, rest[-1])
    said.head, said.deprel = noun, "acl"
    draft.nodes, draft.stop = [*draft.nodes, noun, *rest], "."
    return True


RULES: tuple[MakingRule, ...] = (
    Rule("quoted-before-hago", Recipe(2, _say_and_do), is_root, "다녀오겠습니다 하고 문을 닫았다"),
    Rule("quoted-before-hada", Recipe(2, _say_while, spoken=False), is_root, "길이 막힌다하길래 전철을 탔다"),
    Rule("thought-before-sipda", Recipe(1.5, _think, spoken=False), is_root, "늦었다 싶어서 뛰었어요"),
    Rule("quoted-before-noun", Recipe(0.6, _words_said), is_root, "고마워요 한마디에 기분이 풀렸다"),
)
