"""Common misspellings of the web, corrected in the morphemes alone (Chun et al. 2018, section 3.6)."""

import re

from gumun.korean.morphemes import read_morphemes
from gumun.treebank.sentence import Word

# Whole words, which an analyser cannot make sense of.
WORDS = {
    "시른": "싫/VA+은/ETM",
    "시러": "싫/VA+어/EF",
    "시러요": "싫/VA+어요/EF",
    "조아요": "좋/VA+아요/EF",
    "마니": "많이/MAG",
    "걍": "그냥/MAG",
    "넘": "너무/MAG",
    "넘넘": "너무너무/MAG",
    "어케": "어떻/VA+게/EC",
    "되요": "되/VV+어요/EF",
    "됬다": "되/VV+었/EP+다/EF",
    "됬어요": "되/VV+었/EP+어요/EF",
    "왠만하면": "웬만하/VA+면/EC",
    "왠만한": "웬만하/VA+ㄴ/ETM",
    "왠만해선": "웬만하/VA+아서/EC+ㄴ/JX",
    "웬지": "왠지/MAG",
    "금새": "금세/MAG",
    "어짜피": "어차피/MAG",
}
# Spellings that are wrong wherever they stand: 김치찌게.
PARTS = {
    "찌게": "찌개",
    "떡볶기": "떡볶이",
    "떡뽁이": "떡볶이",
    "육계장": "육개장",
    "설겆이": "설거지",
    "오랫만": "오랜만",
    "몇일": "며칠",
    "역활": "역할",
    "희안": "희한",
    "메세지": "메시지",
    "케잌": "케이크",
    "초콜렛": "초콜릿",
    "써비스": "서비스",
    "읍니다": "습니다",
}
_PART = re.compile("|".join(PARTS))


def correct_spelling(word: Word) -> None:
    if analysis := WORDS.get(word.form):
        word.morphemes = read_morphemes(analysis.replace("+", " "))
    else:
        word.lemma = _PART.sub(lambda wrong: PARTS[wrong.group()], word.lemma)
