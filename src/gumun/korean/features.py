"""What follows by rule from a word's morphemes and UPOS: its FEATS, and the LEMMA of an auxiliary."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple, Protocol

from gumun.korean.analysis import Analysis, take_apart
from gumun.korean.morphemes import Morpheme
from gumun.korean.negation import NEGATIVE_STEMS, PROHIBITIVE, is_negated
from gumun.korean.tagsets import SEJONG_PREDICATES
from gumun.korean.word_classes import FORMS_OF_HA, FUTURE_NOUNS, UD_AUXILIARIES

QUOTING_ENDING = re.compile("(.*다|.*라|.*냐|자|마)[고구]")
PERSONS = {
    "1": "나 내 저 제 우리 울 저희",
    "2": "너 네 니 너희 너네 니네 당신 그대 자네 여러분 귀하",
    "3": "그 그녀 자기 얘 걔 쟤",
}
_PERSON = {pronoun: person for person, pronouns in PERSONS.items() for pronoun in pronouns.split()}
PLURAL = "들"
_PLURAL_PRONOUNS = frozenset({"우리", "울", "저희", "너희", "너네", "니네", "여러분"})
_INTERROGATIVE = re.compile("누구?|뉘|(무엇|뭐)+|무어|뭣|머|어디|언제|얼마|몇")
_DEMONSTRATIVE = re.compile("[이그저요].*|여기.*|거기")
# By PronType. Any other determiner leaves open which thing is meant, and is Ind: 여러, 다른, 약, 새, 헌.
DETERMINERS = {
    "Int": "무슨 뭔 어느 어떤 어떠한 어인 웬 왠 몇",
    "Dem": "이 그 저 요 고 조 이런 그런 저런 요런 고런 조런 이러한 그러한 저러한 이딴 그딴 저딴 "
    "이까짓 그까짓 저까짓 이깟 그깟 저깟 까짓 이번 본 동 당 해당 현 올 오는 지난",
    "Tot": "모든 온 온갖 갖은 각 매 제반 양 전 총",
}
_DETERMINER_TYPE = {form: kind for kind, forms in DETERMINERS.items() for form in forms.split()}
_IMPERATIVE = re.compile("어라|거라|너라|렴|ㅂ시[오요다]|자")
_POLITE = re.compile("니[다까]$|ㅂ시|요$")
_NOUNS = frozenset({"NOUN", "PROPN", "PRON", "PART"})
# No feature depends on which noun, verb, adverb or particle a morpheme is, unless it is one of these forms.
_NOUN_TAGS, _ANY_NOUN = ("NNG", "NNP", "SN", "SL", "SH", "XR"), Morpheme("", "NNG")
OPEN_TAGS = (*_NOUN_TAGS, "VV", "VA", "MAG", "J")
TELLING_FORMS = NEGATIVE_STEMS | {PROHIBITIVE, "주", "안", "못", "아니", "잘"}
_PREDICATES = frozenset({"VERB", "ADJ", "AUX"})
_INFLECTED = _PREDICATES | {"PART"}

# The features that UD's validator admits for Korean, and on which UPOS. Any other is written in MISC.
ADMITTED = {
    "Case=Nom": _NOUNS | {"NUM", "ADJ"},
    "Case=Acc": _NOUNS | {"NUM", "ADJ", "AUX", "DET"},
    "Case=Gen": _NOUNS,
    "ExtPos=AUX": {"NOUN"},
    **dict.fromkeys(["Form=Adn", "Form=Aux", "Form=Compl"], _INFLECTED | {"NOUN"}),
    **dict.fromkeys(["Mood=Imp", "Mood=Ind", "Tense=Fut", "Tense=Past", "VerbForm=Ger"], _INFLECTED),
    "NumType=Card": {"NUM", "DET", "PUNCT"},
    "Number=Plur": _NOUNS - {"PART"},
    **dict.fromkeys(["Person=1", "Person=2", "Person=3", "PronType=Prs"], frozenset({"PRON"})),
    "Polarity=Neg": {"ADV"},
    "Polite=Form": _NOUNS | _PREDICATES | {"ADV", "DET", "NUM"},
    "PronType=Dem": {"PRON", "DET"},
    "PronType=Int": {"PRON", "DET", "VERB", "AUX", "PART"},
    **dict.fromkeys(["PronType=Ind", "PronType=Tot"], frozenset({"DET"})),
    "Typo=Yes": _NOUNS | _PREDICATES | {"ADP", "ADV", "CCONJ", "DET", "INTJ", "NUM", "PUNCT", "SCONJ", "SYM", "X"},
    "VerbForm=Fin": _INFLECTED | {"DET"},
    **dict.fromkeys(["Voice=Cau", "Voice=Pass"], frozenset({"VERB", "PART"})),
}


class TaggedWord(Protocol):
    """The columns of a `treebank.sentence.Word` that the rules read and write."""

    form: str
    lemma: str
    upos: str
    xpos: str
    feats: str
    deprel: str

    @property
    def morphemes(self) -> list[Morpheme]: ...

    def set_misc(self, key: str, value: str | None) -> None: ...


class Tagged(NamedTuple):
    upos: str
    word: Analysis
    previous: Sequence[Morpheme] = ()  # the word before

    @property
    def first(self) -> str:
        return self.word.first.form

    @property
    def ending(self) -> str:
        return self.word.ending.form

    @property
    def is_finite(self) -> bool:
        return self.ends_in("EF")

    @property
    def commands(self) -> bool:
        """가세요 and 가 may command or tell, and only the likelier use of each is marked."""
        word = self.word
        can_act = self.is_finite and self.upos != "ADJ" and not word.has_tag("VCP") and set(word.prefinals) <= {"시"}
        begs = bool(word.stem) and word.stem[-1].form in ("주", "말") and word.ending.form in ("어", "어요")
        return can_act and (begs or word.ending.form == "라" or bool(_IMPERATIVE.fullmatch(word.ending.form)))

    def ends_in(self, tag: str) -> bool:
        return self.word.ending.tag == tag

    def determines(self, kind: str) -> bool:
        return any(_DETERMINER_TYPE.get(m.form) == kind for m in self.word.stem[-1:])

    def derives_by(self, *suffixes: str) -> bool:
        return any(m.tag == "XSV" and m.form in suffixes for m in self.word.stem)


class Feature(NamedTuple):
    value: str
    upos: Collection[str]
    applies: Callable[[Tagged], object]
    example: str


# Every rule that applies gives its feature; of two for one feature, the first.
FEATURES = (
    Feature("Case=Nom", _NOUNS | {"NUM"}, lambda t: t.word.case in ("JKS", "JKC"), "비가"),
    Feature("Case=Acc", _NOUNS | {"NUM"}, lambda t: t.word.case == "JKO", "밥을"),
    Feature("Case=Gen", _NOUNS, lambda t: t.word.case == "JKG", "한국의"),
    Feature("Number=Plur", _NOUNS - {"PART"}, lambda t: Morpheme(PLURAL, "XSN") in t.word.stem, "학생들"),
    Feature("Number=Plur", {"PRON"}, lambda t: t.first in _PLURAL_PRONOUNS, "우리"),
    Feature("Person=1", {"PRON"}, lambda t: _PERSON.get(t.first) == "1", "나"),
    Feature("Person=2", {"PRON"}, lambda t: _PERSON.get(t.first) == "2", "너"),
    Feature("Person=3", {"PRON"}, lambda t: _PERSON.get(t.first) == "3", "그녀"),
    Feature("PronType=Prs", {"PRON"}, lambda t: t.first in _PERSON, "나"),
    Feature("PronType=Int", {"PRON"}, lambda t: _INTERROGATIVE.fullmatch(t.first), "누구"),
    Feature("PronType=Dem", {"PRON"}, lambda t: _DEMONSTRATIVE.fullmatch(t.first), "이것"),
    # Korean grammar counts reflexives and 아무 among the personal pronouns, and UD admits no Rfl or Ind for them.
    Feature("PronType=Prs", {"PRON"}, lambda t: True, "자신, 아무"),
    Feature("PronType=Int", {"DET"}, lambda t: t.determines("Int"), "무슨"),
    Feature("PronType=Dem", {"DET"}, lambda t: t.determines("Dem"), "이런"),
    Feature("PronType=Tot", {"DET"}, lambda t: t.determines("Tot"), "모든"),
    Feature("PronType=Ind", {"DET"}, lambda t: True, "여러"),
    Feature("NumType=Card", {"NUM"}, lambda t: not re.search("^제|째", t.word.lemma), "두, 30"),
    Feature("Polarity=Neg", {"ADV"}, lambda t: [m.form for m in t.word.stem] in (["안"], ["못"], ["아니"]), "안"),
    Feature("Polarity=Neg", _PREDICATES, lambda t: is_negated(t.word, t.previous), "안좋다, 않다"),
    Feature("Tense=Past", _PREDICATES, lambda t: "었" in t.word.prefinals, "먹었다"),
    Feature("Tense=Fut", _PREDICATES, lambda t: "겠" in t.word.prefinals, "먹겠다"),
    Feature("Tense=Fut", {"AUX"}, lambda t: t.first in FUTURE_NOUNS, "먹을 것이다"),
    Feature("Mood=Imp", _PREDICATES, lambda t: t.commands, "먹어라, 주세요"),
    Feature("Mood=Ind", _PREDICATES, lambda t: t.is_finite, "먹는다"),
    Feature("VerbForm=Fin", _PREDICATES, lambda t: t.is_finite, "먹는다"),
    Feature("VerbForm=Ger", _PREDICATES, lambda t: t.ends_in("ETN"), "먹기"),
    Feature("Form=Adn", _PREDICATES, lambda t: t.ends_in("ETM"), "먹는"),
    Feature("Form=Compl", _PREDICATES, lambda t: t.ends_in("EC") and QUOTING_ENDING.fullmatch(t.ending), "먹는다고"),
    Feature("Polite=Form", _PREDICATES, lambda t: t.is_finite and _POLITE.search(t.ending), "먹습니다"),
    Feature("Polite=Form", {"PRON"}, lambda t: t.first in ("저", "제", "저희"), "저"),
    Feature("Voice=Pass", {"VERB"}, lambda t: t.derives_by("되", "받", "당하"), "사용되다"),
    Feature("Voice=Cau", {"VERB"}, lambda t: t.derives_by("시키"), "발전시키다"),
)


@lru_cache(maxsize=1 << 16)
def _find_features(
    upos: str, morphemes: Sequence[Morpheme], deprel: str, previous: Sequence[Morpheme] = (), given: str = "_"
) -> tuple[str, tuple[tuple[str, str], ...]]:
    """FEATS, and the features that the validator would refuse there."""
    tagged = Tagged(upos, take_apart(tuple(morphemes)), previous)
    found = {"ExtPos": "AUX"} if (upos, deprel) == ("NOUN", "aux") else {}
    for rule in FEATURES:
        if upos in rule.upos and rule.applies(tagged):
            found.setdefault(*rule.value.split("="))
    # UD wants a PronType of every pronoun, though it may not admit the one that people gave.
    admitted = {"PronType": found["PronType"]} if "PronType" in found else {}
    refused: dict[str, str] = {}
    for name, values in (found | read_feats(given)).items():
        is_admitted = all(upos in ADMITTED.get(f"{name}={value}", ()) for value in values.split(","))
        (admitted if is_admitted else refused)[name] = values
    return format_feats(admitted), tuple(refused.items())


def find_feats(upos: str, morphemes: Sequence[Morpheme], deprel: str = "") -> str:
    """The FEATS column. `deprel` matters only where it is aux: 수 in 먹을 수 있다 stands for an auxiliary."""
    return _find_features(upos, morphemes, deprel)[0]


def read_feats(column: str) -> dict[str, str]:
    return {name: value for name, _, value in (item.partition("=") for item in column.split("|")) if value}


def format_feats(features: Mapping[str, str]) -> str:
    return "|".join(f"{name}={features[name]}" for name in sorted(features, key=str.lower)) or "_"


def auxiliary_lemma(morphemes: Sequence[Morpheme]) -> str | None:
    """The lemma under which UD knows an auxiliary or copula, if it does: 있 for 있+다, and 이 for 것+이+다."""
    stem = next((morpheme for morpheme in morphemes if morpheme.tag in SEJONG_PREDICATES), None)
    return stem.form if stem and stem.form in UD_AUXILIARIES and stem.tag not in ("XSV", "XSA") else None


def _outline(morphemes: Sequence[Morpheme]) -> tuple[Morpheme, ...]:
    """Without the forms that tell nothing, and with a row of nouns as one, most answers are known already."""
    outline: list[Morpheme] = []
    for form, tag, _, _ in morphemes:
        if tag not in _NOUN_TAGS:
            outline.append(Morpheme("" if tag.startswith(OPEN_TAGS) and form not in TELLING_FORMS else form, tag))
        elif outline[-1:] != [_ANY_NOUN]:
            outline.append(_ANY_NOUN)
    return tuple(outline)


def fill_columns(word: TaggedWord, previous: Sequence[Morpheme] = (), given: str = "_") -> None:
    """Give a word its features, and an AUX its LEMMA. `given` are people's FEATS, which come before any rule's."""
    morphemes = _outline(word.morphemes)
    previous = tuple(previous) if morphemes and morphemes[0].form == PROHIBITIVE else ()
    word.feats, refused = _find_features(word.upos, morphemes, "aux" if word.deprel == "aux" else "", previous, given)
    for name, value in refused:
        word.set_misc(name, value)
    shorten_auxiliary_lemma(word)


def shorten_auxiliary_lemma(word: TaggedWord) -> None:
    """Give an AUX its stem as LEMMA, in place, and keep the morphemes in MISC: 있+다 gives 있 and OrigLemma=있+다."""
    if word.upos == "AUX" and (stem := auxiliary_stem(word)) in UD_AUXILIARIES and stem != word.lemma:
        word.set_misc("OrigLemma", word.lemma)
        word.lemma = stem


def auxiliary_stem(word: TaggedWord) -> str:
    # The copula is 이 even where it is not spoken: 학교다 has 다 alone.
    if word.deprel == "cop" and word.lemma != "_":
        return "이"
    if is_unsegmented(word):
        return "하" if word.form[0] in FORMS_OF_HA else word.form[0]
    return auxiliary_lemma(word.morphemes) or word.lemma.partition("+")[0]


def is_unsegmented(word: TaggedWord) -> bool:
    """KAIST's leaf (px+ef 있다) has the tags of the morphemes, but not the morphemes."""
    return word.lemma == word.form and "+" in word.xpos and "+" not in word.lemma
