"""Japanese trees over bunsetsu, from KNP files and from UD files that mark bunsetsu.

Each bunsetsu becomes one word. A morpheme's tag is its JUMAN part of speech, subclass and conjugated form, joined with
`-`: `助詞-格助詞`, `動詞-タ形`. A conjunct has the relation `conj`, and any other dependent `dep`. Heads are given as
annotated, and in a few published sentences they form no tree: see `is_head_final`.
"""

from collections.abc import Iterable, Iterator

import rhoknp

from gumun.errors import InputError, Place
from gumun.korean.tagsets import common_tag
from gumun.treebank.morphemes import Morpheme
from gumun.treebank.notation.blocks import OpenBlock
from gumun.treebank.sentence import Sentence, Word

# UniDic's parts of speech, where JUMAN names them otherwise. The longest match counts.
_UNIDIC = {
    "名詞": "名詞-普通名詞",
    "名詞-固有名詞": "名詞-固有名詞",
    "名詞-数詞": "名詞-数詞",
    "代名詞": "指示詞",
    "動詞": "動詞",
    "形容詞": "形容詞",
    "形状詞": "形容詞",
    "形状詞-助動詞語幹": "助動詞",
    "助動詞": "助動詞",
    "助詞": "助詞-副助詞",
    "助詞-格助詞": "助詞-格助詞",
    "助詞-接続助詞": "助詞-接続助詞",
    "助詞-終助詞": "助詞-終助詞",
    "助詞-準体助詞": "名詞-形式名詞",
    "記号": "名詞-普通名詞",
    "補助記号": "特殊-記号",
    "補助記号-句点": "特殊-句点",
    "補助記号-読点": "特殊-読点",
    "補助記号-括弧開": "特殊-括弧始",
    "補助記号-括弧閉": "特殊-括弧終",
}
_UNIDIC_COPULAS = frozenset({"だ", "です", "である", "でもある"})
# UD Japanese does not name the conjugated form, but the last kana tells it.
_FORM_BY_LAST_KANA = (("ただ", "タ形"), ("うくぐすつぬぶむるいんな", "基本形"), ("に", "ダ列基本連用形"))


def is_head_final(sentence: Sentence) -> bool:
    """Whether the last word is the root, and each other one has a later word as its head."""
    words = sentence.words
    return words[-1].head == 0 and all(word.id < (word.head or 0) <= len(words) for word in words[:-1])


def parse_knp(lines: Iterable[str], source: str) -> Iterator[Sentence]:
    block = OpenBlock(source, "is an EOS missing?")
    for number, line in enumerate(lines, 1):
        if line.strip():
            block.add(number, line.rstrip(" \t"))
        if line.strip() == "EOS":
            rows = block.take()
            yield _knp_sentence([row for _, row in rows], Place(source, rows[0][0]))
    if block.lines:
        raise InputError(Place(source, block.lines[0][0]), "this sentence does not end with EOS")


def _knp_sentence(block: list[str], place: Place) -> Sentence:
    try:
        parsed = rhoknp.Sentence.from_knp("\n".join(block), post_init=False)
        phrases = parsed.phrases
    except (ValueError, AssertionError, AttributeError, IndexError) as error:
        raise InputError(place, f"this sentence is not in KNP format: {error}") from None
    words = []
    for number, phrase in enumerate(phrases, 1):
        if phrase.parent_index is None or not phrase.morphemes:
            raise InputError(place, f"bunsetsu {number} needs a head and morphemes")
        # EUC-JP passes for CP949, and shows only in tags that make no sense.
        if unknown := [m.pos for m in phrase.morphemes if common_tag(m.pos) is None]:
            raise InputError(place, f"{unknown[0]} is no JUMAN part of speech; is the file saved as UTF-8?")
        morphemes = [
            Morpheme(m.lemma, "-".join(level for level in (m.pos, m.subpos, m.conjform) if level != "*"))
            for m in phrase.morphemes
        ]
        is_conjunct = phrase.dep_type is not None and phrase.dep_type.value in "PI"
        words.append(_bunsetsu(number, phrase.text, morphemes, phrase.parent_index + 1, is_conjunct))
    if not words:
        raise InputError(place, "this sentence has no bunsetsu")
    return Sentence(words, [f"# sent_id = {parsed.sid}"], place=place)


def group_bunsetsu(sentence: Sentence) -> Sentence:
    """The bunsetsu tree of a UD Japanese sentence."""
    groups: list[list[Word]] = []
    number_of = {0: 0}
    for word in sentence.words:
        label = word.get_misc("BunsetuBILabel")
        if label is None or word.head is None:
            raise InputError(sentence.place, f"word {word.id} needs a HEAD, and BunsetuBILabel in MISC")
        if label == "B" or not groups:
            groups.append([])
        groups[-1].append(word)
        number_of[word.id] = len(groups)
    words = []
    for number, group in enumerate(groups, 1):
        head = max(number_of[word.head or 0] for word in group)
        form = "".join(word.form for word in group)
        words.append(_bunsetsu(number, form, list(map(_juman_morpheme, group)), head * (head != number), False))
    return Sentence(words, [f"# sent_id = {sentence.sent_id}"], place=sentence.place)


def _juman_morpheme(word: Word) -> Morpheme:
    levels = word.xpos.split("-")
    tag = _UNIDIC.get("-".join(levels[:2])) or _UNIDIC.get(levels[0], levels[0])
    if tag == "助動詞" and word.lemma in _UNIDIC_COPULAS:
        tag = "判定詞"
    if tag in ("動詞", "形容詞", "助動詞", "判定詞"):
        tag += "-" + next((form for kana, form in _FORM_BY_LAST_KANA if word.form[-1] in kana), "基本連用形")
    return Morpheme(word.lemma, tag)


def _bunsetsu(number: int, form: str, morphemes: list[Morpheme], head: int, is_conjunct: bool) -> Word:
    word = Word(number, form, head=head, deprel="conj" if is_conjunct else "dep" if head else "root")
    # A plus inside a morpheme could not be told from the one that joins morphemes.
    word.morphemes = [Morpheme(morpheme.form.replace("+", "＋"), morpheme.tag) for morpheme in morphemes]
    word.space_after = False
    return word
