"""What kind of file this is, by its name or its first lines."""

import json
import re

from gumun.files.formats import suffix_of
from gumun.inputs.formats import BINARY, FORMATS, HEAD, Input
from gumun.treebank.notation import conllu_plus

# Marks of Markdown that prose does not have by chance, as it may a lone # or *.
_MARKDOWN = (
    r"(?<![^\s(\"“])\*\*[^\s*][^*]{0,300}(?<=\S)\*\*(?!\*)|\[[^\[\]\n]{1,200}\]\((?:https?://|\.{0,2}/)"
    r"|^```|^#{2,6} \S"
)
_PROLOG = r"(?:\s++|<!--(?s:.*?)-->|<\?xml\s[^>]*+>)*+"
_OPENINGS = {
    Input.conllu: rf"(?:\s*+#.*+\n)*?\s*+(?:{conllu_plus.HEADER.pattern}|1(?:-\d+)?(?:\t[^\t\n]+){{9}}(?:\n|\Z))",
    Input.subtitles: r"\s*+(?:WEBVTT\b|\[Script Info\]|(?:\d+[ \t]*\n)?[\d:.,]{8,12} *--> *\d)",
    Input.sami: rf"(?i){_PROLOG}<sami>",
    Input.html: rf"(?i){_PROLOG}<(?:!doctype\s+html|html[\s>]"
    r"|(?=(p|div|h[1-6]|ul|table|body)[\s>])(?s:.*)</\1>\s*+(?:<|\Z))",
    # Without a declaration: an element in an element, both with their ends, or the <doc> of a corpus.
    Input.xml: r"\s*+<(?:\?xml\s|!DOCTYPE\s|doc id=|[^\s<>/]++[^<>]*+>\s*+<([^\s<>/]++)(?s:.*)</\1>)",
    Input.jsonl: r'\s*+(?:\[\s*+)?\{\s*+"[^"\n]*+"\s*+:',
}


def find_kind(name: str, head: str) -> Input | None:
    """The file's format, or None for prose. The suffix decides, except .txt, which people give to any kind of file."""
    named = kind_by_name(name)
    # HTML is often saved as .xml, and SAMI as .srt.
    if named in (Input.xml, Input.html, Input.subtitles, Input.sami):
        shown = kind_by_content(head)
        return shown if shown in (Input.html, Input.subtitles, Input.sami) else named
    return named or kind_by_content(head)


def kind_by_name(name: str) -> Input | None:
    suffix = suffix_of(name)
    kinds = (kind for kind, own in FORMATS.items() if suffix in own.suffixes and kind not in BINARY)
    return None if suffix == ".txt" else next(kinds, None)


def kind_by_content(head: str) -> Input | None:
    """The format that the start of a file plainly has; None if it may be prose."""
    start = head.lstrip()[:1]
    for kind, opening in _OPENINGS.items():
        # The patterns of markup are slow to compile, so they are tried only on a file that starts with <.
        if (start == "<" or "<" not in opening or kind == Input.conllu) and re.match(opening, head):
            return kind
    if start == "[" and _is_array_of_strings(head):
        return Input.jsonl
    if re.search(r"\d:\d\d", head):
        from gumun.inputs.kakaotalk import is_export

        if is_export(head):
            return Input.kakaotalk
    if "\n" in head.strip():
        from gumun.inputs.tables.delimited import is_table

        if is_table(head):
            return Input.csv
    # A heading or a code fence is needed too: one bold word does not make a file Markdown.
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
