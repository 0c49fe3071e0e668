"""What a word's morphemes show: its UPOS and FEATS."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from gumun.conversion.modernize import AUXILIARIES
from gumun.conversion.sejong.tags import PREDICATE_TAGS, PUNCTUATION_TAGS, xpos_to_upos
from gumun.treebank.editing.rules import Rule, RuleTable
from gumun.treebank.morphemes import Morpheme
from gumun.treebank.sentence import Word

NOMINALS = frozenset({"NOUN", "PROPN", "PRON", "NUM", "SYM", "X"})
# Other connectives, such as 따라서 and 그래서, are adverbs.
COORDINATORS = frozenset({"그리고", "및", "또는", "혹은", "내지", "겸", "그러나", "하지만", "그렇지만"})
NUMERAL_DETERMINERS = frozenset({"한", "두", "세", "네", "석", "넉", "스무", "한두", "두세", "서너"})
QUOTING_ENDING = re.compile("(.*다|.*라|.*냐|자|마)[고구]")
_UNIT = re.compile("[%％‰°℃℉ℓ\u3371-\u33df]")
_EMOTICON = re.compile(r"\^+|[ㅋㅎㅠㅜ]+")


class Analysis(NamedTuple):
    """The morphemes of a word, or of a word and the function words that follow it, taken apart.

    공부하+었+기+를 has the stem 공부+하, the prefinal 었, the ending 기 and the particle 를.
    """

    stem: tuple[Morpheme, ...]
    prefinals: tuple[str, ...]
    ending: Morpheme
    particles: tuple[Morpheme, ...]
    quotes: bool  # a finished sentence stands before the ending: "간다"며

    @property
    def is_predicate(self) -> bool:
        return bool(self.ending.tag or self.prefinals) or (bool(self.stem) and self.stem[-1].tag in PREDICATE_TAGS)

    @property
    def is_bare(self) -> bool:
        return not self.is_predicate and not self.particles

    @property
    def case(self) -> str:
        """The tag of the last particle that marks a case; 에서는 is JKB."""
        return next((particle.tag for particle in reversed(self.particles) if particle.tag != "JX"), "")

    @property
    def lemma(self) -> str:
        return "".join([morpheme.form for morpheme in self.stem])

    def has_tag(self, *tags: str) -> bool:
        return any(morpheme.tag in tags for morpheme in self.stem)


@lru_cache(maxsize=1 << 17)
def take_apart(morphemes: tuple[Morpheme, ...]) -> Analysis:
    rest = [Morpheme(morpheme.form, morpheme.tag) for morpheme in morphemes if morpheme.tag not in PUNCTUATION_TAGS]
    particles: list[Morpheme] = []
    while rest and rest[-1].tag.startswith("J"):
        particles.insert(0, rest.pop())
    ending = rest.pop() if rest and rest[-1].tag in ("EF", "EC", "ETM", "ETN") else Morpheme("", "")
    earlier = []
    while rest and rest[-1].tag.startswith(("E", "JKQ")):
        earlier.append(rest.pop())
    prefinals = tuple(morpheme.form for morpheme in earlier if morpheme.tag == "EP")
    return Analysis(tuple(rest), prefinals, ending, tuple(particles), len(prefinals) < len(earlier))


def analysis_of(word: Word) -> Analysis:
    return take_apart(tuple(word.morphemes))


def is_unit(form: str) -> bool:
    return len(form) == 1 and (bool(_UNIT.match(form)) or unicodedata.category(form) == "Sc")


def is_emoticon(form: str) -> bool:
    return bool(_EMOTICON.fullmatch(form)) or (unicodedata.category(form[0]) == "So" and form[0] >= "\u2600")


def _first_predicate(word: Analysis) -> str:
    return next((morpheme.tag for morpheme in word.stem if morpheme.tag in PREDICATE_TAGS), "")


def _is_only(word: Analysis, *tags: str) -> bool:
    return len(word.stem) == 1 and word.stem[0].tag in tags


# AUX is given by the tree, since only some auxiliaries may have it.
UPOS: RuleTable[Analysis, str] = RuleTable(
    Rule("particle", "ADP", lambda w: not w.stem and not w.is_predicate and w.particles, "'봄'을"),
    Rule("final-ending", "PART", lambda w: not w.stem and w.ending.tag == "EF", "'봄'다"),
    Rule("ending", "SCONJ", lambda w: not w.stem and w.is_predicate, '"간다"며'),
    Rule("mark", "PUNCT", lambda w: not w.stem, "."),
    Rule("suffix", "PART", lambda w: _is_only(w, "XSN") and not w.is_predicate, "5%씩"),
    Rule("unit-or-emoticon", "SYM", lambda w: _is_only(w, "SW") and (is_unit(w.lemma) or is_emoticon(w.lemma)), "%"),
    Rule("other-symbol", "PUNCT", lambda w: _is_only(w, "SW") and not any(map(str.isalnum, w.lemma)), "*"),
    Rule("change-of-state", "VERB", lambda w: str(w.stem[-1]) in ("지/VX", "하/VX"), "커지다"),
    Rule("adjective", "ADJ", lambda w: w.is_predicate and _first_predicate(w) in ("VA", "XSA", "VCN"), "크다"),
    Rule(
        "adjective-in-jeok",
        "ADJ",
        lambda w: w.is_predicate and w.lemma.endswith("적이") and w.has_tag("XSN"),
        "지적이다",
    ),
    Rule(
        "stative-auxiliary",
        "ADJ",
        lambda w: _is_only(w, "VX") and re.fullmatch("[듯만뻔법]하|.?싶", w.lemma),
        "갈 듯하다",
    ),
    Rule("verb", "VERB", lambda w: w.is_predicate, "먹다, 공부하다, 학생이다"),
    Rule("coordinator", "CCONJ", lambda w: _is_only(w, "MAJ", "MAG", "NNB") and w.lemma in COORDINATORS, "및"),
    Rule("adverb", "ADV", lambda w: w.stem[-1].tag in ("MAG", "MAJ"), "빨리, 따라서"),
    Rule("numeral", "NUM", lambda w: _is_only(w, "MM") and w.lemma in NUMERAL_DETERMINERS, "두 개"),
    Rule("determiner", "DET", lambda w: w.stem[-1].tag == "MM" and not w.particles, "그 집"),
    Rule("interjection", "INTJ", lambda w: w.stem[-1].tag == "IC", "아"),
)


@lru_cache(maxsize=1 << 17)
def find_upos(word: Analysis) -> str:
    if rule := UPOS.first(word):
        return rule.result
    # 긴머리 is the noun that it ends in.
    tags = [morpheme.tag for morpheme in word.stem if morpheme.tag.startswith(("N", "S", "XSN", "XR"))]
    upos = xpos_to_upos("+".join(tags)) if tags else "NOUN"
    return upos if upos in NOMINALS else "NOUN"


PERSONS = {"1": "나 내 저 제 우리 저희", "2": "너 네 너희 당신 그대 자네 여러분 귀하", "3": "그 그녀 자기"}
_PERSON = {pronoun: person for person, pronouns in PERSONS.items() for pronoun in pronouns.split()}
_PLURAL_PRONOUNS = frozenset({"우리", "저희", "너희", "여러분"})
_INTERROGATIVE = re.compile("누구?|무엇|뭐|어디|언제|얼마|무슨|어느|어떤|몇|웬")
_DEMONSTRATIVE = re.compile("[이그저요]|(이|그|저|요)(것|거|곳|런|때|쪽|분)|여기|거기|저기")
_IMPERATIVE = re.compile("어라|거라|너라|렴|ㅂ시[오요다]|자")
_NOUNS = frozenset({"NOUN", "PROPN", "PRON", "PART"})
_OPEN_TAGS = frozenset({"NNG", "NNP", "SN", "SL", "SH", "XR"})
_PREDICATES = frozenset({"VERB", "ADJ", "AUX"})


class Tagged(NamedTuple):
    upos: str
    word: Analysis

    @property
    def first(self) -> str:
        return self.word.stem[0].form if self.word.stem else ""

    @property
    def is_finite(self) -> bool:
        return self.upos in _PREDICATES and self.word.ending.tag == "EF"

    @property
    def commands(self) -> bool:
        """가세요 and 가 may command or tell, and only the likelier use of each is marked."""
        word = self.word
        can_act = self.is_finite and self.upos != "ADJ" and not word.has_tag("VCP") and set(word.prefinals) <= {"시"}
        begs = bool(word.stem) and word.stem[-1].form in ("주", "말") and word.ending.form in ("어", "어요")
        return can_act and (begs or word.ending.form == "라" or bool(_IMPERATIVE.fullmatch(word.ending.form)))

    def ends_in(self, tag: str) -> bool:
        return self.upos in _PREDICATES and self.word.ending.tag == tag

    def derives_by(self, *suffixes: str) -> bool:
        return self.upos == "VERB" and any(m.tag == "XSV" and m.form in suffixes for m in self.word.stem)


# Every rule that applies gives its feature; of two for one feature, the first. UD lists which UPOS may have which.
FEATURES: RuleTable[Tagged, str] = RuleTable(
    Rule("nominative", "Case=Nom", lambda t: t.word.case in ("JKS", "JKC") and t.upos in _NOUNS | {"NUM"}, "비가"),
    Rule("accusative", "Case=Acc", lambda t: t.word.case == "JKO" and t.upos in _NOUNS | {"NUM"}, "밥을"),
    Rule("genitive", "Case=Gen", lambda t: t.word.case == "JKG" and t.upos in _NOUNS, "한국의"),
    Rule(
        "plural",
        "Number=Plur",
        lambda t: t.upos in _NOUNS - {"PART"} and Morpheme("들", "XSN") in t.word.stem,
        "학생들",
    ),
    Rule("plural-pronoun", "Number=Plur", lambda t: t.upos == "PRON" and t.first in _PLURAL_PRONOUNS, "우리"),
    Rule("first-person", "Person=1", lambda t: t.upos == "PRON" and _PERSON.get(t.first) == "1", "나"),
    Rule("second-person", "Person=2", lambda t: t.upos == "PRON" and _PERSON.get(t.first) == "2", "너"),
    Rule("third-person", "Person=3", lambda t: t.upos == "PRON" and _PERSON.get(t.first) == "3", "그녀"),
    Rule("personal", "PronType=Prs", lambda t: t.upos == "PRON" and t.first in _PERSON, "나"),
    Rule(
        "interrogative",
        "PronType=Int",
        lambda t: t.upos in ("PRON", "DET") and _INTERROGATIVE.fullmatch(t.first),
        "누구",
    ),
    Rule(
        "demonstrative",
        "PronType=Dem",
        lambda t: t.upos in ("PRON", "DET") and _DEMONSTRATIVE.fullmatch(t.first),
        "이것",
    ),
    Rule("total", "PronType=Tot", lambda t: t.upos == "DET" and t.first in ("모든", "온", "온갖", "각", "매"), "모든"),
    Rule(
        "indefinite",
        "PronType=Ind",
        lambda t: t.upos == "DET" and t.first in ("아무", "아무런", "여러", "몇몇"),
        "여러",
    ),
    Rule("cardinal", "NumType=Card", lambda t: t.upos == "NUM" and not re.search("^제|째", t.word.lemma), "두, 30"),
    Rule("negative", "Polarity=Neg", lambda t: t.upos == "ADV" and t.word.lemma in ("안", "못", "아니"), "안"),
    Rule("past", "Tense=Past", lambda t: t.upos in _PREDICATES and "었" in t.word.prefinals, "먹었다"),
    Rule("future", "Tense=Fut", lambda t: t.upos in _PREDICATES and "겠" in t.word.prefinals, "먹겠다"),
    Rule("future-auxiliary", "Tense=Fut", lambda t: t.upos == "AUX" and t.first in ("것", "거", "터"), "먹을 것이다"),
    Rule("imperative", "Mood=Imp", lambda t: t.commands, "먹어라, 주세요"),
    Rule("indicative", "Mood=Ind", lambda t: t.is_finite, "먹는다"),
    Rule("finite", "VerbForm=Fin", lambda t: t.is_finite, "먹는다"),
    Rule("gerund", "VerbForm=Ger", lambda t: t.ends_in("ETN"), "먹기"),
    Rule("adnominal", "Form=Adn", lambda t: t.ends_in("ETM"), "먹는"),
    Rule(
        "quoted", "Form=Compl", lambda t: t.ends_in("EC") and QUOTING_ENDING.fullmatch(t.word.ending.form), "먹는다고"
    ),
    Rule(
        "polite",
        "Polite=Form",
        lambda t: t.is_finite and re.search("니[다까]$|ㅂ시|요$", t.word.ending.form),
        "먹습니다",
    ),
    Rule("humble", "Polite=Form", lambda t: t.upos == "PRON" and t.first in ("저", "제", "저희"), "저"),
    Rule("passive", "Voice=Pass", lambda t: t.derives_by("되", "받", "당하"), "사용되다"),
    Rule("causative", "Voice=Cau", lambda t: t.derives_by("시키"), "발전시키다"),
)


@lru_cache(maxsize=1 << 16)
def find_feats(upos: str, morphemes: Sequence[Morpheme], deprel: str = "") -> str:
    """FEATS. `deprel` matters only where it is aux: 수 in 먹을 수 있다 stands for an auxiliary."""
    tagged = Tagged(upos, take_apart(tuple(morphemes)))
    found = {"ExtPos": "AUX"} if (upos, deprel) == ("NOUN", "aux") else {}
    for rule in FEATURES.rules:
        if rule.applies(tagged):
            found.setdefault(*rule.result.split("="))
    return "|".join(f"{name}={found[name]}" for name in sorted(found, key=str.lower)) or "_"


def auxiliary_lemma(morphemes: Sequence[Morpheme]) -> str | None:
    """The lemma under which UD knows an auxiliary or copula, if it does: 있 for 있+다, and 이 for 것+이+다."""
    stem = next((morpheme for morpheme in morphemes if morpheme.tag in PREDICATE_TAGS), None)
    return stem.form if stem and stem.form in AUXILIARIES and stem.tag not in ("XSV", "XSA") else None


def fill_columns(word: Word) -> None:
    """Give a word its FEATS, and an AUX its stem as LEMMA with the morphemes in MISC, as UD requires."""
    # No feature depends on which noun it is, and without the nouns most answers are known already.
    morphemes = tuple([Morpheme("" if tag in _OPEN_TAGS else form, tag) for form, tag, _, _ in word.morphemes])
    word.feats = find_feats(word.upos, morphemes, "aux" if word.deprel == "aux" else "")
    if word.upos == "AUX" and (lemma := auxiliary_lemma(morphemes)) and lemma != word.lemma:
        word.set_misc("OrigLemma", word.lemma)
        word.lemma = lemma
