"""What kind of file this is, by its name or its first lines."""

import json
import re
from enum import StrEnum

from gumun.files.formats import suffix_of
from gumun.treebank import conllu, conllu_plus


class Input(StrEnum):
    auto = "auto"
    text = "text"
    lines = "lines"
    tokens = "tokens"
    conllu = "conllu"
    csv = "csv"
    tsv = "tsv"
    jsonl = "jsonl"
    markdown = "markdown"
    html = "html"
    subtitles = "subtitles"
    workbook = "workbook"
    parquet = "parquet"
    docx = "docx"
    pdf = "pdf"
    hwp = "hwp"


# The kinds that say how text is cut, and so go with any table.
GIVEN = (Input.text, Input.lines, Input.tokens)
TABLES = (Input.csv, Input.tsv, Input.jsonl, Input.workbook, Input.parquet)
BINARY = (Input.workbook, Input.parquet, Input.docx, Input.pdf, Input.hwp)
SUFFIXES = {
    Input.text: (".txt",),
    Input.conllu: conllu.SUFFIXES,
    Input.csv: (".csv",),
    Input.tsv: (".tsv", ".tab"),
    Input.jsonl: (".jsonl", ".ndjson", ".json"),
    Input.markdown: (".md", ".markdown"),
    Input.html: (".html", ".htm", ".xhtml", ".xml", ".smi", ".sami"),
    Input.subtitles: (".srt", ".vtt", ".ass", ".ssa"),
    Input.workbook: (".xlsx", ".xlsm", ".xls"),
    Input.parquet: (".parquet",),
    Input.docx: (".docx",),
    Input.pdf: (".pdf",),
    Input.hwp: (".hwp", ".hwpx"),
}
NAMES = {
    Input.conllu: "CoNLL-U",
    Input.csv: "a table",
    Input.tsv: "a table",
    Input.jsonl: "JSON",
    Input.markdown: "Markdown",
    Input.html: "HTML or XML",
    Input.subtitles: "subtitles",
    Input.workbook: "a workbook",
    Input.parquet: "Parquet",
    Input.docx: "a Word document",
    Input.pdf: "PDF",
    Input.hwp: "a Hangul document",
}
# How many characters are looked at.
HEAD = 20_000
# Prose has none of these by chance, unlike a lone # or *.
_MARKDOWN = (
    r"(?<![^\s(\"“])\*\*[^\s*][^*]{0,300}(?<=\S)\*\*(?!\*)|\[[^\[\]\n]{1,200}\]\((?:https?://|\.{0,2}/)"
    r"|^```|^#{2,6} \S"
)
_OPENINGS = {
    Input.conllu: rf"(?:\s*+#.*+\n)*?\s*+(?:{conllu_plus.HEADER.pattern}|1(?:-\d+)?(?:\t[^\t\n]+){{9}}(?:\n|\Z))",
    Input.subtitles: r"\s*+(?:WEBVTT\b|\[Script Info\]|(?:\d+[ \t]*\n)?[\d:.,]{8,12} *--> *\d)",
    Input.html: r"(?i)\s*+(?:<!--(?s:.*?)-->\s*+)?<(?:!doctype\s|html[\s>]|\?xml\s|sami>)",
    Input.jsonl: r'\s*+(?:\[\s*+)?\{\s*+"[^"\n]*+"\s*+:',
}


def kind_by_name(name: str) -> Input | None:
    """None for .txt too, which people give to files of every kind."""
    suffix = suffix_of(name)
    return next((kind for kind, own in SUFFIXES.items() if suffix in own and kind not in (Input.text, *BINARY)), None)


def kind_by_content(head: str) -> Input | None:
    """None unless it is plainly another format than prose."""
    from gumun.inputs.delimited import is_table

    for kind, opening in _OPENINGS.items():
        if re.match(opening, head):
            return kind
    if head.lstrip().startswith("[") and _is_array_of_strings(head):
        return Input.jsonl
    if "\n" in head.strip() and is_table(head):
        return Input.csv
    # One bold word does not make a list of 1. 2. 3. Markdown's.
    if has_markdown(head) and re.search(r"^(?:#{1,6} \S|```)", head, re.MULTILINE):
        return Input.markdown
    return None


def has_markdown(text: str) -> bool:
    if not ("**" in text or "](" in text or "``" in text or "##" in text):
        return False
    return re.search(_MARKDOWN, text, re.MULTILINE) is not None


def _is_array_of_strings(head: str) -> bool:
    try:
        return all(isinstance(item, str) for item in json.loads(head))
    except (ValueError, RecursionError):
        return len(head) >= HEAD and re.match(r'\s*\[(?:\s*"(?:[^"\\]|\\.)*+"\s*,){3}', head) is not None
