"""How to tell what is no word: marks, emoticons, hashtags and the like. Tokens are cut and tagged by these shapes."""

import re
import unicodedata
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from gumun.korean.marks import ARAE_A
from gumun.text.letters import unicode_pattern

# A lone ㅋ is one too, but not in a word of jamo such as ㅇㅋ, and nor is the ㅎ of ㅎ받침.
EMOTICON = (
    r"(?=[ㅋㅎㅠㅜㅡㅇㄷㅉ^>*:;=T@+Oo-])(?:"
    r"[ㅠㅜㅡㅇ](?:[._,]{1,2}|[ㅁㅅㅂ0oO])[ㅠㅜㅡㅇ]+;*|\*?\^[_.oO0ㅡㅁㅅㅂ-]{0,4}\^+[*;]*|>[_.ㅁㅅㅂ]{0,2}<"
    r"|[-=@+*]_{1,3}[-=@+*];*|-\.-;*|--;+|;;+|(?<![A-Za-z])(?:T[_.]T|OTL|[oO]rz)(?![A-Za-z])|[:;]-?[)(DP](?![\w(])"
    r"|[ㅋㅎㅠㅜㅡ]{2,};*|ㄷㄷ+|ㅉㅉ+|(?<![ㄱ-ㅣ])(?:[ㅋㅠㅜㅡ]|ㅎ(?!\w)|(?<=\w)ㅎ)(?![ㄱ-ㅣ]))"
)
# Hashtags are often typed with no space between them. #1 is a number, and C# a name.
HASHTAG = r"#(?<![A-Za-z0-9&]#)\d{0,20}[^\W\dㄱ-ㆎ][^\Wㄱ-ㆎ]{0,70}"
HANDLE = r"@(?<![\w.]@)(?:[A-Za-z0-9_](?:\.?[A-Za-z0-9_]){1,40}|[가-힣]{2,20})"
ABBREVIATION = (
    r"(?:(?:[A-Za-z]\.){2,8}|Ph\.D\.|[A-Z]\."
    r"|(?:Mrs?|Ms|Dr|Prof|St|Mt|Jr|Sr|Inc|Co|Corp|Ltd|Bros|No|Vol|Fig|Ch|Ver|vs|etc|cf|al|eds?|pp?|[Ff]eat)\.)"
)
# What is left of HTML in plain text. <Love> is a title, and Vec<T> a type.
MARKUP = r"&(?:[a-z]{2,8}|#\d{2,6}|#x[0-9A-Fa-f]{2,5});|<(?:/?(?:[abipsu]|br|hr|em|strong|span|div|font|li|ul|ol|h[1-6]|t[dhr]|su[bp])|BR)/?>"  # noqa: E501

# Full-width characters, the ideographic comma and full stop, and an arae-a that is in no syllable.
_PLAIN = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | str.maketrans("。｡、､｢｣〜∼", "..,,「」~~")
_PLAIN |= dict.fromkeys(map(ord, ARAE_A), ord("·"))
_EMOJI = r"[\p{Emoji_Presentation}\p{Regional_Indicator}]|(?=[^\x00-\u25ff])\p{Extended_Pictographic}"
_WIDE = re.compile(f"[\uff01-\uff64。、〜∼]|(?<![\u1100-\u11a7])[{ARAE_A}]")
# 0 until a character is first met, then 1 for a letter and 2 for a mark.
_KINDS = np.zeros(0x110000, np.uint8)


def narrow(text: str) -> str:
    """사과，배． → 사과,배. The length stays."""
    return _WIDE.sub(lambda wide: wide.group().translate(_PLAIN), text)


def is_mark(character: str) -> bool:
    """ㆍ and ① are a letter and a number to Unicode, but marks to a reader."""
    return unicodedata.category(character)[0] in "PS" or character in ARAE_A or "①" <= character <= "⓿"


def are_marks(codes: NDArray[np.uint32]) -> NDArray[np.bool_]:
    kinds = _KINDS.take(codes)
    if not kinds.all():
        for code in set(codes[kinds == 0].tolist()):
            _KINDS[code] = 1 + is_mark(chr(code))
        kinds = _KINDS.take(codes)
    return np.equal(kinds, 2)


@lru_cache(maxsize=1 << 10)
def is_emoji(character: str) -> bool:
    return character > "\u22ff" and not character.isalnum() and unicode_pattern(_EMOJI).match(character) is not None
