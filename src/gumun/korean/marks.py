"""The marks of Korean print: brackets and quotes, stops, separators, bullets, list letters and units."""

import unicodedata

# Each kind of paired mark: those that open, and in the same order those that close.
PAIRS = {
    "gloss": ("([〔（［", ")]〕）］"),  # 한국은행(BOK)
    "bracket": ("{<【｛＜", "}>】｝＞"),  # 【서울】, <표 1>
    "title": ("「『《〈≪｢", "」』》〉≫｣"),  # 『토지』
    "quote": ("‘", "’"),  # ‘봄’
    "double quote": ("“«", "”»"),  # “가자”
}
# These open and close in turn.
STRAIGHT_QUOTES = frozenset("'\"")


def opening(*kinds: str) -> str:
    return "".join(PAIRS[kind][0] for kind in kinds)


def closing(*kinds: str) -> str:
    return "".join(PAIRS[kind][1] for kind in kinds)


OPENING, CLOSING = opening(*PAIRS), closing(*PAIRS)
CLOSING_OF, OPENING_OF = dict(zip(OPENING, CLOSING, strict=True)), dict(zip(CLOSING, OPENING, strict=True))
OPENS_GLOSS, CLOSES_GLOSS = map(frozenset, PAIRS["gloss"])
# Each shape of a quotation mark, as its straight form. PKT opens with ` and GSD with ``.
QUOTE_OF = dict.fromkeys(["'", "`", "＇", *"".join(PAIRS["quote"])], "'") | dict.fromkeys(
    ['"', "``", "''", "＂", *"".join(PAIRS["double quote"])], '"'
)

ELLIPSES = "…‥⋯"
STOPS = f".?!{ELLIPSES}"
ARAE_A = "ㆍ\u119e"  # an old vowel, as a letter and as a jamo, which keyboards offer in place of the middle dot
MIDDLE_DOTS = f"·{ARAE_A}"  # 연구·개발
SWUNG_DASHES = "~∼"  # 3~4개
DASHES = "-‐‑‒–—―─"
LIST_DOTS = frozenset(f"•{MIDDLE_DOTS}")
SEPARATORS = LIST_DOTS | frozenset(",，、/")  # 사과, 배/감
IN_NUMBER = f".,:/{SWUNG_DASHES}{MIDDLE_DOTS}-"  # 1,200.5 and 3·1
# News also puts these before each item of a list inside a sentence: △교육 △복지 등.
BULLET_SHAPES = "○●◎❍□■▪▣◇◆◈△▲▽▼▷▶►▸"
BULLETS = f"-*•∙◦※☞→✓✔–—›{MIDDLE_DOTS}{BULLET_SHAPES}"
CIRCLED_NUMBERS, CIRCLED_LETTERS = "①-⑳", "㉠-㉻"  # as ranges for a pattern; they need no space after them
LIST_LETTERS = "가나다라마바사아자차카타파하"
LAUGHS_AND_TEARS = "ㅋㅎㅠㅜ"


def is_unit_symbol(form: str) -> bool:
    """%, ㎏ or ₩."""
    return len(form) == 1 and (form in "%％‰℃℉°ℓ" or "㍱" <= form <= "㏟" or unicodedata.category(form) == "Sc")
