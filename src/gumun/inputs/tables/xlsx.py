"""The cells of an .xlsx file. openpyxl is handed a row at a time, since by itself it keeps all that it has seen."""

import posixpath
import re
import warnings
from collections.abc import Iterator
from copy import copy
from functools import partial
from itertools import chain
from typing import BinaryIO
from xml.etree.ElementTree import Element, TreeBuilder, XMLParser
from zipfile import ZipFile

from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format, is_timedelta_format
from openpyxl.utils.datetime import MAC_EPOCH
from openpyxl.utils.escape import unescape
from openpyxl.worksheet._reader import WorkSheetParser
from openpyxl.xml.constants import PKG_REL_NS, REL_NS, SHEET_MAIN_NS

from gumun.inputs.archives import open_archive
from gumun.inputs.refusals import Refusal, naming_faults
from gumun.inputs.tables.rows import Formula
from gumun.inputs.tables.workbooks import Row, Sheet
from gumun.text.letters import join_surrogates

MAX_UNPACKED_BYTES, MAX_ROW_BYTES = 2_000_000_000, 40_000_000
_TAG_BYTES = 100  # about what a tag takes in memory
_DAMAGE = "is a damaged workbook"
_MAIN = f"{{{SHEET_MAIN_NS}}}"
_INLINE, _TEXT, _RUN, _FORMULA = (_MAIN + tag for tag in ("is", "t", "r", "f"))
# The start of XML without a DOCTYPE, whose entities could expand without limit.
_PLAIN_START = re.compile(rb"[^<]*(?:<\?xml[^<>]*>\s*)?(?><!--.*?-->\s*)*<\w", re.DOTALL)
# pandas makes a formula of any text that starts with =, such as =_= 별로예요.
_NO_FORMULA = re.compile(r"""[=_ㄱ-ㅣ>][^"(&]*|[^"(&!\[]* [가-힣]+[.!?~]*""")
# The dates that Korean Excel has built in, such as 2024년 3월 5일.
_FORMATS = BUILTIN_FORMATS | dict.fromkeys([*range(27, 37), *range(50, 59)], "yyyy")
warnings.filterwarnings("ignore", "Cell .* is marked as a date")  # out of range, so it reads as #VALUE!


def open_sheets(stream: BinaryIO, source: str) -> dict[str, Sheet]:
    with naming_faults(source):
        # Real workbooks unpack to 5 to 30 times their size.
        archive = open_archive(stream, min(10_000_000 + 100 * stream.seek(0, 2), MAX_UNPACKED_BYTES))
    formats, parts, sheets, stale = dict(_FORMATS), {}, {}, False
    parser = WorkSheetParser(None, [], data_only=True, date_formats=set(), timedelta_formats=set())
    with naming_faults(source, _DAMAGE):
        for link in _elements(archive, "xl/_rels/workbook.xml.rels", f"{{{PKG_REL_NS}}}Relationship"):
            kind, part = link.attrib["Type"].rpartition("/")[2], posixpath.join("/xl", link.attrib["Target"])
            part = posixpath.normpath(part)[1:]
            if kind == "worksheet":
                parts[link.get("Id")] = part
            elif kind == "sharedStrings":
                parser.shared_strings = list(map(_text, _elements(archive, part, f"{_MAIN}si")))
            elif kind == "styles":
                for group in _elements(archive, part, f"{_MAIN}numFmts", f"{_MAIN}cellXfs"):
                    for style, entry in enumerate(group):
                        code = formats.get(number := int(entry.get("numFmtId", 0)), "")
                        if group.tag.endswith("numFmts"):
                            formats[number] = entry.get("formatCode", "")[:255]
                        elif is_date_format(code):
                            parser.date_formats.add(style)
                            parser.timedelta_formats.update([style] * is_timedelta_format(code))
        for entry in _elements(archive, "xl/workbook.xml", *(_MAIN + tag for tag in ("sheet", "workbookPr", "calcPr"))):
            parser.epoch = MAC_EPOCH if entry.get("date1904") in ("1", "true") else parser.epoch
            stale |= entry.get("fullCalcOnLoad") in ("1", "true")
            if part := parts.pop(entry.get(f"{{{REL_NS}}}id"), ""):
                sheets[entry.attrib["name"]] = part

    return {name: partial(_rows, archive, part, parser, stale, f"{source}[{name}]") for name, part in sheets.items()}


def _rows(archive: ZipFile, part: str, parser: WorkSheetParser, stale: bool, source: str) -> Iterator[Row]:
    parser = copy(parser)
    with naming_faults(source, _DAMAGE):
        for row in _elements(archive, part, f"{_MAIN}row"):
            # openpyxl takes several times as long over the texts, and leaves their escapes.
            texts = {at: _text(text) for at, cell in enumerate(row) if (text := cell.find(_INLINE)) is not None}
            for at in texts:
                row[at].set("t", "str")
            number, cells = parser.parse_row(row)
            parser.row_dimensions.clear()
            for at, cell in enumerate(row):
                if (formula := cell.findtext(_FORMULA)) is None:
                    continue
                stored = cell.findtext(f"{_MAIN}v")
                # XlsxWriter, and so pandas, stores 0 and asks Excel to calculate on opening.
                if (not stored and cell.get("t") != "str") or stored is None or (stale and stored == "0"):
                    texts[at] = f"={formula}" if _NO_FORMULA.fullmatch(formula) else Formula(f"={formula}")
            yield number, {cell["column"]: texts.get(at, cell["value"]) for at, cell in enumerate(cells)}


def _text(string: Element) -> str:
    """The text of a string's runs, without the phonetic readings above them."""
    text = string.findtext(_TEXT, "") + "".join([run.findtext(_TEXT, "") for run in string.findall(_RUN)])
    return join_surrogates(unescape(text)) if "_x" in text else text


def _elements(archive: ZipFile, part: str, *tags: str) -> Iterator[Element]:
    """Each element with one of these tags, whole. Nothing else stays in memory."""
    builder = TreeBuilder()
    top, parser, held = builder.start("", {}), XMLParser(target=builder), 0  # `top` gives access to the unfinished tree
    for count, data in enumerate(iter(partial(archive.open(part).read, 1 << 14), b"")):
        if not count and not _PLAIN_START.match(data.replace(b"\0", b"")):
            raise ValueError(f"{part} is not plain XML")
        if (held := held + len(data) + _TAG_BYTES * data.count(b"<")) > MAX_ROW_BYTES:
            raise Refusal(f"has a row, text or list of styles that is too large, in {part}")
        parser.feed(data)
        for parent in [*top, *(group for root in top for group in root[-1:] if group.tag not in tags)]:
            if finished := parent[:-1]:
                del parent[:-1]
                held = 0
                yield from chain.from_iterable(element.iter(tag) for element in finished for tag in tags)
    parser.close()
    yield from (element for element in top.iter() if element.tag in tags)
