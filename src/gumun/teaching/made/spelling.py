"""Spaces that are left out, and words that are spelled as they sound."""

from gumun.korean.hangul import is_syllable
from gumun.korean.rules import Rule
from gumun.teaching.made.draft import Draft, Node, coda_of
from gumun.teaching.made.particles import contract
from gumun.teaching.made.stock import MakingRule, Recipe, Stock
from gumun.teaching.made.styles import inflect
from gumun.teaching.made.typos import aspirated, linked, yeo_for_wieo

_STEMS_IN_WI = r"^\S*(?:바뀌|사귀|할퀴)/VV"
# Few trees have these verbs, so they also take the place of others with like arguments.
_IN_WI = {"만나": "사귀", "헤어지": "사귀", "긁": "할퀴"} | dict.fromkeys(["변하", "늘", "끝나", "생기"], "바뀌")


def _run_on(draft: Draft, word: Node, stock: Stock) -> bool:
    following = draft.beside(word, 1)
    if following is None or not is_syllable(following.form[0]) or following.deprel in ("aux", "compound"):
        return False
    # 찾아가다 and 못하다 are one word for most writers.
    word.space_after = following.is_predicate and word.has(r" 어다?/EC$|^[안못잘]/MAG$")
    return not word.space_after


def _join_bound_noun(draft: Draft, word: Node, stock: Stock) -> bool:
    """They stay two words, as in every text that the model is taught."""
    before = draft.beside(word, -1)
    if before is None or not before.has("/ETM$"):
        return False
    if stock.chance(0.85):
        contract(draft, word, stock)
    if before.has(" ㄹ/ETM$") and word.form[0] == "거" and stock.chance(0.2):
        word.form = f"꺼{word.form[1:]}"
    before.space_after = False
    return True


def _the_one_that_is(draft: Draft, word: Node, stock: Stock) -> bool:
    """무거운 짐은 → 무거운건"""
    before = draft.beside(word, -1)
    if before is None or before.head is not word or not before.has(" [ㄴ는]/ETM$") or before.deprel == "acl":
        return False
    word.respell(f"것/NNB {word.line.split()[-1]}")
    before.deprel = "amod" if before.deprel == "amod" else "acl"
    return len(draft.dependents(word)) == 1 and _join_bound_noun(draft, word, stock)


def _sounded(word: Node, stock: Stock) -> bool:
    """Not where that gives another word: 말이 and 마리."""
    if not all(map(is_syllable, word.form)) or word.upos == "PROPN":
        return False
    form = linked(aspirated(word.form) if word.has("/E") else word.form)
    if form == word.form or form in stock.real_words:
        return False
    word.form = form
    return True


def _by_sound(draft: Draft, word: Node, stock: Stock) -> bool:
    if not _sounded(word, stock):
        return False
    for other in draft.nodes:
        if other is not word and other.has("/[EJ]|/MAG") and stock.chance(0.4):
            _sounded(other, stock)
    return True


def _has_closed_stem(word: Node) -> bool:
    return word.has(r"^\S+/V[VA](?: \S+/EP)* \S+/E\w+$") and coda_of(word.stem) not in ("", "ㄹ")


def _stem_by_sound(draft: Draft, word: Node, stock: Stock) -> bool:
    """Before a vowel, the stem gives up its last consonant."""
    if word is draft.nodes[-1] and not inflect(word, stock.one_of("어요 어요 어")):
        return False
    is_hidden = not linked(aspirated(word.form)).startswith(word.stem)
    return is_hidden and stock.takes_more(word.stem) and _by_sound(draft, word, stock)


def _yeo(draft: Draft, word: Node, stock: Stock) -> bool:
    if word.stem in _IN_WI:
        word.respell(_IN_WI[word.stem] + word.line.removeprefix(word.stem))
    if word is draft.nodes[-1] and word.has(rf"{_STEMS_IN_WI}(?: 었/EP)? \S+/EF$"):
        word.respell(f"{word.stem}/VV{' 었/EP' * stock.chance(0.7)} 어/EF")
        inflect(word, stock.one_of("어 어요 어요 다 네 ㅂ니다 네요 지" if word.has("/EP") else "어 어요"))
    elif word.deprel == "advcl" and word.has(rf"{_STEMS_IN_WI} \S+/EC$") and not draft.dependents(word, "aux"):
        word.respell(f"{word.stem}/VV {stock.draw.choice(['어서', '어서', '어도', '었/EP 는데'])}/EC")
    before, word.form = word.form, yeo_for_wieo(word.form)
    return word.form != before


RULES: tuple[MakingRule, ...] = (
    Rule("missing-space", Recipe(3, _run_on, spoken=False), lambda w: w.has(r"/(?:J\w+|MAG|ETM)$"), "비가많이 왔다"),
    Rule(
        "missing-space-after-clause", Recipe(2, _run_on, spoken=False), lambda w: w.has("/EC$"), "일어나서창문을 열었다"
    ),
    Rule("joined-bound-noun", Recipe(4, _join_bound_noun), lambda w: w.has(r"^(?:\S+/NNB|때/NNG)"), "갈수 있을거야"),
    Rule(
        "joined-geot",
        Recipe(2.5, _the_one_that_is),
        lambda w: w.deprel in ("nsubj", "obj") and w.has(r"^\S+/NNG (?:[은는]/JX|\S/JK[SO])$"),
        "뜨거운걸 마셨어",
    ),
    Rule("predicate-by-sound", Recipe(6, _by_sound), lambda w: w.has("/E[FC]$"), "문을 다다써요"),
    Rule("stem-by-sound", Recipe(5, _stem_by_sound), _has_closed_stem, "방이 널버요"),
    Rule("noun-by-sound", Recipe(3.5, _by_sound), lambda w: w.has(r"^\S+/NN[GB] (?:들/XSN )?\S+/J\w+$"), "시가니 없어"),
    Rule(
        "yeo-for-wieo",
        Recipe(1.5, _yeo),
        lambda w: w.has(_STEMS_IN_WI) or (w.stem in _IN_WI and w.has(r"^\S+/VV")),
        "날짜가 바꼈대",
    ),
)
