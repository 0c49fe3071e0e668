"""The letters of a PDF's page, row by row and from left to right, with the spaces that are drawn among them.

pdfium lists a row's letters in drawing order, which may be all those of one font and then those of another. It drops
a space that is drawn alone or after another, and invents one at any gap. So only positions can be trusted.
Lengths are in points, along the text and down from its top.
"""

import ctypes
import math
import re
from collections.abc import Callable, Iterable
from itertools import pairwise, repeat
from typing import Any, NamedTuple

import numpy as np
import pypdfium2 as pdfium
import pypdfium2.raw as raw
from numpy.typing import NDArray

from gumun.text.letters import code_points

Array = NDArray[Any]
# pdfium puts \x02 or \ufffe for a hyphen at a row's end, and no line end after it.
_ROW = re.compile(r"[^\s\x00\x02\ufffe][^\r\n\x02\ufffe]*[\x02\ufffe]?")
_RIGHT_TO_LEFT = re.compile("[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]")
# In ems: how far ink or its outline may stick out, and how far from a letter its space may stand.
_OVERHANG, _FARTHEST_SPACE = 0.15, 1.2
_KERNING = 0.05


class Letters(NamedTuple):
    """Each array has an item for each letter that is no space."""

    code: NDArray[np.uint32]
    row: NDArray[np.intp]
    left: NDArray[np.float64]
    right: NDArray[np.float64]
    size: NDArray[np.float64]  # the font size of its row
    space_after: NDArray[np.bool_]  # a space is drawn after it
    ends_run: NDArray[np.bool_]  # the next letter in the row is not pdfium's next
    at: NDArray[np.intp]  # its index in pdfium's text


def _unchecked(function: Any, result: Any = ctypes.c_int) -> Callable[..., Any]:
    """The same function without ctypes' checks of its arguments, which take longer than the call."""
    bare = type(function)(ctypes.cast(function, ctypes.c_void_p).value)
    bare.restype = result
    return bare


_loose_box = _unchecked(raw.FPDFText_GetLooseCharBox)
_is_invented = _unchecked(raw.FPDFText_IsGenerated)
_object_of_letter = _unchecked(raw.FPDFText_GetTextObject, ctypes.c_void_p)
_object_of_page = _unchecked(raw.FPDFPage_GetObject, ctypes.c_void_p)
_kind = _unchecked(raw.FPDFPageObj_GetType)
_bounds = _unchecked(raw.FPDFPageObj_GetBounds)


def _boxes(function: Callable[..., Any], count: int, *arguments: Iterable[Any], sides: Iterable[int]) -> Array:
    """Left, top, right and bottom of each box. The function takes a pointer to each of `sides`."""
    boxes = (ctypes.c_float * (4 * count))()
    pointers = (map(ctypes.byref, repeat(boxes), range(4 * side, 16 * count, 16)) for side in sides)
    sum(map(function, *arguments, *pointers))
    return np.ctypeslib.as_array(boxes).reshape(count, 4).T.astype(float, order="C")


def _extent(boxes: Array, x: Array, y: Array) -> tuple[Array, Array]:
    """Where each box starts and ends in a direction."""
    across, up = x * boxes[::2], y * boxes[1::2]
    return across.min(0) + up.min(0), across.max(0) + up.max(0)


class PageText:
    def __init__(self, page: pdfium.PdfPage, text_page: pdfium.PdfTextPage) -> None:
        self.handle, count = text_page.raw, text_page.count_chars()
        self.text = text_page.get_text_range()
        if len(self.text) != count:  # it leaves some out, and the indices must be pdfium's
            self.text = "".join(chr(min(raw.FPDFText_GetUnicode(self.handle, at), 0x10FFFF)) for at in range(count))
        self.objects = list(map(_object_of_page, repeat(page.raw), range(raw.FPDFPage_CountObjects(page.raw))))
        self.codes = code_points(self.text)
        self.boxes = _boxes(_loose_box, count, repeat(self.handle), range(count), sides=[0])
        self.is_space = np.char.isspace(self.codes.view("<U1"))
        rows = [row for span in pairwise([0, *self._leaps(), count]) for row in _ROW.finditer(self.text, *span)]
        self.rows = [row for row in rows if not self._is_unmapped(row.start(), row.start() + len(row[0].rstrip()))]
        self.has_unmapped_font = len(self.rows) < len(rows)
        self.sizes, self.cos, self.sin, self.baselines = (
            np.array(list(map(self._typesetting, self.rows))).reshape(-1, 4).T
        )

    def _leaps(self) -> list[int]:
        """The indices at which the text jumps to a distant row. pdfium does not always end a line there."""
        at = np.flatnonzero(~self.is_space)
        left, top, right, bottom = self.boxes.take(at, 1)
        size = np.maximum(right - left, top - bottom)
        size, across, up = (
            np.maximum(size[1:], size[:-1]),
            abs(np.diff(left + right)) / 2,
            abs(np.diff(top + bottom)) / 2,
        )
        return list(at[1:][(np.minimum(across, up) > 0.7 * size) & (np.maximum(across, up) > 3 * size)])

    def _is_unmapped(self, start: int, end: int) -> bool:
        """Whether most of a row's glyphs map to no character. One such bullet or sign is common, and harmless."""
        if end - start < 4 or not raw.FPDFText_HasUnicodeMapError(self.handle, end - 2):
            return False
        return 2 * sum(raw.FPDFText_HasUnicodeMapError(self.handle, at) for at in range(start, end)) > end - start

    def _typesetting(self, row: re.Match[str]) -> tuple[float, float, float, float]:
        """The font size, direction and baseline of a row, taken from its longest word."""
        at, matrix = row.start() + row[0].index(max(row[0].split(), key=len)), raw.FS_MATRIX()
        raw.FPDFText_GetMatrix(self.handle, at, matrix)
        angle = math.atan2(matrix.b, matrix.a)
        cos, sin = math.cos(angle), math.sin(angle)
        size = abs(raw.FPDFText_GetFontSize(self.handle, at)) * math.hypot(matrix.c, matrix.d)
        return size if 0 < size < math.inf else 1, cos, sin, self.baseline(at, cos, sin)

    def baseline(self, at: int, cos: float, sin: float) -> float:
        x, y = ctypes.c_double(), ctypes.c_double()
        raw.FPDFText_GetCharOrigin(self.handle, at, x, y)
        return sin * x.value - cos * y.value

    def kinds(self, numbers: Iterable[int]) -> Array:
        return np.array([_kind(ctypes.c_void_p(self.objects[number])) for number in numbers], int)

    def letters(self) -> Letters:
        codes, is_space, rows = self.codes, self.is_space, np.full(len(self.codes), -1)
        for number, found in enumerate(self.rows):
            rows[found.start() : found.end()] = number
        spaces, at = np.flatnonzero(is_space & (rows >= 0)), np.flatnonzero(~is_space & (codes > 0) & (rows >= 0))
        spaces = spaces[np.array(list(map(_is_invented, repeat(self.handle), spaces.tolist()))) == 0]
        row, size = rows[at], self.sizes[rows[at]]
        left, right = self._along(at, row)

        # NumPy sorts complex numbers as pairs, so this orders the letters by row and then by position.
        places = row + 0.5j * (left + right)
        by_place = np.argsort(places, kind="stable")
        one, other = by_place[:-1], by_place[1:]
        overlaps = 2 * (right[one] - left[other]) > np.minimum((right - left)[one], (right - left)[other])
        # Places do not give the order of a row that is overprinted, or that runs downwards or to the left.
        runs_left = np.isin(at, [found.start() for found in _RIGHT_TO_LEFT.finditer(self.text)])
        as_drawn = np.bincount(row, runs_left) > 0
        as_drawn[row[one[overlaps & (row[one] == row[other]) & (at[other] - at[one] != 1)]]] = True
        order = np.where(as_drawn[row], np.arange(len(at)), by_place)

        def spaced_by(drawn: Array) -> Array:
            """Whether one of these spaces follows each letter."""
            before = by_place[np.searchsorted(places[by_place], drawn) - 1]
            distance = (drawn.imag - right[before]) / size[before]
            is_near = (row[before] == drawn.real) & (distance > -0.5) & (distance < _FARTHEST_SPACE)
            return np.bincount(before, is_near & ~runs_left[before], len(at))[order] > 0

        placed = spaces[~as_drawn[rows[spaces]]]
        space_after = spaced_by(rows[placed] + 1j * self._along(placed, rows[placed])[0])
        space_after |= as_drawn[row] & np.isin(at + 1, spaces)
        ends_run = (np.diff(at[order], append=0) != 1) | (np.diff(row, append=-1) != 0)
        # Dropped spaces are looked for only at gaps, since asking pdfium about every letter would be slow.
        in_doubt = (ends_run | (np.roll(left[order], -1) - right[order] > _KERNING * size)) & ~space_after
        asked = order[in_doubt | np.roll(in_doubt, 1)]
        if len(asked):
            dropped = self._dropped_spaces(at[asked], row[asked], left[asked], right[asked])
            space_after |= in_doubt & spaced_by(np.concatenate([*dropped]))
        return Letters(codes[at[order]], row, left[order], right[order], size, space_after, ends_run, at[order])

    def _along(self, at: Array, row: Array) -> tuple[Array, Array]:
        return _extent(self.boxes.take(at, 1), self.cos[row], self.sin[row])

    def _dropped_spaces(self, at: Array, row: Array, left: Array, right: Array) -> Iterable[Array]:
        """Finds dropped spaces, as row + position * 1j: a text object that is wider than its letters has one there."""
        count, found = len(self.objects), map(_object_of_letter, repeat(self.handle), at.tolist())
        numbers = dict(zip(self.objects, range(count), strict=True))
        owners = np.fromiter(map(numbers.get, found, repeat(count)), int)  # `count` for a letter inside a form object
        first, last = np.full(count + 1, np.inf), np.full(count + 1, -np.inf)
        np.minimum.at(first, owners, left)
        np.maximum.at(last, owners, right)
        first, last = first[:count], last[:count]
        boxes = _boxes(_bounds, count, map(ctypes.c_void_p, self.objects), sides=[0, 3, 2, 1])
        lettered, samples = np.unique(owners, return_index=True)
        # A text object of spaces alone has no height. It belongs to the row of the next or previous one with letters.
        is_blank = (first == np.inf) & (abs(boxes[:2] - boxes[2:]).min(0) < _OVERHANG * self.sizes.max())
        is_blank[is_blank] = self.kinds(np.flatnonzero(is_blank).tolist()) == raw.FPDF_PAGEOBJ_TEXT
        following = np.searchsorted(lettered, np.arange(count))
        for near in row[samples.take([following, following - is_blank], mode="clip")]:
            cos, sin, slack = self.cos[near], self.sin[near], _OVERHANG * self.sizes[near]
            (start, end), (top, bottom) = _extent(boxes, cos, sin), _extent(boxes, sin, -cos)
            is_flat = (bottom - top < slack) & (abs(top - self.baselines[near]) < self.sizes[near] / 2)
            on_row = (first < np.inf) | is_blank & is_flat
            yield (near + 1j * start)[on_row & (start < first - slack)]
            yield (near + 1j * end)[on_row & (end > last + slack)]
