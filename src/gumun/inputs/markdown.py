"""The prose of Markdown: a heading, an item or a cell is a unit of its own, and code blocks are left out.

CommonMark's parsers give no offsets inside a line, and by its rules **방법(BOK)**은 is not bold, as a Korean writer
means it to be. So the marks are found here.
"""

import re
from collections.abc import Iterable, Iterator

from gumun.inputs.html import TagRemover
from gumun.inputs.passages import PARAGRAPH, Edit, Passage

_FRONT_MATTER = re.compile(r"---[ \t]*\n(?=[\w-]+:).*?\n(?:---|\.\.\.)[ \t]*(?=\n|\Z)", re.DOTALL)
_QUOTE = re.compile(r"(?:[ \t]*>)*+[ \t]*")
_FENCE = re.compile(r"`{3,}+(?!.*`)|~{3,}+(?=[ \w+-]*$)|\$\$(?=\s*$)", re.ASCII)
# Lines with no prose: a rule, the underline of a heading or of a table's header, the target of a link.
_NO_PROSE = re.compile(r"(?:[-=*_:|]\s*+)++$|\[[^\]^]+\]:\s*\S+(?:\s+[\"'(].*)?\s*$|\[![A-Z]+\]\s*$")
_HEADING = re.compile(r"#{1,6}(?:\s+|$)")
_HEADING_END = re.compile(r"(?<=\s)(?:#++|\{#[\w-]++\})\s*$")
# A number of four digits starts a date: 2021. 3. 15.
_ITEM = re.compile(r"(?:(?:[-*+]|\d{1,3}[.)](?! \d{1,2}\.))\s+)++(?:\[[ xX]\]\s+)?|\[\^[^\]]+\]:\s*")
_TABLE_RULE = re.compile(r"(?=.*\|)(?=.*-)[-:|\s]+$")
_CELL_EDGE = re.compile(r"\\?\|")
_TARGET = r"(?:\((?:[^()\n]|\([^()\n]*+\)){0,2000}+\)|\[[^\[\]\n\d][^\[\]\n]{0,100}\]|\[\])"
_INLINE = re.compile(
    r"\\(?P<escaped>[!-/:-@\[-`{-~\n])"
    r"|(?<!`)(?P<ticks>`{1,3}+)(?P<code>[^\n]{1,1000}?)(?<!`)(?P=ticks)(?!`)"
    r"|(?P<dropped>!\[[^\[\]\n]{0,500}\]\([^()\n]*+\)|\[\^[^\[\]\s]{1,50}\])"
    r"|(?P<link>\[)(?=(?:[^\[\]]|\[[^\[\]]{0,200}+\]){0,500}+(?P<target>\]" + _TARGET + "))"
    r"|<(?P<address>(?:https?://|mailto:|[\w.+-]{1,64}@)[^\s<>]{1,2000})>"
    r"|(?P<kept>https?://[!-)+-;=?-\[^-{}]++)"
    r"|(?P<emphasis>\*++|_++|~~++)|(?P<paragraph>\n\n)"
)
_DEFINITION = re.compile(r"^[ \t]*\[([^\]^\n]+)\]:", re.MULTILINE)


def read_markdown(parts: Iterable[Passage]) -> Iterator[Passage]:
    """Each part but the first starts with the line end before its first line, unless a line is longer than a part."""
    lines, tags = _Lines(), TagRemover()
    for number, part in enumerate(parts):
        if number == 0 and (front := _FRONT_MATTER.match(part.text)):
            part = part.part(front.end())
        labels = set(_DEFINITION.findall(part.text))
        part = part.edited(lines.edits(part.text, continued=number > 0))
        yield tags(part.edited(_inline_edits(part.text, labels)))


class _Lines:
    """Finds the marks of blocks, a line at a time."""

    def __init__(self) -> None:
        self.fence = ""
        self.in_table = False

    def edits(self, text: str, continued: bool) -> list[Edit]:
        edits: list[Edit] = []
        lines, start = text.split("\n"), 0
        for number, line in enumerate(lines):
            if continued and number == 0:
                found = [(0, len(line), "")] if self.fence else []
            else:
                found = self._line_edits(line, lines[number + 1] if number + 1 < len(lines) else "")
            edits += [(start + first, start + last, new) for first, last, new in found if first < last]
            start += len(line) + 1
            if found and found[-1] == (len(line), len(line), PARAGRAPH) and start <= len(text):
                edits.append((start - 1, start, PARAGRAPH))
        return edits

    def _line_edits(self, line: str, following: str) -> list[Edit]:
        at = _QUOTE.match(line).end()  # type: ignore[union-attr]
        whole = [(0, len(line), PARAGRAPH)]
        if self.fence:
            if line.startswith(self.fence, at) and not line[at:].strip(f"{self.fence[0]} \t"):
                self.fence = ""
            return whole
        item = _ITEM.match(line, at)
        if fence := _FENCE.match(line, item.end() if item else at):
            self.fence = fence.group()
            return whole
        self.in_table = "|" in line and (self.in_table or _TABLE_RULE.match(following) is not None)
        if _NO_PROSE.match(line, at):
            return whole
        if heading := _HEADING.match(line, item.end() if item else at):
            tail = _HEADING_END.search(line, heading.end())
            end = (len(line), len(line), PARAGRAPH)
            return [(0, heading.end(), PARAGRAPH), *([(*tail.span(), "")] if tail else []), end]
        if self.in_table:
            edges = [
                (edge.start(), edge.start() + 1, PARAGRAPH if edge.group() == "|" else "")
                for edge in _CELL_EDGE.finditer(line, at)
            ]
            return [(0, at, ""), *edges, (len(line), len(line), PARAGRAPH)]
        return [(0, item.end(), PARAGRAPH) if item else (0, at, "")]


def _inline_edits(text: str, labels: set[str]) -> list[Edit]:
    edits: list[Edit] = []
    targets: list[Edit] = []  # of the links that are open
    opened: dict[str, list[Edit]] = {}
    at = 0
    while (found := _INLINE.search(text, at, targets[-1][0] if targets else len(text))) or targets:
        if found is None:
            at = targets[-1][1]
            edits.append(targets.pop())
            continue
        start, at = found.span()
        if found["escaped"]:
            edits.append((start, start + 1, ""))
        elif inside := found["code"] or found["address"]:
            mark = (at - start - len(inside)) // 2
            edits += [(start, start + mark, ""), (at - mark, at, "")]
        elif found["dropped"]:
            edits.append((start, at, ""))
        elif found["link"] and _is_link(found["target"], labels):
            edits.append((start, at, ""))
            targets.append((*found.span("target"), ""))
        elif found["emphasis"]:
            edits += _pair(text, start, at, opened.setdefault(text[start], []))
        elif found["paragraph"]:
            opened.clear()
    return sorted(edits)


def _is_link(target: str, labels: set[str]) -> bool:
    """[속보][단독] is no link, unless 단독 is defined as one or is a label in Latin letters."""
    return target[1] == "(" or target[2:-1] in labels or target.isascii()


def _pair(text: str, start: int, end: int, opened: list[Edit]) -> list[Edit]:
    """A run of marks closes those that are open, or else opens. One that is never closed stays: 3*4, snake_case."""
    before, after = text[start - 1 : start] or " ", text[end : end + 1] or " "
    # Inside a Latin word or a number, a single mark is a sign of its own. A particle may follow one: _설치_를
    in_word = (end - start == 1 or text[start] == "_") and (before + after).isascii() and (before + after).isalnum()
    if in_word:
        return []
    if opened and not before.isspace() and opened[-1][1] - opened[-1][0] <= end - start:
        edits, left = [(start, end, "")], end - start
        while opened and opened[-1][1] - opened[-1][0] <= left:
            edits.append(opened.pop())
            left -= edits[-1][1] - edits[-1][0]
        return edits
    if opened and not before.isspace() and opened[-1][1] - opened[-1][0] == 3:  # ***둘 다* 굵게**
        first, last, _ = opened.pop()
        opened.append((first, last - (end - start), ""))
        return [(last - (end - start), last, ""), (start, end, "")]
    # 좋아요~~ and 주말_나들이 open nothing.
    if not after.isspace() and end - start <= 3 and (text[start] == "*" or not before.isalnum()):
        opened.append((start, end, ""))
    return []
