"""The lines of a PDF's pages in the order in which they are drawn, with the spaces that their author typed.

pdfium drops a space that is drawn on its own, and invents one at any gap: 2050 년, or 유 지 하 는 in a justified line.
"""

import ctypes
import math
import re
import zlib
from collections import Counter
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass
from itertools import pairwise, repeat
from typing import Any, NamedTuple

import pypdfium2 as pdfium
import pypdfium2.raw as raw

from gumun.inputs.documents import Refusal
from gumun.inputs.unwrapping import is_hangul
from gumun.text.marks import BULLETS, CLOSING, LIST_LETTERS, STOPS

# Gaps, in ems.
_NARROWEST_SPACE = 0.18
# Word processors put a quarter between Hangul and digits or Latin letters, and justification adds to it.
_BETWEEN_SCRIPTS, _BETWEEN_SPREAD_SCRIPTS = 0.5, 0.36
_BETWEEN_CELLS = 1.2
_WIDEST_SPACE = 4
_FEW_LINES = 10
# Symbol fonts have their bullets among the private codes.
BULLET = rf"[{re.escape(BULLETS)}ㅇ❍◈▣①-⑳㉠-㉻\ue000-\uf8ff]"
NUMBER = rf"\(?(?:\d{{1,2}}|[{LIST_LETTERS}a-z])[.)]|\d{{1,2}}(?:\.\d{{1,2}})+\.?"
_MARKER = re.compile(f"{BULLET}|{NUMBER}")
# pdfium puts \x02 or \ufffe for a hyphen at a line's end, and no line end after it.
_LINE = re.compile(r"[^\r\n\x02\ufffe]+[\x02\ufffe]?")
_WORD = re.compile(r"[^\s\x00]+")
_SYLLABLE_PAIR = re.compile("[가-힣](?=[가-힣])")
_DEFLATED = re.compile(rb"stream\r?\n(?=[HXhx][\x01\x0d\x5e\x85\x89\x9c\xda\xde])")  # zlib's headers
_CHUNK = 1 << 15
_REFUSALS = {
    raw.FPDF_ERR_PASSWORD: "is locked with a password; save it without one",
    raw.FPDF_ERR_SECURITY: "is locked with a certificate or DRM; save it without that",
}


@dataclass(slots=True)
class Line:
    """Or a cell's part of one. Lengths are in points, along the text and down from its top."""

    text: str
    left: float
    right: float
    baseline: float
    size: float
    space_after: bool  # one is drawn


class Page(NamedTuple):
    lines: list[Line]
    top: float
    bottom: float
    has_picture: bool  # and little text
    has_unmapped_font: bool


def read_pages(data: bytes) -> list[Page]:
    _check_streams(data)
    try:
        with closing(pdfium.PdfDocument(data)) as document:
            return [_read_page(page) for page in document]
    except pdfium.PdfiumError as error:
        raise Refusal(_REFUSALS.get(error.err_code, f"is damaged or cut short: {error}")) from None


def _check_streams(data: bytes) -> None:
    """pdfium takes what it can of a deflated stream and ignores its checksum, so damage would lose text unseen."""
    if b"/Encrypt" in data:
        return
    end = 0
    while start := _DEFLATED.search(data, end):
        head = data[max(start.start() - 1000, end) : start.start()].rpartition(b"obj")[2]
        end = max(data.find(b"endstream", start.end()), start.end())
        if b"/FlateDecode" in head and b"/Image" not in head:
            inflater = zlib.decompressobj()
            try:
                for at in range(start.end(), end, _CHUNK):
                    if not inflater.eof:
                        inflater.decompress(data[at : min(at + _CHUNK, end)])
            except zlib.error as error:
                raise Refusal(f"is damaged after byte {start.end():,}: {error}") from None


def _read_page(page: pdfium.PdfPage) -> Page:
    with closing(page), closing(page.get_textpage()) as letters:
        return _PageReader(page, letters).read()


def _quick(function: Any, result: Any) -> Callable[..., Any]:
    """The same function without ctypes' checks of its arguments, which take longer than the call."""
    unchecked = type(function)(ctypes.cast(function, ctypes.c_void_p).value)
    unchecked.restype = result
    return unchecked


_loose_box = _quick(raw.FPDFText_GetLooseCharBox, ctypes.c_int)
_is_invented = _quick(raw.FPDFText_IsGenerated, ctypes.c_int)
_object_of_letter = _quick(raw.FPDFText_GetTextObject, ctypes.c_void_p)
_object_of_page = _quick(raw.FPDFPage_GetObject, ctypes.c_void_p)
_bounds = _quick(raw.FPDFPageObj_GetBounds, ctypes.c_int)
_SIDES = raw.FS_RECTF.left, raw.FS_RECTF.bottom, raw.FS_RECTF.right, raw.FS_RECTF.top


class _Word(NamedTuple):
    text: str
    start: int
    left: float
    right: float
    space_after: bool


class _PageReader:
    def __init__(self, page: pdfium.PdfPage, letters: pdfium.PdfTextPage) -> None:
        self.page, self.letters = page, letters.raw
        count = letters.count_chars()
        self.text = letters.get_text_range()
        if len(self.text) != count:  # it leaves some out, and the indices must be pdfium's
            self.text = "".join(chr(min(raw.FPDFText_GetUnicode(self.letters, at), 0x10FFFF)) for at in range(count))
        handle = page.raw
        self.objects = list(map(_object_of_page, repeat(handle), range(raw.FPDFPage_CountObjects(handle))))
        self.next_object = dict(pairwise(self.objects))
        self.box, self.matrix = raw.FS_RECTF(), raw.FS_MATRIX()
        self.box_pointer = ctypes.byref(self.box)
        self.sides = [ctypes.byref(self.box, side.offset) for side in _SIDES]
        self.cos, self.sin = 1.0, 0.0

    def read(self) -> Page:
        rows, unmapped = [], False
        for line in _LINE.finditer(self.text):
            spans = [word.span() for word in _WORD.finditer(self.text, *line.span())]
            if spans and self._is_unmapped(spans[0][0], spans[-1][1]):
                unmapped = True
            elif spans:
                size = self._turn_to(max(spans, key=lambda span: span[1] - span[0])[0])
                rows.append(([self._word(*span) for span in spans], size, self.cos, self.sin))
        drawn = [word.space_after for words, *_ in rows for word in words[:-1]]
        draws_spaces = 4 * sum(drawn) > len(drawn)
        lines = []
        for words, size, self.cos, self.sin in rows:
            lines += self._cells(words, size, draws_spaces)
        if rows:
            *_, self.cos, self.sin = max(rows, key=lambda row: len(row[0]))
        left, bottom, right, top = self.page.get_bbox()
        ends = sorted((self._down(left, top), self._down(right, bottom)))
        return Page(lines, ends[0], ends[1], len(lines) < _FEW_LINES and self._has_picture(), unmapped)

    def _has_picture(self) -> bool:
        """Or letters that were turned into outlines."""
        kinds = Counter(raw.FPDFPageObj_GetType(ctypes.cast(each, raw.FPDF_PAGEOBJECT)) for each in self.objects)
        return kinds[raw.FPDF_PAGEOBJ_IMAGE] + kinds[raw.FPDF_PAGEOBJ_FORM] > 0 or kinds[raw.FPDF_PAGEOBJ_PATH] > 5

    def _is_unmapped(self, start: int, end: int) -> bool:
        """Most of a line. A lone bullet or sign without a letter is common."""
        if end - start < 4 or not raw.FPDFText_HasUnicodeMapError(self.letters, end - 2):
            return False
        return 2 * sum(raw.FPDFText_HasUnicodeMapError(self.letters, at) for at in range(start, end)) > end - start

    def _turn_to(self, at: int) -> float:
        """Takes a letter's direction for that of the text, and gives its size."""
        matrix = self.matrix
        raw.FPDFText_GetMatrix(self.letters, at, matrix)
        angle = math.atan2(matrix.b, matrix.a)
        self.cos, self.sin = math.cos(angle), math.sin(angle)
        size = abs(raw.FPDFText_GetFontSize(self.letters, at)) * math.hypot(matrix.c, matrix.d)
        return size if 0 < size < math.inf else 1

    def _down(self, x: float, y: float) -> float:
        return self.sin * x - self.cos * y

    def _word(self, start: int, end: int) -> _Word:
        box, cos, sin = self.box, self.cos, self.sin
        _loose_box(self.letters, start, self.box_pointer)
        left = cos * (box.left if cos > 0 else box.right) + sin * (box.bottom if sin > 0 else box.top)
        _loose_box(self.letters, end - 1, self.box_pointer)
        right = cos * (box.right if cos > 0 else box.left) + sin * (box.top if sin > 0 else box.bottom)
        return _Word(self.text[start:end], start, left, right, self._is_space_drawn(end))

    def _is_space_drawn(self, at: int) -> bool:
        if self.text[at : at + 1].isspace() and not _is_invented(self.letters, at):
            return True
        before = _object_of_letter(self.letters, at - 1)
        following = self.next_object.get(before)
        return (
            following is not None
            and _bounds(ctypes.c_void_p(following), *self.sides)
            and self.box.right - self.box.left < 0.01  # what pdfium drops
            and self.box.top - self.box.bottom < 1  # no upright rule
            and _object_of_letter(self.letters, at + 1) != before
        )

    def _cells(self, words: list[_Word], size: float, draws_spaces: bool) -> list[Line]:
        gaps = [(after.left - word.right) / size for word, after in pairwise(words)]
        tracking = _tracking(words, gaps)
        is_stretched = len(gaps) > 1 and max(gaps) < min(min(gaps) + 0.1, _WIDEST_SPACE)
        cells, first, text = [], words[0], words[0].text
        for (word, after), gap in zip(pairwise(words), gaps, strict=True):
            gap -= tracking
            is_wide = gap > _BETWEEN_CELLS and not (is_stretched and (word.space_after or not draws_spaces))
            if (is_wide or gap < -_WIDEST_SPACE) and not (gap < _WIDEST_SPACE and _MARKER.fullmatch(text)):
                cells.append(self._line(text, first, word, size))
                first, text = after, after.text
            elif word.space_after or _is_space(word.text[-1], after.text[0], gap, draws_spaces, tracking > 0):
                text += " " + after.text
            else:
                text += after.text
        return [*cells, self._line(text, first, words[-1], size)]

    def _line(self, text: str, first: _Word, last: _Word, size: float) -> Line:
        x, y = ctypes.c_double(), ctypes.c_double()
        raw.FPDFText_GetCharOrigin(self.letters, last.start, x, y)
        if not text.isprintable():
            text = re.sub(r"[\x02\ufffe\xad]$", "-", text)
            text = re.sub(r"[\x00-\x1f\xad]", "", text).encode("utf-16", "surrogatepass").decode("utf-16", "replace")
        return Line(text, first.left, last.right, self._down(x.value, y.value), size, last.space_after)


def _tracking(words: list[_Word], gaps: list[float]) -> float:
    """The median gap between a line's syllables, if justification has spread them."""
    if all(word.space_after for word in words[:-1]):
        return 0
    pairs = zip(pairwise(words), gaps, strict=True)
    between = [gap for (word, after), gap in pairs if is_hangul(word.text[-1] + after.text[0])]
    between += [0.0] * len(_SYLLABLE_PAIR.findall(" ".join(word.text for word in words)))
    median = sorted(between)[(len(between) - 1) // 2] if len(between) > 3 else 0
    return median if median < _BETWEEN_CELLS else 0


def _is_space(before: str, after: str, gap: float, draws_spaces: bool, is_spread: bool) -> bool:
    """Of a gap in which none is drawn."""
    if not draws_spaces:
        return gap > _NARROWEST_SPACE or (before + after).isascii()
    if after in CLOSING + STOPS + ",;:":
        return False
    if is_hangul(before) == is_hangul(after):
        return gap > _NARROWEST_SPACE
    if is_spread:  # pdfium drops a drawn space next to one that it invented, so only the width is left
        return gap > (_BETWEEN_SPREAD_SCRIPTS if (before + after).isalnum() else _NARROWEST_SPACE)
    return gap > _BETWEEN_SCRIPTS
