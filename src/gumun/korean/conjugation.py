"""Spell an eojeol from its base-form morphemes: 사/VV+은/EAN → 산, 돕/VV+었/EP+다/EF → 도왔다.

The tags may be those of PKT, KAIST or Sejong. Where Korean allows two spellings (하였다, 했다) this gives the one
that newspapers prefer. Where a stem has two conjugations (묻다, 이르다) and none is named, it gives the commoner.
"""

from collections.abc import Iterable
from typing import NamedTuple

from gumun.korean.allomorphs import after_consonant, after_vowel
from gumun.korean.hangul import CODAS, FINAL_LETTERS, is_syllable, join_syllable, split_syllable
from gumun.korean.tagsets import ENDINGS, PARTICLES, PREDICATES, common_tag

# The classes of dictionaries: 먹어, 해, 들어, 도와, 지어, 파래, 올라, 푸르러, 퍼, 사는, 써.
CONJUGATIONS = ("regular", "여", "ㄷ", "ㅂ", "ㅅ", "ㅎ", "르", "러", "우", "ㄹ", "으")
# For guessing a class. Stems are matched by their end, so 듣 covers 알아듣다.
REGULAR_B = ("입", "잡", "씹", "좁", "접", "집", "뽑", "업", "꼽", "수줍")  # 잡아, but 어려워
IRREGULAR_D = ("듣", "걷", "묻", "싣", "붇", "긷", "눋", "깨닫", "내닫", "치닫", "일컫")  # 들어, but 받아
IRREGULAR_S = ("짓", "잇", "낫", "붓", "긋", "젓", "잣")  # 지어, but 웃어
IRREGULAR_H = ("렇", "랗", "떻", "얗", "옇", "갛", "겋", "맣", "멓", "뿌옇")  # 그런, but 좋은
REGULAR_REU = ("따르", "치르", "들르", "다다르", "우러르")  # 따라, but 올라
IRREGULAR_REO = ("푸르", "이르")  # 푸르러
# Stems of one syllable keep their own vowel in a compound: 받아써, but 바빠.
_ALWAYS_DARK = ("쓰", "뜨", "끄", "크", "트")
# 그래 and 어때, but 누레.
_POINTING = ("그렇", "이렇", "저렇", "고렇", "요렇", "조렇", "아무렇", "어떻")
# Whole stems that stay apart from 어: 주어, but 배워.
UNCONTRACTED = ("주", "두", "기", "피", "비", "미", "띠", "삐", "시", "이", "꾸", "쑤", "추", "쪼")
# What a last vowel makes with 어: 가+어 → 가, 오+어 → 와.
CONTRACTIONS = {"ㅏ": "ㅏ", "ㅓ": "ㅓ", "ㅐ": "ㅐ", "ㅔ": "ㅔ", "ㅕ": "ㅕ", "ㅗ": "ㅘ", "ㅜ": "ㅝ", "ㅣ": "ㅕ"}

# Pronouns change before the subject particle: 내가, 누가.
BEFORE_GA = {"나": "내", "저": "제", "너": "네", "누구": "누"}
# The last consonant of a digit as it is read: 3은, but 2는.
_CLOSED_DIGITS = {"0": "ㅇ", "1": "ㄹ", "3": "ㅁ", "6": "ㄱ", "7": "ㄹ", "8": "ㄹ"}


class _Stem(NamedTuple):
    """What an ending is added to."""

    form: str
    conjugation: str  # empty for another ending, such as the 었 of 먹었다


def guess_conjugation(stem: str) -> str:
    """The class that a stem of this shape most often has."""
    for conjugation, ends in (("ㅎ", IRREGULAR_H), ("ㄷ", IRREGULAR_D), ("ㅅ", IRREGULAR_S), ("러", IRREGULAR_REO)):
        if stem.endswith(ends) and stem != "타이르":
            return conjugation
    if stem.endswith("하") or stem == "푸":
        return "우" if stem == "푸" else "여"
    if stem.endswith("르") and not stem.endswith(REGULAR_REU):
        return "르"
    _, vowel, coda = split_syllable(stem[-1]) if is_syllable(stem[-1:]) else ("", "", "")
    if coda == "ㄹ" or (coda == "ㅂ" and not stem.endswith(REGULAR_B)):
        return coda
    return "으" if vowel == "ㅡ" and not coda else "regular"


def spell_eojeol(morphemes: Iterable[tuple[str, str]], conjugation: str = "") -> str:
    """Join (base form, tag) pairs. `conjugation` is the class of the last stem but a copula, and is else guessed."""
    parts = [(form.translate(FINAL_LETTERS), tag, common_tag(tag)) for form, tag in morphemes]
    last_stem = max((at for at, part in enumerate(parts) if part[2] in PREDICATES and part[2] != "CO"), default=None)
    spelled = last_form = ""
    last_kind = None
    for at, (form, tag, kind) in enumerate(parts):
        if not spelled or not form:
            spelled += form
        elif kind in ENDINGS and is_syllable(spelled[-1]):
            if last_kind == "CO":
                spelled = _inflect_copula(spelled, form, tag)
            elif last_kind in ENDINGS:
                spelled = _inflect(spelled, _Stem(last_form, ""), form, tag)
            else:
                named = conjugation if at - 1 == last_stem else ""
                spelled = _inflect(spelled, _Stem(last_form, named or guess_conjugation(last_form)), form, tag)
        elif kind in PARTICLES:
            spelled = _add_particle(spelled, form, tag)
        else:
            spelled = _attach(spelled, form)
        last_form, last_kind = form, kind
    return spelled


def _coda(text: str) -> str | None:
    """The last consonant as read aloud: empty after a vowel, None where the spelling does not tell."""
    last = text[-1:]
    if is_syllable(last):
        return split_syllable(last)[2]
    return _CLOSED_DIGITS.get(last, "") if last.isdigit() else "" if last == "%" else None


def _with_last(text: str, *, vowel: str | None = None, coda: str = "") -> str:
    onset, old_vowel, _ = split_syllable(text[-1])
    return text[:-1] + join_syllable(onset, vowel or old_vowel, coda)


def _attach(left: str, right: str) -> str:
    """A bare consonant closes the syllable before it: 가+ㄴ다 → 간다."""
    if right and right[0] in CODAS and is_syllable(left[-1]) and _coda(left) == "":
        return _with_last(left, coda=right[0]) + right[1:]
    return left + right


def _add_particle(noun: str, particle: str, tag: str) -> str:
    coda = _coda(noun)
    if coda == "" or (coda == "ㄹ" and particle.startswith("으로")):
        particle = after_vowel(particle, tag)
    return _attach(BEFORE_GA.get(noun, noun) if particle == "가" else noun, particle)


def _inflect_copula(stem: str, ending: str, tag: str) -> str:
    is_open = _coda(stem[:-1]) == ""
    if ending[0] in "어었":  # 학교였다, but 학생이었다
        return stem[:-1] + ("여" if ending[0] == "어" else "였") + ending[1:] if is_open else stem + ending
    if is_open and ending[0] in "다라":  # 학교다
        return stem[:-1] + ending
    return _inflect(stem, _Stem("이", "regular"), ending, tag)


def _inflect(spelled: str, stem: _Stem, ending: str, tag: str) -> str:
    onset, vowel, closing = split_syllable(ending[0]) if is_syllable(ending[0]) else ("", "", "")
    coda = _coda(spelled)
    if onset == "ㅇ" and vowel in "ㅏㅓ" and closing in ("", "ㅆ"):
        if stem.conjugation:
            return _add_eo(spelled, stem, closing) + ending[1:]
        if spelled.endswith("시") and ending == "어요":
            return spelled[:-1] + "세요"
        if spelled.endswith("시"):  # 하시+었 → 하셨
            return _with_last(spelled, vowel="ㅕ", coda=closing) + ending[1:]
    if onset == "ㅇ" and vowel == "ㅡ":
        return _add_eu(spelled, stem.conjugation, closing + ending[1:])
    # KAIST and Sejong may leave 으 out: 어렵+면, 듣+라고, 앉+십시오.
    if after_consonant(ending, tag)[0] in "으은을음읍" or onset == "ㄹ" or (onset == "ㅅ" and vowel in "ㅣㅕ"):
        return _add_eu(spelled, stem.conjugation, ending)
    if coda in ("", "ㄹ"):
        ending = after_vowel(ending, tag)
        return _attach(_drop_rieul(spelled, ending), ending)
    return spelled + after_consonant(ending, tag)


def _drop_rieul(stem: str, ending: str) -> str:
    """만들+는 → 만드는, 알+ㄹ → 알."""
    if _coda(stem) != "ㄹ" or not ending:
        return stem
    onset = split_syllable(ending[0])[0] if is_syllable(ending[0]) else ""
    return _with_last(stem) if onset in ("ㄴ", "ㅅ") or ending[0] in "ㄴㄹㅂ오" else stem


def _before_vowel(stem: str, conjugation: str) -> str:
    """The ㄷ and ㅅ irregulars: 듣 → 들, 짓 → 지."""
    if conjugation == "ㄷ":
        return _with_last(stem, coda="ㄹ")
    return _with_last(stem) if conjugation == "ㅅ" else stem


def _add_eu(stem: str, conjugation: str, ending: str) -> str:
    """Add an ending that has 으 after a consonant, given without it."""
    coda = _coda(stem)
    if coda == "ㄹ" and ending.startswith("ㅁ"):  # 삶
        return _with_last(stem, coda="ㄻ") + ending[1:]
    if coda in ("", "ㄹ"):
        return _attach(_drop_rieul(stem, ending), ending)
    if conjugation == "ㅎ":
        return _attach(_with_last(stem), ending)
    if conjugation == "ㅂ":
        return _attach(_with_last(stem) + "우", ending)
    return _attach(_before_vowel(stem, conjugation) + "으", ending)


def takes_bright_vowel(stem: str) -> bool:
    """Whether 아 follows it, not 어. A last ㅡ drops, and leaves the choice to the syllable before: 바쁘+아."""
    vowels = [split_syllable(syllable)[1] if is_syllable(syllable) else "ㅓ" for syllable in stem[-2:]]
    if stem.endswith(_ALWAYS_DARK):
        return False
    return vowels[0 if vowels[-1] == "ㅡ" and not _coda(stem) else -1] in "ㅏㅗㅑ"


def _harmony(stem: str) -> str:
    return "ㅏ" if takes_bright_vowel(stem) else "ㅓ"


def _add_eo(spelled: str, stem: _Stem, closing: str) -> str:
    """Add 어, or 었 when `closing` is ㅆ."""
    (_, vowel, coda), (form, conjugation) = split_syllable(spelled[-1]), stem
    if conjugation == "ㅎ":
        fronted = "ㅐ" if form in _POINTING else {"ㅑ": "ㅒ", "ㅕ": "ㅖ", "ㅓ": "ㅔ"}.get(vowel, "ㅐ")
        return _with_last(spelled, vowel=fronted, coda=closing)
    if conjugation == "ㅂ":
        return _with_last(spelled) + join_syllable("ㅇ", "ㅘ" if form.endswith(("돕", "곱")) else "ㅝ", closing)
    if coda:
        return _before_vowel(spelled, conjugation) + join_syllable("ㅇ", _harmony(spelled[-1]), closing)
    if spelled.endswith("하") or form in ("그러", "이러", "저러", "어쩌"):
        return _with_last(spelled, vowel="ㅐ", coda=closing)
    if spelled.endswith("되") and closing:
        return _with_last(spelled, vowel="ㅙ", coda=closing)
    if conjugation == "우":
        return _with_last(spelled, vowel="ㅓ", coda=closing)
    if vowel == "ㅡ":
        return _add_eo_after_eu(spelled, stem, closing)
    if vowel in CONTRACTIONS and form not in (*UNCONTRACTED, "아니"):
        return _with_last(spelled, vowel=CONTRACTIONS[vowel], coda=closing)
    return spelled + join_syllable("ㅇ", _harmony(spelled[-1]), closing)


def other_spellings(stem: str, ending: str) -> list[str]:
    """With 어 or 었, what `spell_eojeol` may not give: 하여 beside 해, 배우어 beside 배워, and 돼 beside 되어."""
    if not is_syllable(stem[-1]):
        return []
    _, vowel, coda = split_syllable(stem[-1])
    closing = "ㅆ" * (ending == "었")
    if stem.endswith("하"):
        return [stem + join_syllable("ㅇ", "ㅕ", closing)]
    if coda or vowel in "ㅏㅓㅡ":
        return []
    contracted = {"ㅚ": "ㅙ", "ㅜ": "ㅝ", "ㅣ": "ㅕ"}.get(vowel)
    short = [_with_last(stem, vowel=contracted, coda=closing)] if contracted else []
    return [stem + join_syllable("ㅇ", _harmony(stem), closing), *short]


def _add_eo_after_eu(spelled: str, stem: _Stem, closing: str) -> str:
    if stem.conjugation == "러":
        return spelled + join_syllable("ㄹ", "ㅓ", closing)
    last = _with_last(spelled[-1], vowel=_harmony(stem.form or spelled), coda=closing)
    if stem.conjugation == "르" and _coda(spelled[:-1]) == "":
        return _attach(spelled[:-1], "ㄹ") + last
    return spelled[:-1] + last
