"""SVG elements. They carry their own styling and no ids, so a drawing can stand anywhere, any number of times."""

import re
import unicodedata
from functools import lru_cache
from html import escape

FONTS = "system-ui,'Apple SD Gothic Neo','Malgun Gothic','Noto Sans CJK KR','Noto Sans KR',NanumGothic,sans-serif"
INK = "currentColor"
GREY = "#6e7781"
BLUE = "#2b6cb0"
RED = "#d1242f"
FORM_SIZE, SMALL_SIZE = 15, 12
# In a window that is too narrow for it, a drawing shrinks to this share of its size before it scrolls.
LEAST_SCALE = 0.85
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def as_text(content: str) -> str:
    """Content that a browser and an XML parser both read as plain text."""
    return escape(_NOT_XML.sub("\ufffd", content))


@lru_cache(1 << 14)
def text_width(content: str, size: float) -> float:
    """A generous estimate, since the font is the reader's."""
    return size * sum(map(_ems, content))


def _ems(character: str) -> float:
    if character.isascii():
        return 1.0 if character in "mwMW@%" else 0.74 if character.isupper() else 0.62
    return 1.0 if unicodedata.east_asian_width(character) in "WFA" else 0.7


def text(
    x: float, y: float, content: str, size: float, colour: str = INK, anchor: str = "middle", *, word: int = 0
) -> str:
    """Red text marks an error; it is underlined too, for readers who do not see the colour. `word` is a word's ID."""
    # What the drawing sets for all of its texts is left out, since a page may hold a million of them.
    start = f'<text x="{x:.0f}" y="{y:.0f}"'
    start += "" if anchor == "middle" else f' text-anchor="{anchor}"'
    start += "" if size == SMALL_SIZE else f' font-size="{size}"'
    start += "" if colour == GREY else f' fill="{colour}"'
    start += f' data-word="{word}"' if word else ""
    if colour != RED:
        return f"{start}>{as_text(content)}</text>"
    # The font's own underline would run through the final consonants.
    width = 0.9 * text_width(content, size)
    left = x - width * {"start": 0, "middle": 0.5, "end": 1}[anchor]
    underline = f'<rect x="{left:.0f}" y="{y + 3:.0f}" width="{width:.0f}" height="1" fill="{RED}"/>'
    return f'{start} class="error">{as_text(content)}</text>{underline}'


def line(route: str, colour: str = GREY) -> str:
    mark = ' class="error" stroke-dasharray="5 2" stroke-width="1.8"' if colour == RED else ""
    return f'<path d="{route}" fill="none" stroke="{colour}"{mark}/>'


def shape(outline: str, colour: str) -> str:
    return f'<path d="{outline}Z" fill="{colour}"/>'


def group(elements: list[str], lowered_by: float, description: str) -> str:
    return f'<g transform="translate(0 {lowered_by:.0f})"><title>{as_text(description)}</title>{"".join(elements)}</g>'


def file(width: float, height: float, groups: list[str]) -> str:
    """A drawing that stands alone. Its small texts are black too, since grey prints badly."""
    lines = "".join(f"{one}\n" for one in groups)
    return (
        f'<?xml version="1.0" encoding="UTF-8"?>\n<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0f}" '
        f'height="{height:.0f}" viewBox="0 0 {width:.0f} {height:.0f}" font-family="{FONTS}" font-size="{SMALL_SIZE}" '
        f'text-anchor="middle">\n{lines}</svg>\n'
    )


def drawing(box: tuple[float, float, float, float], elements: list[str], description: str) -> str:
    left, top, width, height = (round(side) for side in box)
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="{left} {top} {width} {height}" font-family="{FONTS}" font-size="{SMALL_SIZE}" '
        f'text-anchor="middle" fill="{GREY}" style="max-width:100%;min-width:{width * LEAST_SCALE:.0f}px;height:auto" '
        'role="img" '
        f'aria-label="{as_text(description)}">{"".join(elements)}</svg>'
    )
