"""The lines of a PDF's pages in the order in which they are drawn, with the spaces that their author typed.

Not every gap between letters is a space: 2050 년, or 유 지 하 는 in a justified line.
"""

import re
import zlib
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pypdfium2 as pdfium
import pypdfium2.raw as raw

from gumun.inputs.documents.pdf_letters import Array, Letters, PageText
from gumun.inputs.refusals import HAS_DRM, HAS_PASSWORD, Refusal
from gumun.korean.hangul import FIRST_SYLLABLE, LAST_SYLLABLE
from gumun.korean.marks import BULLETS, CIRCLED_LETTERS, CIRCLED_NUMBERS, CLOSING, LIST_LETTERS, STOPS
from gumun.text.letters import join_surrogates

# The widths of gaps between letters, in ems.
_NARROWEST_SPACE = 0.18
# Word processors put a quarter em between Hangul and digits or Latin letters, and justification adds to it.
_BETWEEN_SCRIPTS, _BETWEEN_SPREAD_SCRIPTS = 0.28, 0.5
_BETWEEN_CELLS = 1.2
_WIDEST_SPACE = 4
_OVERLAP = -0.5
_FEW_LINES = 10
# Symbol fonts have their bullets among the private codes.
BULLET = rf"[{re.escape(BULLETS)}ㅇ{CIRCLED_NUMBERS}{CIRCLED_LETTERS}\ue000-\uf8ff]"
NUMBER = rf"\(?(?:\d{{1,2}}|[{LIST_LETTERS}a-z])[.)]|\d{{1,2}}(?:\.\d{{1,2}})+\.?"
_MARKER = re.compile(f"{BULLET}|{NUMBER}")
_PRIVATE_BULLET = re.compile(r"^[\ue000-\uf8ff](?= |$)")
_START_NO_WORD = [ord(mark) for mark in CLOSING + STOPS + ",;:"]
_DEFLATED = re.compile(rb"stream\r?\n(?=[HXhx][\x01\x0d\x5e\x85\x89\x9c\xda\xde])")  # zlib's headers
_CHUNK = 1 << 15
_REFUSALS = {raw.FPDF_ERR_PASSWORD: HAS_PASSWORD, raw.FPDF_ERR_SECURITY: HAS_DRM}


@dataclass(slots=True)
class Line:
    """A line, or the part of it in one cell of a table. Lengths are in points, along the text and down the page."""

    text: str
    left: float
    right: float
    baseline: float
    size: float
    space_after: bool  # a space is drawn at its end
    page: int
    room: float = 0  # the ems left up to the edge of its column, once the columns are found


class Page(NamedTuple):
    lines: list[Line]
    top: float
    bottom: float
    has_picture: bool  # a picture and little text, as on a scan
    has_unmapped_font: bool


def read_pages(data: bytes) -> list[Page]:
    _check_streams(data)
    try:
        with closing(pdfium.PdfDocument(data)) as document:
            return [_read_page(page, number) for number, page in enumerate(document, 1)]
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


def _read_page(page: pdfium.PdfPage, number: int) -> Page:
    with closing(page), closing(page.get_textpage()) as text_page:
        text = PageText(page, text_page)
        lines, cos, sin = [], 1.0, 0.0
        if text.rows:
            letters = text.letters()
            lines = list(_lines(text, letters, number))
            longest = np.bincount(letters.row).argmax()
            cos, sin = float(text.cos[longest]), float(text.sin[longest])
        left, bottom, right, top = page.get_bbox()
        has_picture = len(lines) < _FEW_LINES and _has_picture(text.kinds(range(len(text.objects))))
    ends = sorted((sin * left - cos * top, sin * right - cos * bottom))
    return Page(lines, ends[0], ends[1], has_picture, text.has_unmapped_font)


def _has_picture(kinds: Array) -> bool:
    """Whether the page has an image, or enough paths to be letters that were turned into outlines."""
    return raw.FPDF_PAGEOBJ_IMAGE in kinds or raw.FPDF_PAGEOBJ_FORM in kinds or sum(kinds == raw.FPDF_PAGEOBJ_PATH) > 5


def _lines(page: PageText, letters: Letters, number: int) -> Iterator[Line]:
    ends_row = np.diff(letters.row, append=-1) != 0
    gaps = (np.roll(letters.left, -1) - letters.right) / letters.size
    is_hangul = (letters.code >= FIRST_SYLLABLE) & (letters.code <= LAST_SYLLABLE)
    gaps -= _tracking(letters, gaps, is_hangul & np.roll(is_hangul, -1) & ~ends_row)
    is_open, is_drawn = letters.ends_run & ~ends_row, letters.space_after & ~ends_row
    draws_spaces = 10 * is_drawn.sum() > is_open.sum()
    is_space = is_drawn | _are_spaces(letters, gaps, is_open, is_hangul, draws_spaces)
    is_space |= is_open & (gaps < _OVERLAP)  # where the text does not run to the right, pdfium knows better
    is_wide = is_open & (gaps > _BETWEEN_CELLS)
    if is_wide.any():
        is_wide &= ~_is_stretched(letters, gaps, is_space, is_wide, is_drawn | (not draws_spaces))
    ends = np.flatnonzero(ends_row | is_wide | is_open & (gaps < -_WIDEST_SPACE))

    codes = np.insert(letters.code, np.flatnonzero(is_space) + 1, ord(" "))
    page_text = codes.tobytes().decode("utf-32-le", "surrogatepass")
    offsets = np.arange(len(gaps)) + np.cumsum(is_space) - is_space
    first = 0
    for last in ends.tolist():
        text, row = page_text[offsets[first] : offsets[last] + 1], letters.row[last]
        if not ends_row[last] and gaps[last] < _WIDEST_SPACE and _MARKER.fullmatch(text):
            continue
        baseline = page.baseline(letters.at[last], float(page.cos[row]), float(page.sin[row]))
        left, right, size = letters.left.item(first), letters.right.item(last), letters.size.item(last)
        yield Line(_cleaned(text), left, right, baseline, size, letters.space_after.item(last), number)
        first = last + 1


def _cleaned(text: str) -> str:
    if text.isprintable():
        return text
    text = re.sub(r"[\x02\ufffe\xad]$", "-", _PRIVATE_BULLET.sub("•", text))
    return join_surrogates(re.sub(r"[\x00-\x1f\xad]", "", text))


def _ranked(row: Array, gaps: Array, chosen: Array, share: float, fewest: int) -> Array:
    """For each letter, the quantile `share` of its row's chosen gaps, or NaN if they are too few."""
    counts = np.bincount(row[chosen], minlength=row[-1] + 1)
    ranked = np.append(gaps[chosen][np.lexsort((gaps[chosen], row[chosen]))], np.nan)
    return ranked[np.where(counts < fewest, -1, counts.cumsum() - counts + (share * (counts - 1)).astype(int))][row]


def _tracking(letters: Letters, gaps: Array, between_syllables: Array) -> Array:
    """How far justification has spread a row's syllables. In 할 수 있는 것 the usual gap is as wide as a space."""
    usual = _ranked(letters.row, gaps, between_syllables, 0.25, 4)
    space = _ranked(letters.row, gaps, between_syllables & letters.space_after, 1, 1)
    return np.where((usual > _OVERLAP) & (usual < np.fmin(space - 0.1, _BETWEEN_CELLS)), usual, 0)


def _is_stretched(letters: Letters, gaps: Array, is_space: Array, is_wide: Array, is_typed: Array) -> Array:
    """Whether a row is justified: its gaps are equally wide, and it has typed spaces or is flush with prose."""
    row = letters.row
    narrowest, widest = (_ranked(row, gaps, is_space, share, 1) for share in (0, 1))
    firsts = np.flatnonzero(np.diff(row, prepend=-1))
    spaces, wide, typed = (np.add.reduceat(each, firsts, dtype=int) for each in (is_space, is_wide, is_typed))
    edges = letters.left[firsts].round(), letters.right[np.roll(firsts, -1) - 1].round()
    is_flush = np.all([np.isin(edge, edge[(wide == 0) & (spaces > 2)]) for edge in edges], 0)
    limit = np.where(is_flush, 2 * _WIDEST_SPACE, _WIDEST_SPACE * ((typed > 0) & (spaces > 1)))
    return widest < np.minimum(narrowest + 0.1, limit[row])


def _are_spaces(letters: Letters, gaps: Array, is_open: Array, is_hangul: Array, draws_spaces: bool) -> Array:
    """Which gaps are spaces by their width alone. `is_open` marks the gaps where a space may have been lost."""
    following = np.roll(letters.code, -1)
    if not draws_spaces:
        return is_open & (gaps > np.where(np.maximum(letters.code, following) < 128, 0.05, _NARROWEST_SPACE))
    is_space = is_open & (gaps > _NARROWEST_SPACE) & ~np.isin(following, _START_NO_WORD)
    is_alnum = is_hangul.copy()
    is_alnum[~is_hangul] = np.char.isalnum(letters.code[~is_hangul].view("<U1"))
    parts_scripts = (is_hangul != np.roll(is_hangul, -1)) & is_alnum & np.roll(is_alnum, -1)
    # In a row with no drawn space, as LibreOffice justifies them, the other gaps tell how wide a space is.
    usual = _ranked(letters.row, gaps, is_space & ~parts_scripts, 0.5, 1)
    usual[np.isin(letters.row, letters.row[letters.space_after])] = np.nan
    return is_space & (~parts_scripts | (gaps > np.fmin(usual - 0.05, _BETWEEN_SPREAD_SCRIPTS).clip(_BETWEEN_SCRIPTS)))
