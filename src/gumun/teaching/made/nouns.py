"""Nouns that are easily cut in the wrong place, put where a known tree has another noun."""

from gumun.korean.allomorphs import after_consonant, after_vowel
from gumun.korean.hangul import join_syllable, split_syllable
from gumun.korean.rules import Rule
from gumun.teaching.made.draft import Draft, Node, coda_of, mark
from gumun.teaching.made.stock import MakingRule, Recipe, Stock

_LIKE_PARTICLES = {"로": "JKB", "과": "JC", "와": "JC", "가": "JKS", "이": "JKS", "을": "JKO", "은": "JX"}
_LIKE_ANY_PARTICLE = (*_LIKE_PARTICLES, *"의도만나야서")
# Nouns of one syllable that are also particles or endings: 은 "silver", 도 "the way", 을 "the second party".
_SYLLABLES = "은 은 이 이 도 도 을 을 과 가 의 만 로 요 서 고 면 게 자 기 음 인 일 난 님 갑 금 물 꿈 정"
_QUOTES = ("''", "''", "‘’", "‘’", '""', "“”")
_AFTER_SAI_SIOT = "값 값 길 길 국 국 집 빛 가루 속 소리 날 물"


def _ends_like_particle(noun: str) -> bool:
    return noun.endswith(_LIKE_ANY_PARTICLE)


def _ends_like_misfit(noun: str) -> bool:
    """The particle would have its other shape there: 등산으로 beside 등산로, 치와 beside 치과."""
    last, coda = noun[-1], coda_of(noun[:-1])
    if (tag := _LIKE_PARTICLES.get(last)) is None:
        return False
    is_open = not coda or (coda == "ㄹ" and last == "로")
    return (after_vowel if is_open else after_consonant)(last, tag) != last


def _has_sai_siot(noun: str) -> bool:
    return any(coda_of(syllable) == "ㅅ" for syllable in noun[:-1])


def _is_short_and_open(noun: str) -> bool:
    return len(noun) == 2 and not coda_of(noun)


def _is_short_and_closed(noun: str) -> bool:
    return len(noun) == 2 and coda_of(noun) not in ("", "ㄹ")


def _replace(word: Node, noun: str) -> bool:
    if noun:
        word.respell(" ".join([f"{noun}/NNG", *word.line.split()[1:]]))
    return bool(noun)


def _lookalike(stock: Stock) -> str:
    """Some are coined, since 로 "road" and 과 "department" make new nouns freely: 진입로, 인사과."""
    if stock.chance(0.25):
        fits, suffix = (_is_short_and_closed, "로") if stock.chance(0.7) else (_is_short_and_open, "과")
        return (noun := stock.noun_that(fits)) and noun + suffix
    noun = stock.noun_that(_ends_like_misfit if stock.chance(0.4) else _ends_like_particle)
    return "" if noun in stock.with_particles else noun  # 최고가 is mostly 최고+가


def _put_lookalike(draft: Draft, word: Node, stock: Stock) -> bool:
    return _replace(word, _lookalike(stock))


def _put_modifier(draft: Draft, word: Node, stock: Stock) -> bool:
    if draft.dependents(word, "compound", "nummod", "det", "acl") or not (noun := _lookalike(stock)):
        return False
    draft.put_before(word, Node.of(f"{noun}/NNG", "compound", word))
    return True


def _put_before_particle(draft: Draft, word: Node, stock: Stock) -> bool:
    noun = stock.noun_that(bool)
    return _replace(word, noun) and word.form not in stock.real_words


def _put_sai_siot(draft: Draft, word: Node, stock: Stock) -> bool:
    if stock.chance(0.25) and (noun := stock.noun_that(_is_short_and_open)):
        onset, vowel, _ = split_syllable(noun[-1])
        return _replace(word, noun[0] + join_syllable(onset, vowel, "ㅅ") + stock.one_of(_AFTER_SAI_SIOT))
    return _replace(word, stock.noun_that(_has_sai_siot))


def _quote(draft: Draft, word: Node, stock: Stock) -> bool:
    _replace(word, syllable := stock.one_of(_SYLLABLES))
    particles = Node.of(word.line.partition(" ")[2], "case", word, word.form.removeprefix(syllable))
    opening, closing = (mark(form, word) for form in stock.draw.choice(_QUOTES))
    particles.space_after = word.space_after
    word.respell(f"{syllable}/NNG")
    opening.space_after = word.space_after = closing.space_after = False
    draft.put_before(word, opening)
    draft.put_after(word, closing, particles)
    return True


def _is_argument(word: Node) -> bool:
    is_role = word.deprel in ("nsubj", "obj", "obl", "nmod:poss")
    return is_role and word.has(r"^\S\S+/NNG(?: [가-힣]+/J\w+)+$")


def _is_modifier_or_argument(word: Node) -> bool:
    return (word.deprel == "compound" and word.has(r"^\S\S+/NNG$")) or _is_argument(word)


RULES: tuple[MakingRule, ...] = (
    Rule("like-a-particle", Recipe(2, _put_lookalike, spoken=False), _is_modifier_or_argument, "진입로가 막혔다"),
    Rule("like-a-particle-in-compound", Recipe(3, _put_modifier, spoken=False), _is_argument, "등산로 정비를 마쳤다"),
    Rule(
        "real-particle",
        Recipe(2, _put_before_particle, spoken=False),
        lambda w: _is_argument(w) and w.form.endswith(_LIKE_ANY_PARTICLE),
        "돛단배로 강을 건넜다",
    ),
    Rule("sai-siot", Recipe(2.5, _put_sai_siot, spoken=False), _is_modifier_or_argument, "나뭇가지가 부러졌다"),
    Rule("quoted-syllable", Recipe(2, _quote, spoken=False), _is_argument, "‘과’를 옮겼다"),
)
