"""Japanese bunsetsu with Korean tags and function words (Kanayama et al. 2014, section 5.1 and Table 6).

Content words are not translated: each is written `*`. Korean morphemes are spelled as `common_morpheme` spells them.
"""

from functools import cache

from gumun.korean.morphemes import LEFT_OUT, Morpheme, read_morphemes
from gumun.korean.tagsets import NOUNS, PARTICLES, PREDICATES, PUNCTUATION, common_tag
from gumun.treebank.sentence import Sentence, Word

# Particles after a noun. The later words of a row are mostly the long units of UD Japanese.
AFTER_NOUN = {
    "が": "이/PCA",
    "を": "을/PCA",
    "の 之 ノ における による に関する に対する ための といった": "의/PAN",
    "に において について に対して に対し にとって": "에/PAD",
    "で にて": "에서/PAD",
    "へ として によって により": "으로/PAD",
    "から": "에서/PAD",
    "より": "부터/PAU",
    "まで": "까지/PAU",
    "と": "과/PAD",
    "は": "은/PAU",
    "も でも": "도/PAU",
    "だけ のみ ばかり": "만/PAU",
    "しか": "밖에/PAU",
    "さえ すら": "조차/PAU",
    "など": "등/NNX",
    "や か または あるいは もしくは 又は ないし ないしは 若しくは 或いは": "이나/PCJ",
    "および 及び かつ 並びに ならびに": "과/PCJ",
    "という": "이/CO 라는/EAN",
}
# Particles after a predicate, where Korean has an ending.
AFTER_PREDICATE = {
    "が けれど けれども ども ものの": "지만/ECS",
    "て で から ので": "어서/ECS",
    "し かつ": "고/ECS",
    "ながら つつ まま": "면서/ECS",
    "ば なら": "면/ECS",
    "たり か または あるいは もしくは や": "거나/ECS",
    "も": "어도/ECS",
    "と": "다/EFN 고/PAD",
    "という": "다는/EAN",
    "ために": "려고/ECS",
}
AUXILIARIES = {
    "いる おる ている ておる てる": "고/ECS 있/VX",
    "ある てある": "어/ECS 있/VX",
    "れる られる": "어/ECS 지/VX",
    "せる させる": "게/ECS 하/VX",
    "ない ぬ ず": "지/ECS 않/VX",
    "たい": "고/ECS 싶/VX",
    "なる": "게/ECS 되/VX",
    "くる てくる": "어/ECS 오/VX",
    "いく ていく": "어/ECS 가/VX",
    "しまう てしまう": "어/ECS 버리/VX",
    "べし べきだ": "어야/ECS 하/VX",
    "た": "",
    "ます": "",
}
BOUND_NOUNS = {"こと もの の 事 物": "것/NNX", "ため 為": "때문/NNX", "とき 時 際": "때/NNX", "うち 中": "중/NNX"}
# The first row whose name ends that of the conjugated form gives the ending. A plain form has none here: see `_ending`.
CONJUGATED_FORMS = (
    ("ダ列基本連用形", "게/ECS"),  # 静かに, 조용하게
    ("連用テ形", "어/ECS"),  # 買って, 사서
    ("連用タリ形", "거나/ECS"),
    ("連用形", "고/ECS"),  # 買い, 사고
    ("条件形", "면/ECS"),
    ("連体形", "은/EAN"),  # 静かな, 조용한
)


def _by_word(table: dict[str, str]) -> dict[str, list[Morpheme]]:
    return {word: read_morphemes(korean) for words, korean in table.items() for word in words.split()}


_AFTER_NOUN, _AFTER_PREDICATE, _AUXILIARIES, _BOUND_NOUNS = map(
    _by_word, (AFTER_NOUN, AFTER_PREDICATE, AUXILIARIES, BOUND_NOUNS)
)
_LISTED = frozenset({"する", *_AFTER_NOUN, *_AFTER_PREDICATE, *_AUXILIARIES, *_BOUND_NOUNS})


def to_korean_morphemes(sentence: Sentence) -> Sentence:
    """The same bunsetsu, forms and heads, analysed as if they were eojeol."""
    units = []
    for word in sentence.words:
        # Only the function words matter, so that most bunsetsu are found in the cache.
        japanese = tuple(m if m.form in _LISTED else Morpheme(LEFT_OUT, m.tag) for m in word.morphemes)
        unit = Word(word.id, word.form, head=word.head, deprel="dep" if word.head else "root", misc=word.misc)
        unit.lemma, unit.xpos = _translate(japanese, word.deprel == "conj", word is sentence.words[-1])
        units.append(unit)
    return Sentence(units, [*sentence.comments, "# language = ja"], place=sentence.place)


@cache
def _translate(japanese: tuple[Morpheme, ...], is_conjunct: bool, is_last: bool) -> tuple[str, str]:
    korean: list[Morpheme] = []
    # The conjugated form of a predicate that still lacks its Korean ending.
    stem: str | None = None
    for lemma, juman, *_ in japanese:
        tag = common_tag(juman) or "NNC"
        if juman.endswith("語幹"):  # 重要拠点, 중요 거점: the bare stem of an adjective is a noun in Korean
            tag = "NNC" if tag == "VJ" else "XSF"
        if stem is not None and tag not in PREDICATES:
            if tag in PARTICLES and lemma in _AFTER_PREDICATE:
                korean += _tense(stem) + _AFTER_PREDICATE[lemma]
                stem = None
                continue
            if tag not in ("ENM", "EFN"):
                korean += _ending(stem, korean[-1].tag, is_conjunct, is_last, tag in PARTICLES)
        korean += _word(lemma, tag, korean[-1].tag if korean else "", is_conjunct)
        stem = juman if tag in PREDICATES and korean else None
    if stem is not None:
        korean += _ending(stem, korean[-1].tag, is_conjunct, is_last, False)
    if is_last and not any(morpheme.tag in PREDICATES for morpheme in korean):
        # 日本の政党。 is 일본의 정당이다: Korean does not leave the copula out.
        korean = [morpheme for morpheme in korean if morpheme.tag != "SFN"] + read_morphemes("이/CO 다/EFN ./SFN")
    korean = korean or [Morpheme(LEFT_OUT, "VX")]
    return "+".join(m.form for m in korean), "+".join(m.tag for m in korean)


def _word(lemma: str, tag: str, previous: str, is_conjunct: bool) -> list[Morpheme]:
    if tag in PARTICLES:
        if lemma == "と" and is_conjunct:  # JUMAN has one と for "and" and "with"; Korean treebanks tag 과 in two ways
            return [Morpheme("과", "PCJ")]
        return _AFTER_NOUN.get(lemma, [Morpheme(LEFT_OUT, tag)])
    if lemma == "する" and (previous in NOUNS or previous == "XSF"):
        return read_morphemes("하/XSV")
    if tag == "VX" and lemma in _AUXILIARIES:
        return _AUXILIARIES[lemma]
    if tag in NOUNS and lemma in _BOUND_NOUNS:
        return _BOUND_NOUNS[lemma]
    if tag == "SCM" and previous not in NOUNS | {"XSF", "SRQ"}:
        # Japanese sets a comma after most topics and clauses, and Korean after few.
        return []
    return [Morpheme("이" if tag == "CO" else "," if tag == "SCM" else "." if tag in PUNCTUATION else LEFT_OUT, tag)]


def _tense(juman: str) -> list[Morpheme]:
    return read_morphemes("었/EPF") if juman.endswith("タ形") else []


def _ending(juman: str, stem_tag: str, is_conjunct: bool, is_last: bool, before_particle: bool) -> list[Morpheme]:
    """Japanese has one plain form where Korean has a final, an adnominal and a nominal ending."""
    if is_last:
        return _tense(juman) + read_morphemes("다/EFN")
    for form, ending in CONJUGATED_FORMS:
        if juman.endswith(form):
            if ending.endswith("ECS") and is_conjunct and "タリ" not in form:
                return read_morphemes("고/ECS")
            return read_morphemes("게/ECS" if ending == "고/ECS" and stem_tag == "VJ" else ending)
    if before_particle:
        return read_morphemes("기/ENM")
    return read_morphemes("은/EAN" if juman.endswith("タ形") or stem_tag in ("VJ", "XSJ", "CO", "EPF") else "는/EAN")
