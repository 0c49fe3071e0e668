"""The ways in which people misspell on purpose or in haste, for words whose analysis is already known."""

import random
import re
from collections.abc import Callable
from itertools import pairwise

from gumun.korean.hangul import ONSETS, is_syllable, join_syllable, split_syllable
from gumun.korean.rules import Rule, RuleTable
from gumun.treebank.sentence import Word

Slip = Callable[[str, random.Random], str]
_CLUSTERS = {
    "ㄶ": ("", "ㄴ"),
    "ㅀ": ("", "ㄹ"),
    "ㅎ": ("", "ㅇ"),
    "ㅄ": ("ㅂ", "ㅅ"),
    "ㄺ": ("ㄹ", "ㄱ"),
    "ㄻ": ("ㄹ", "ㅁ"),
    "ㄼ": ("ㄹ", "ㅂ"),
    "ㄵ": ("ㄴ", "ㅈ"),
}
_PALATALS = {"ㄷ": "ㅈ", "ㅌ": "ㅊ"}
_ASPIRATES, _WITHOUT_HIEUT = {"ㄱ": "ㅋ", "ㄷ": "ㅌ", "ㅈ": "ㅊ"}, {"ㅎ": "", "ㄶ": "ㄴ", "ㅀ": "ㄹ"}


def _coda(changes: dict[str, str]) -> Slip:
    def slip(form: str, _: random.Random) -> str:
        parts = [split_syllable(letter) for letter in form]
        return "".join(join_syllable(onset, vowel, changes.get(coda, coda)) for onset, vowel, coda in parts)

    return slip


def _replace(pattern: str, *choices: str) -> Slip:
    return lambda form, draw: re.sub(pattern, draw.choice(choices), form, count=1)


def linked(form: str, most: int | None = None) -> str:
    """Final consonants move to the vowels after them, all or only the first few: 먹었어 → 머거써, 같이 → 가치."""
    parts = [list(split_syllable(letter)) for letter in form]
    for before, after in pairwise(parts):
        kept, moved = _CLUSTERS.get(before[2], ("", before[2]))
        if (
            most != 0
            and after[0] == "ㅇ"
            and after[1] not in "ㅛㅢ"
            and before[2] != "ㅇ"
            and moved
            and moved in ONSETS
        ):
            before[2], after[0] = kept, _PALATALS.get(moved, moved) if after[1] == "ㅣ" else moved
            most = most and most - 1
    return "".join(join_syllable(*part) for part in parts)


def aspirated(form: str) -> str:
    """A final ㅎ joins the consonant after it: 좋고 → 조코, 싫다 → 실타."""
    parts = [list(split_syllable(letter)) for letter in form]
    for before, after in pairwise(parts):
        if before[2] in _WITHOUT_HIEUT and after[0] in _ASPIRATES:
            before[2], after[0] = _WITHOUT_HIEUT[before[2]], _ASPIRATES[after[0]]
    return "".join(join_syllable(*part) for part in parts)


def yeo_for_wieo(form: str) -> str:
    """ㅟ and 어 are spoken as one syllable, for which Hangul has no letter: 바뀌었다 → 바꼈다."""
    return re.sub("(?<=.)[뀌귀퀴][어었]", lambda found: _with_yeo(*found.group()), form)


def _with_yeo(stem: str, ending: str) -> str:
    return join_syllable(split_syllable(stem)[0], "ㅕ", split_syllable(ending)[2])


def _inflects(word: Word) -> bool:
    return "+E" in word.xpos


def _ends_sentence(word: Word) -> bool:
    return word.xpos.endswith("EF")


TYPOS: RuleTable[Word, Slip] = RuleTable(
    Rule("single-siot", _coda({"ㅆ": "ㅅ"}), _inflects, "만낫다, 잇다"),
    Rule("lost-cluster", _coda({"ㄶ": "ㄴ", "ㅄ": "ㅂ", "ㅀ": "ㄹ"}), _inflects, "괜찬다, 업다"),
    Rule("as-spoken", lambda form, _: linked(form, 1), lambda w: _inflects(w) or w.xpos == "MAG", "조아요, 마니"),
    Rule("all-as-spoken", lambda form, _: linked(form), _inflects, "자바써"),
    Rule("yeo-for-wieo", lambda form, _: yeo_for_wieo(form), _inflects, "할켰다"),
    Rule("lost-copula", _replace("(?<=말)이(?=야$)", ""), _ends_sentence, "그런데 말야"),
    Rule("doe-for-dwae", _replace("돼", "되"), _inflects, "되요"),
    Rule("doess-for-dwaess", _replace("됐", "됬", "됫"), _inflects, "됬다"),
    Rule("dwae-for-doe", _replace("되(?=[고는면지나게겠])", "돼"), _inflects, "돼고"),
    Rule(
        "playful-yo",
        _replace("요$", "용", "용", "욤", "욬", "욬", "욯", "여", "여", "염", "영"),
        _ends_sentence,
        "좋아용",
    ),
    Rule("playful-da", _replace("다$", "당", "닼", "닷"), _ends_sentence, "감사합니당"),
    Rule("gu-for-go", _replace("고(?=요?$)", "구"), _inflects, "먹구, 했구요"),
    Rule("ae-for-e", _replace("데(?=요?$)", "대"), _inflects, "했는대"),
    Rule("nae-for-ne", _replace("네(?=요?$)", "내", "넹"), _ends_sentence, "좋내요"),
    Rule("eyo-for-yeyo", _replace("예요$", "에요"), _inflects, "최고에요"),
    Rule("yeyo-for-eyo", _replace("에요$", "예요"), _inflects, "학생이예요"),
    Rule("tense-gieok", _replace("게(?=요?$)", "께"), _ends_sentence, "갈께요"),
    Rule("old-seumnida", _replace("습니다$", "읍니다", "슴니다"), _ends_sentence, "먹읍니다"),
)


def misspell(word: Word, draw: random.Random) -> str:
    """One of the word's misspellings, or its form if it has none."""
    if not all(map(is_syllable, word.form)):
        return word.form
    spellings = {rule.result(word.form, draw) for rule in TYPOS.rules if rule.applies(word)} - {word.form}
    return draw.choice(sorted(spellings)) if spellings else word.form
