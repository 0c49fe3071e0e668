"""HTML, as a whole page or as the tags and entities that are left in text."""

import re
from collections.abc import Iterable, Iterator
from html import unescape
from html.entities import html5

from gumun.inputs.passages import PARAGRAPH, Edit, Passage

# Each holds a unit of its own, as a paragraph does.
_BLOCKS = """address article aside blockquote body button caption center dd details div dl doc dt fieldset figcaption
    figure footer form h1 h2 h3 h4 h5 h6 head header hr html label legend li main nav ol option p pre section select
    summary sync table tbody td textarea tfoot th thead title tr ul"""
_INLINE = """a abbr b big cite code del em font i iframe img input ins kbd link mark meta o:p q ruby s small span strike
    strong sub sup time tt u wbr"""
# What these hold is no prose; rt and rp hold the reading of a Hanja.
_HIDDEN = frozenset(["script", "style", "svg", "template", "rt", "rp"])
_REPLACEMENTS = (
    dict.fromkeys(_BLOCKS.split(), PARAGRAPH) | dict.fromkeys([*_INLINE.split(), *_HIDDEN], "") | {"br": " "}
)
_ATTRIBUTES = r"""(?:\s(?:=\s*+"[^"<]*+"|=\s*+'[^'<]*+'|=\s*+"[^"]{0,2000}+"(?=[\s/>])|[^<>])*+)?/?"""
# Compiled on first use, which most runs never come to.
_MARKUP = (
    rf"(?P<breaks>(?i:<br\s*/?>(?:\s*+<br\s*/?>)++))"
    rf"|<(?P<closing>/?)(?P<name>[A-Za-z][A-Za-z0-9:_.-]*+)(?P<attributes>{_ATTRIBUTES})(?P<shut>>|\Z)"
    r"|(?P<comment><!--)|(?P<declaration><(?i:!doctype|\?xml)[^<>]*+>|<!\[CDATA\[|\]\]>)"
    # Text that was escaped twice has &amp;quot;
    r"|&(?:amp;)?(?P<entity>#[0-9]{1,7};|#[xX][0-9A-Fa-f]{1,6};|[A-Za-z][A-Za-z0-9]{1,31};|nbsp(?![A-Za-z]))"
    r"|(?P<colour>\x1b\[[0-9;]*+[mK])"
)
_LINE_ENDS = re.compile(r"\n[ \t\n]*")
_NAMED_VALUE = re.compile(r"\s+[A-Za-z][\w:-]*\s*=")
_COMMENT_END, _TAG_END = re.compile("-->"), re.compile(">")


def read_page(parts: Iterable[Passage]) -> Iterator[Passage]:
    """The text of an HTML or XML file. In HTML a line end is a space."""
    tags, is_html = TagRemover(page=True), None
    for part in parts:
        if is_html is None:
            is_html = not part.text.lstrip().startswith("<?xml") or "<html" in part.text
            tags.unknown = "" if is_html else PARAGRAPH
        if is_html:
            part = part.edited([(*ends.span(), " ") for ends in _LINE_ENDS.finditer(part.text)])
        yield tags(part)


class TagRemover:
    """Takes the parts of one text in order, since a comment or a script may run on from one to the next."""

    def __init__(self, *, page: bool = False) -> None:
        self.page = page
        self.unknown = ""  # what stands for a tag of a page that HTML does not have
        self._hidden_until: re.Pattern[str] | None = None

    def __call__(self, part: Passage) -> Passage:
        text = part.text
        if not (self._hidden_until or "<" in text or "&" in text or "\x1b" in text or "]]>" in text):
            return part
        edits: list[Edit] = []
        # In prose, what is never closed was no markup. One search tells that for all that follow.
        unclosed: set[re.Pattern[str]] = set()
        at = self._hide(text, 0, 0, self._hidden_until, edits, unclosed) if self._hidden_until else 0
        markup = re.compile(_MARKUP)
        while found := markup.search(text, at):
            at = found.end()
            if found["name"] and not self._is_tag(found):
                at = found.start() + 1
            elif end := self._end_of_hidden(found):
                at = self._hide(text, *found.span(), end, edits, unclosed)
            elif (new := self._replacement(found)) is not None:
                edits.append((*found.span(), new))
        return part.edited(edits)

    def _is_tag(self, found: re.Match[str]) -> bool:
        """Korean puts titles and labels in the same brackets: <기생충>, <Time>, <A>, <표 1>."""
        name, attributes = found["name"], found["attributes"].rstrip("/ ")
        if self.page:
            return True
        if (
            not found["shut"]
            or name.lower() not in _REPLACEMENTS
            or (attributes and not _NAMED_VALUE.match(attributes))
        ):
            return False
        if name.islower() or found["closing"] or attributes or name in ("BR", "P", "HR"):
            return True
        return found.string.find(f"</{name}>", found.end(), found.end() + 2000) >= 0

    def _end_of_hidden(self, found: re.Match[str]) -> re.Pattern[str] | None:
        if found["comment"]:
            return _COMMENT_END
        name = (found["name"] or "").lower()
        if name in _HIDDEN and not found["closing"] and not found["attributes"].endswith("/"):
            return re.compile(rf"</(?:{name}|ruby)\s*>" if name in ("rt", "rp") else rf"</{name}\s*>", re.IGNORECASE)
        return _TAG_END if name and not found["shut"] else None

    def _hide(
        self, text: str, start: int, at: int, end: re.Pattern[str], edits: list[Edit], unclosed: set[re.Pattern[str]]
    ) -> int:
        closed = None if end in unclosed else end.search(text, at)
        if closed is None and not self.page:
            unclosed.add(end)
            return at
        self._hidden_until = None if closed else end
        at = closed.end() if closed else len(text)
        edits.append((start, at, ""))
        return at

    def _replacement(self, found: re.Match[str]) -> str | None:
        if name := found["name"]:
            return self.unknown or _REPLACEMENTS.get(name.lower(), "")
        if entity := found["entity"]:
            return unescape(f"&{entity}") if entity[0] == "#" or entity in html5 else None
        if found.group() == "]]>" and not self.page:
            return None
        return PARAGRAPH if found["breaks"] else ""
