"""The tags and entities that are left in prose: in a cell, a subtitle, a feed or Markdown.

An HTML parser would take the titles and labels that Korean puts in the same brackets for tags: <TV 동물농장>, <Time>.
"""

import re
from html import unescape
from html.entities import html5

from gumun.inputs.passages import PARAGRAPH, Passage

# Elements that no sentence runs into or out of.
BLOCKS = frozenset(
    """address article aside blockquote body button caption center dd details dialog div dl dt fieldset figcaption
    figure footer form h1 h2 h3 h4 h5 h6 head header hgroup hr html label legend li main menu nav ol option p pre
    section select summary table tbody td textarea tfoot th thead title tr ul""".split()  # noqa: SIM905
)
INLINE = frozenset(
    """a abbr b big cite code del em font i iframe img input ins kbd link mark meta o:p picture q ruby s small source
    span strike strong sub sup time tt u video wbr""".split()  # noqa: SIM905
)
_REPLACEMENTS = dict.fromkeys(BLOCKS, PARAGRAPH) | dict.fromkeys(INLINE, "") | {"br": " "}
_ATTRIBUTES = r"""(?:\s++[A-Za-z][\w:-]*+\s*+=(?:\s*+"[^"]{0,9999}+"|\s*+'[^']{0,9999}+'|[^<>])*+)?\s*+/?"""
ENTITY = r"&(?P<entity>#[0-9]{1,7};?|#[xX][0-9A-Fa-f]{1,6};?|(?i:nbsp)(?:;|(?![A-Za-z]))|[A-Za-z][A-Za-z0-9]{1,31};)"
# Left as a string, since most runs never need it compiled.
_MARKUP = (
    r"(?P<breaks>(?i:<br\s*/?>(?:\s*+<br\s*/?>)++))|<!--(?:(?!<!--)(?s:.))*?-->|<r[tp]>[^<]*+(?:</r[tp]>)?"
    # Korean right after <script> speaks of the tag.
    rf"|(?i:<(?P<hidden>script|style|svg|template){_ATTRIBUTES}>(?!\s*+[가-힣])"
    r"(?:(?!<(?P=hidden))(?s:.))*?</(?P=hidden)\s*>)"
    rf"|</?(?P<name>[A-Za-z][A-Za-z0-9:-]*+)(?P<attributes>{_ATTRIBUTES})>"
    # Text that was escaped twice has &amp;quot;
    rf"|&(?:amp;)?{ENTITY.removeprefix('&')}"
)
# Noncharacters, which stand for < and & while markup is looked for.
_LESS, _AND = "\ufdd0", "\ufdd1"


def shielded(text: str, entities: bool = True) -> str:
    """The text with nothing in it that can be taken for a tag. `without_html` gives it back as it was."""
    text = text.replace("<", _LESS)
    return text.replace("&", _AND) if entities else text


def unshielded(text: str) -> str:
    return text.replace(_LESS, "<").replace(_AND, "&")


def without_html(part: Passage, markup: str = _MARKUP) -> Passage:
    if "<" in part.text or "&" in part.text:
        closed = set(re.findall(r"</([\w:-]+)>", part.text)) if "</" in part.text else set()
        found = ((*mark.span(), _replacement(mark, closed)) for mark in re.finditer(markup, part.text))
        part = part.edited([(start, end, new) for start, end, new in found if new is not None])
    return Passage(unshielded(part.text), part.origin, part.record)


def _replacement(mark: re.Match[str], closed: set[str]) -> str | None:
    if entity := mark["entity"]:
        entity = "nbsp;" if entity.lower().startswith("nbsp") else entity
        return unescape(f"&{entity}") if entity[0] == "#" or entity in html5 else None
    if not (name := mark["name"]):
        return PARAGRAPH if mark["breaks"] else ""
    is_html = name.lower() in _REPLACEMENTS and (name.islower() or name in ("BR", "P", "HR"))
    if is_html or name in closed or mark["attributes"].strip():
        return _REPLACEMENTS.get(name.lower(), "")
    return None
