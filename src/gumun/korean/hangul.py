"""Hangul syllables and their jamo, written as the compatibility letters that treebanks use (ㄴ, ㅏ)."""

import re
import unicodedata

ONSETS = "ㄱㄲㄴㄷㄸㄹㅁㅂㅃㅅㅆㅇㅈㅉㅊㅋㅌㅍㅎ"
VOWELS = "ㅏㅐㅑㅒㅓㅔㅕㅖㅗㅘㅙㅚㅛㅜㅝㅞㅟㅠㅡㅢㅣ"
CODAS = ("", *"ㄱㄲㄳㄴㄵㄶㄷㄹㄺㄻㄼㄽㄾㄿㅀㅁㅂㅄㅅㅆㅇㅈㅊㅋㅌㅍㅎ")
FIRST_SYLLABLE, LAST_SYLLABLE = map(ord, "가힣")
# A syllable or a jamo, composed or not.
HANGUL = re.compile("[가-힣ㄱ-ㅣ\u1100-\u11ff]")
HANJA = "\u3400-\u9fff\uf900-\ufaff"  # for a character class
# Sejong writes a bare final consonant as a conjoining jamo: ᆫ다 for ㄴ다.
FINAL_LETTERS = {
    code: unicodedata.lookup(unicodedata.name(chr(code)).replace("JONGSEONG", "LETTER"))
    for code in range(0x11A8, 0x11C3)
}

_JOINING = "\u1161-\u1175\u11a8-\u11c2\u0300-\u036f\u3099\u309a"
HAS_JOINING = re.compile(f"[{_JOINING}]")
DECOMPOSED = re.compile(f"[^{_JOINING}\uf900-\ufaff][{_JOINING}]{{1,8}}")


def is_syllable(character: str) -> bool:
    return len(character) == 1 and "가" <= character <= "힣"


def split_syllable(syllable: str) -> tuple[str, str, str]:
    """산 → (ㅅ, ㅏ, ㄴ); the coda of an open syllable is empty."""
    rest, coda = divmod(ord(syllable) - FIRST_SYLLABLE, len(CODAS))
    onset, vowel = divmod(rest, len(VOWELS))
    return ONSETS[onset], VOWELS[vowel], CODAS[coda]


def join_syllable(onset: str, vowel: str, coda: str = "") -> str:
    index = (ONSETS.index(onset) * len(VOWELS) + VOWELS.index(vowel)) * len(CODAS) + CODAS.index(coda)
    return chr(FIRST_SYLLABLE + index)


def to_jamo(text: str) -> str:
    """산다 → ㅅㅏㄴㄷㅏ; other characters stay."""
    return "".join("".join(split_syllable(c)) if is_syllable(c) else c for c in text)


def compose(text: str) -> str:
    """Join decomposed Hangul and accents. Unlike NFC, this keeps the compatibility ideographs of Kaist."""
    if not HAS_JOINING.search(text):
        return text
    return DECOMPOSED.sub(lambda match: unicodedata.normalize("NFC", match.group()), text)
