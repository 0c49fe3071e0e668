"""Finds a PDF's paragraphs by where their lines stand. Lengths are in ems."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from gumun.inputs.documents.pdf_lines import BULLET, NUMBER, Line, Page
from gumun.inputs.documents.unwrapping import Wrapped, unwrap
from gumun.korean.marks import BULLET_SHAPES, CIRCLED_NUMBERS, CLOSING, STOPS

# A line of this width is prose, and hardly a cell or a heading.
_PROSE = 14
_INDENT, _WIDEST_INDENT = 0.5, 4
_USUAL_PITCH, _WIDEST_PITCH = 1.6, 3
# The share of a page's height, at its top and bottom, in which running headers are looked for.
_MARGIN = 0.14
# How many blocks before and after a block are used to find the right edge of its column.
_NEAR = 60
# The stop of 2020. 3. ends no sentence.
_FINISHED = re.compile(rf"(?<!\d)[{STOPS}][{re.escape(CLOSING)}\"']*$")
_SENTENCE_END = re.compile(rf"(?<=[가-힣)])[{STOPS}] (?=\S)")
_BULLETED = re.compile(rf"{BULLET} |[{CIRCLED_NUMBERS}{BULLET_SHAPES}•※]")
_NUMBERED = re.compile(rf"(?:{NUMBER}) |제\d+[조장절](?:의\d+)?\(")
_PAGE_NUMBER = re.compile(r"[-–—(\[ ]*(?:\d{1,4}(?: ?/ ?\d{1,4})?|[ivx]{1,6})[-–—)\] ]*")
_Paragraph = list[Line]


class Reconstruction(NamedTuple):
    paragraphs: list[list[tuple[int, str]]]  # each as (page, text), cut between sentences
    pages: int  # how many are not blank
    without_text: list[int]
    unmapped: list[int]


class _Block(NamedTuple):
    """Lines of one size, each right under the last."""

    lines: list[Line]
    left: float
    right: float


def reconstruct(pages: list[Page]) -> Reconstruction:
    pitches = _usual_pitches(pages)
    paragraphs: list[_Paragraph] = []
    without_text = []
    open_ones: list[_Paragraph] = []
    for number, (page, (header, body, footer)) in enumerate(zip(pages, _without_margins(pages), strict=True), 1):
        if page.has_picture and not body and not page.has_unmapped_font:
            without_text.append(number)
        found = _of_page(_blocks(body, pitches))
        continued = _continue(open_ones, found, page)
        paragraphs += [*([line] for line in header), *filter(None, found), *([line] for line in footer)]
        open_ones = _last_of_each_size(continued, page) or open_ones
    texts = unwrap([[Wrapped(line.text, line.space_after, line.room) for line in lines] for lines in paragraphs])
    return Reconstruction(
        [list(_by_page(lines, text)) for lines, text in zip(paragraphs, texts, strict=True) if text.strip()],
        sum(bool(page.lines) or page.has_picture or page.has_unmapped_font for page in pages),
        without_text,
        [number for number, page in enumerate(pages, 1) if page.has_unmapped_font],
    )


def _by_page(paragraph: _Paragraph, text: str) -> Iterator[tuple[int, str]]:
    """Cuts a paragraph into a part for each page. A sentence that crosses pages stays with the first."""
    page, done, at = paragraph[0].page, 0, 0
    for before, line in pairwise(paragraph):
        at = text.find(before.text[:-1], at) + len(before.text) - 1  # less any hyphen
        if line.page != before.page:
            if at >= done:
                if (end := _SENTENCE_END.search(text, at)) is None:
                    break
                yield page, text[done : end.end()]
                done = end.end()
            page = line.page
    yield page, text[done:]


def _without_margins(pages: list[Page]) -> Iterator[tuple[list[Line], list[Line], list[Line]]]:
    """Each page's header, body and footer, less page numbers and what an earlier page's margins had.

    A height belongs to the margins if most of what stands there recurs.
    """
    outer = [[(line, _forms(line)) for line in _outer_lines(page)] for page in pages]
    counts = Counter(form for lines in outer for form in {form for _, forms in lines for form in forms})
    votes: Counter[int] = Counter()
    for line, forms in (pair for lines in outer for pair in lines):
        recurs = any(counts[form] > 1 for form in forms) or _PAGE_NUMBER.fullmatch(line.text)
        votes[round(line.baseline)] += 1 if recurs else -1
    seen: set[tuple[int, str]] = set()
    for page, lines in zip(pages, outer, strict=True):
        running = [(line, forms) for line, forms in lines if votes[round(line.baseline)] > 0]
        new = [line for line, forms in running if seen.isdisjoint(forms) and not _is_page_number(line, running)]
        seen.update(form for _, forms in running for form in forms)
        taken, middle = {id(line) for line, _ in running}, (page.top + page.bottom) / 2
        yield (
            [line for line in new if line.baseline < middle],
            [line for line in page.lines if id(line) not in taken and line.text],
            [line for line in new if line.baseline >= middle],
        )


def _is_page_number(line: Line, running: list[tuple[Line, set[tuple[int, str]]]]) -> bool:
    """A number among many other lines in the margin is a table's cell, and no page number."""
    return bool(_PAGE_NUMBER.fullmatch(line.text)) and len(running) < 7


def _outer_lines(page: Page) -> list[Line]:
    """The lines of the top two and bottom two rows that lie in the margins, set off from the body by a gap."""
    outer = []
    for edge in (page.top, page.bottom):
        lines = sorted(page.lines, key=lambda line: abs(line.baseline - edge))
        count = rows = 0
        for at, line in enumerate(lines, 1):
            if abs(line.baseline - edge) > _MARGIN * (page.bottom - page.top) or rows == 2:
                break
            gap = abs(lines[at].baseline - line.baseline) / line.size if at < len(lines) else _WIDEST_PITCH
            rows += gap > 0.5
            if gap > 1.1:
                count = at
        outer += lines[:count]
    return outer


def _forms(line: Line) -> set[tuple[int, str]]:
    """Keys that match a header across pages: its height and text, also with each number made relative to its page."""
    text = line.text[:200]
    counted = (f"{text[: at.start()]}#{int(at[0]) - line.page}{text[at.end() :]}" for at in re.finditer(r"\d+", text))
    return {(round(line.baseline), form) for form in (line.text, *counted)}


def _usual_pitches(pages: list[Page]) -> dict[int, float]:
    """For each font size, the usual distance in ems between two baselines in the middle of a sentence."""
    pitches = defaultdict(list)
    for page in pages:
        for line, below in pairwise(page.lines):
            if _is_under(line, below) and _is_running_prose(line):
                pitches[round(line.size)].append(_pitch(line, below))
    return {size: sorted(found)[len(found) // 3] for size, found in pitches.items()}


def _pitch(line: Line, below: Line) -> float:
    return (below.baseline - line.baseline) / line.size


def _same_size(line: Line, below: Line) -> bool:
    """A line has the size of its longest word, which in prose may be code or a gloss in smaller type."""
    return abs(line.size - below.size) < (0.2 if _is_running_prose(line) else 0.07) * line.size


def _is_under(line: Line, below: Line) -> bool:
    overlap = below.left < line.right and line.left - _WIDEST_INDENT * line.size < below.right
    return overlap and 0.6 < _pitch(line, below) < _WIDEST_PITCH and _same_size(line, below)


def _is_finished(line: Line) -> bool:
    return _FINISHED.search(line.text[-8:]) is not None


def _is_running_prose(line: Line) -> bool:
    return line.right - line.left > _PROSE * line.size and not _is_finished(line)


def _blocks(lines: list[Line], pitches: dict[int, float]) -> list[_Block]:
    stacks: list[list[Line]] = []
    for line in lines:
        last = stacks[-1][-1] if stacks else None
        if last and abs(_pitch(last, line)) < 0.6 and -0.5 < (line.left - last.right) / last.size < 0.6:
            # pdfium ends a line at a raised or lowered letter.
            last.text += " " * (last.space_after or line.left - last.right > 0.2 * last.size) + line.text
            last.right, last.space_after = line.right, line.space_after
            if line.size > last.size:
                last.size, last.baseline = line.size, line.baseline
        elif last and _is_stacked(stacks[-1], line, pitches.get(round(last.size), _USUAL_PITCH)):
            stacks[-1].append(line)
        else:
            stacks.append([line])
    return [_Block(stack, min(line.left for line in stack), max(line.right for line in stack)) for stack in stacks]


def _is_stacked(stack: list[Line], line: Line, pitch: float) -> bool:
    last = stack[-1]
    if not _is_under(last, line):
        return False
    if len(stack) > 1 and _is_finished(last) and stack[-2].right - last.right > _WIDEST_INDENT * last.size:
        return False  # a table may follow, whose cells have edges of their own
    return _pitch(last, line) < 1.15 * pitch or _is_running_prose(last)


def _edge(block: _Block, near: list[_Block]) -> float:
    """The right edge of a block's column: how far blocks with its left edge reach, short of any block beside it."""
    first, last = block.lines[0], block.lines[-1]
    size = first.size
    reaching = sum(block.right - line.right < _WIDEST_INDENT * size for line in block.lines)
    if reaching > 1 and block.right - block.left > 2 * _PROSE * size:
        return block.right
    beside = [
        other.left
        for other in near
        if other.left > block.right
        and other.lines[0].baseline < last.baseline + size
        and other.lines[-1].baseline > first.baseline - size
    ]
    limit = min(beside, default=float("inf"))
    rights = sorted(
        line.right
        for other in near
        if abs(other.left - block.left) < _WIDEST_INDENT * size and other.right < limit
        for line in other.lines
    )
    return max(block.right, *rights[: len(rights) - len(rights) // 10])  # less the few that stick out


def _of_page(blocks: list[_Block]) -> list[_Paragraph]:
    paragraphs: list[_Paragraph] = []
    for at, block in enumerate(blocks):
        first = block.lines[0]
        is_lone = len(block.lines) == 1 and block.right - block.left < _PROSE / 2 * first.size
        edge = float("inf") if is_lone else _edge(block, blocks[max(at - _NEAR, 0) : at + _NEAR])
        for line in block.lines:
            last = paragraphs[-1] if paragraphs else None
            if line is first:
                goes_on = last and _is_next_column(last[-1], line) and _runs_over(last, block.lines)
            else:
                goes_on = last and _is_wrapped(last, line) and _is_aligned(last, line)
            if not goes_on:
                paragraphs.append([])
            line.room = (edge - line.right) / line.size
            paragraphs[-1].append(line)
    return paragraphs


def _is_wrapped(paragraph: _Paragraph, line: Line) -> bool:
    """Whether the line continues the paragraph: its first word did not fit on the line before, and starts no item."""
    last, word = paragraph[-1], line.text.partition(" ")[0]
    width = 0.55 * len(word) + 0.225 * (len(word.encode()) - len(word))
    if last.room > width + (1.5 if _is_running_prose(last) else 0.5) or _BULLETED.match(line.text):
        return False
    if line.text.startswith("다.") and not _is_finished(last):  # the end of 했다., unless it follows the item 나.
        return not paragraph[0].text.startswith("나. ") or last.room < 2
    return not (_NUMBERED.match(line.text) and (_is_finished(last) or _NUMBERED.match(paragraph[0].text)))


def _is_aligned(paragraph: _Paragraph, line: Line) -> bool:
    """Only the first line may be indented, or hang."""
    last = paragraph[-1]
    shift = (line.left - last.left) / line.size
    if abs(shift) < _INDENT or abs(shift + (line.right - last.right) / line.size) < 0.2:  # or both are centred
        return True
    if len(paragraph) == 1:
        return shift < 0 or not _is_finished(last)
    return _is_running_prose(last)  # as around a figure


def _is_next_column(last: Line, line: Line) -> bool:
    return line.left > last.right and _pitch(last, line) < -4


def _runs_over(paragraph: _Paragraph, lines: list[Line]) -> bool:
    """Whether the paragraph goes on in these first lines of the next column or page."""
    last, line = paragraph[-1], lines[0]
    column = (last.right - last.left) / last.size + last.room
    if column < _PROSE or not _same_size(last, line) or not _is_wrapped(paragraph, line):
        return False
    is_indented = len(lines) > 1 and line.left - lines[1].left > _INDENT * line.size
    return not is_indented and not (_is_finished(last) and (last.room > 1 or len(paragraph) == 1))


def _stands_alone_in_margin(paragraph: _Paragraph, page: Page) -> bool:
    """Whether this looks like a header or footer that only one page has."""
    line = paragraph[-1]
    distance = min(line.baseline - page.top, page.bottom - line.baseline) / (page.bottom - page.top or 1)
    is_short = line.right - line.left < _PROSE * line.size
    return len(paragraph) == 1 and distance < 0.6 * _MARGIN and is_short and not _is_finished(line)


def _last_of_each_size(paragraphs: list[_Paragraph], page: Page) -> list[_Paragraph]:
    """The paragraphs that may go on on the next page: the last, and the last above smaller type such as footnotes."""
    found: list[_Paragraph] = []
    for paragraph in reversed(paragraphs):
        is_larger = not found or paragraph[-1].size > 1.05 * found[-1][-1].size
        if is_larger and not _stands_alone_in_margin(paragraph, page):
            found.append(paragraph)
    return found


def _continue(open_ones: list[_Paragraph], found: list[_Paragraph], page: Page) -> list[_Paragraph]:
    """Joins the first lines of a page to the paragraph that they continue, which replaces them in the result."""
    for earlier in reversed(open_ones):
        for at, paragraph in enumerate(found):
            is_smaller = paragraph[0].size < 0.95 * earlier[-1].size
            if is_smaller or _stands_alone_in_margin(paragraph, page):
                continue
            if not _runs_over(earlier, paragraph):
                break
            earlier.extend(paragraph)
            paragraph.clear()
            return [*found[:at], earlier, *found[at + 1 :]]
    return found
