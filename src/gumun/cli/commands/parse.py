import json
import logging
from collections.abc import Iterator
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

import typer

from gumun.text.files import list_files, open_output, read_chunks, read_lines

if TYPE_CHECKING:
    from pathlib import Path

    from gumun.pipeline import Pipeline
    from gumun.treebank.sentence import Sentence


class Input(StrEnum):
    text = "text"
    lines = "lines"
    tokens = "tokens"
    conllu = "conllu"


class Format(StrEnum):
    conllu = "conllu"
    jsonl = "jsonl"
    html = "html"


def parse(
    files: Annotated[list[str] | None, typer.Argument(help="Files or folders; - or none is standard input.")] = None,
    model: Annotated[str, typer.Option(help="kaist, gsd, or a model folder.")] = "kaist",
    kind: Annotated[
        Input, typer.Option("--input", help="Running text, one sentence a line, tokens between spaces, or CoNLL-U.")
    ] = Input.text,
    layout: Annotated[
        Format, typer.Option("--format", help="CoNLL-U, JSON Lines, or a page of trees.")
    ] = Format.conllu,
    dictionary: Annotated[str | None, typer.Option(help="A file of names and terms whose analysis is fixed.")] = None,
    output: Annotated[str | None, typer.Option("-o", "--output", help="Write to this file.")] = None,
) -> None:
    """Analyse Korean text: sentences, tokens, morphemes, parts of speech and trees."""
    import gumun
    from gumun.pipeline import numbered
    from gumun.treebank.conllu import format_conllu
    from gumun.treebank.document import as_record

    _say_each_notice_once()
    paths = list_files(files or [], (".conllu",) if kind == Input.conllu else (".txt",))
    nlp = gumun.load(model, dictionary=dictionary)
    sentences = numbered(sentence for path in paths for sentence in _analyse(nlp, path, kind))
    with open_output(output) as stream:
        if layout == Format.html:
            from gumun.reports.trees import write_tree_page

            write_tree_page(sentences, stream)
        elif layout == Format.jsonl:
            stream.writelines(json.dumps(as_record(sentence), ensure_ascii=False) + "\n" for sentence in sentences)
        else:
            stream.writelines(map(format_conllu, sentences))


def _analyse(nlp: "Pipeline", path: "str | Path", kind: Input) -> Iterator["Sentence"]:
    from gumun.treebank.conllu import read_conllu

    if kind == Input.text:
        return nlp.stream(read_chunks(path))
    if kind == Input.conllu:
        return nlp.annotate(read_conllu(path, check_trees=False))
    return nlp.parse_lines(read_lines(path, composed=False), tokenized=kind == Input.tokens)


def _say_each_notice_once() -> None:
    said = set()

    def is_new(record: logging.LogRecord) -> bool:
        new = record.msg not in said
        said.add(record.msg)
        return new

    for handler in logging.getLogger("gumun").handlers:
        handler.addFilter(is_new)
