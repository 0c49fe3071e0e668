"""The formats that gumun reads, each with its adapter."""

from enum import StrEnum
from typing import NamedTuple

from gumun.treebank import conllu


class Input(StrEnum):
    auto = "auto"
    text = "text"
    lines = "lines"
    tokens = "tokens"
    conllu = "conllu"
    csv = "csv"
    tsv = "tsv"
    jsonl = "jsonl"
    workbook = "workbook"
    parquet = "parquet"
    markdown = "markdown"
    html = "html"
    xml = "xml"
    subtitles = "subtitles"
    sami = "sami"
    kakaotalk = "kakaotalk"
    docx = "docx"
    pdf = "pdf"
    hwp = "hwp"


class Format(NamedTuple):
    name: str
    suffixes: tuple[str, ...]
    # The adapter's module and function. It is imported, with its library, when a file needs it.
    reader: str = ""
    table_options: tuple[str, ...] = ()


_OF_DELIMITED, _OF_WORKBOOK = ("--column", "--separator", "--header"), ("--column", "--header", "--sheet")
FORMATS = {
    Input.text: Format("text", (".txt",)),
    Input.conllu: Format("CoNLL-U", conllu.SUFFIXES),
    Input.csv: Format("a table", (".csv",), "tables.delimited:read_delimited", _OF_DELIMITED),
    Input.tsv: Format("a table", (".tsv", ".tab"), "tables.delimited:read_delimited", _OF_DELIMITED),
    Input.jsonl: Format("JSON", (".jsonl", ".ndjson", ".json"), "tables.json_rows:read_json_rows", ("--column",)),
    Input.workbook: Format("a workbook", (".xlsx", ".xlsm", ".xls"), "tables.workbooks:read_workbook", _OF_WORKBOOK),
    Input.parquet: Format("Parquet", (".parquet",), "tables.parquet:read_parquet", ("--column",)),
    Input.markdown: Format("Markdown", (".md", ".markdown"), "markup.markdown:read_markdown"),
    Input.html: Format("HTML", (".html", ".htm", ".xhtml"), "markup.html:read_html"),
    Input.xml: Format("XML", (".xml",), "markup.xml:read_xml"),
    Input.subtitles: Format("subtitles", (".srt", ".vtt", ".ass", ".ssa"), "markup.subtitles:read_subtitles"),
    Input.sami: Format("subtitles", (".smi", ".sami"), "markup.subtitles:read_sami"),
    Input.kakaotalk: Format("a KakaoTalk export", (".txt",), "kakaotalk:read_kakaotalk"),
    Input.docx: Format("a Word document", (".docx",), "documents.word:read_word"),
    Input.pdf: Format("PDF", (".pdf",), "documents.pdf:read_pdf"),
    Input.hwp: Format("a Hangul document", (".hwp", ".hwpx"), "documents.hwp:read_hwp"),
}
# These say how text is cut into sentences and tokens, so they can also apply to the cells of a table.
PLAIN_TEXT = (Input.text, Input.lines, Input.tokens)
TABLES = (Input.csv, Input.tsv, Input.jsonl, Input.workbook, Input.parquet)
BINARY = (Input.workbook, Input.parquet, Input.docx, Input.pdf, Input.hwp)
# A file of these formats is one running text, where a table, chat or document is a series of records.
MARKUP = (Input.markdown, Input.html, Input.xml, Input.subtitles, Input.sami)
# How many characters at the start of a file are used to tell its format.
HEAD = 20_000
