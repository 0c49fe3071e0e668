import gc
import json
import logging
from collections.abc import Iterator
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

import typer

from gumun.errors import GumunError
from gumun.text.files import list_files, open_output, read_chunks, read_lines, source_name

if TYPE_CHECKING:
    from pathlib import Path

    from gumun.pipeline import Pipeline
    from gumun.treebank.sentence import Sentence


class Input(StrEnum):
    text = "text"
    lines = "lines"
    tokens = "tokens"
    conllu = "conllu"


class Engine(StrEnum):
    fast = "fast"
    torch = "torch"


class Format(StrEnum):
    conllu = "conllu"
    jsonl = "jsonl"
    html = "html"
    brackets = "brackets"


def parse(
    files: Annotated[list[str] | None, typer.Argument(help="Files or folders; - or none is standard input.")] = None,
    model: Annotated[str, typer.Option(help="kaist, gsd, or a model folder.")] = "kaist",
    kind: Annotated[
        Input, typer.Option("--input", help="Running text, one sentence a line, tokens between spaces, or CoNLL-U.")
    ] = Input.text,
    layout: Annotated[
        Format | None,
        typer.Option(
            "--format",
            help="CoNLL-U (the default), JSON Lines, a page of trees, or brackets (a phrase model's default).",
        ),
    ] = None,
    dictionary: Annotated[str | None, typer.Option(help="A file of names and terms whose analysis is fixed.")] = None,
    engine: Annotated[
        Engine, typer.Option(help="fast is 8-bit on the CPU; torch is exact, and uses a GPU.")
    ] = Engine.fast,
    output: Annotated[
        str | None, typer.Option("-o", "--output", help="Write to this file; its suffix may name the format.")
    ] = None,
) -> None:
    """Analyse Korean text: sentences, tokens, morphemes, parts of speech and trees."""
    import gumun
    from gumun.pipeline import numbered
    from gumun.treebank.brackets import format_brackets
    from gumun.treebank.conllu import format_conllu
    from gumun.treebank.document import as_record, with_tree_comment

    _say_each_notice_once()
    paths = list_files(files or [], (".conllu",) if kind == Input.conllu else (".txt",))
    nlp = gumun.load(model, dictionary=dictionary, engine=engine)
    usual = Format.brackets if nlp.system.phrase_tags else Format.conllu
    layout = layout or next((one for one in Format if (output or "").lower().endswith(f".{one}")), usual)
    if layout == Format.brackets and not nlp.system.phrase_tags:
        raise GumunError(f"the model {model} predicts no phrase trees; train one, such as experiment=kaist_span")
    gc.freeze()  # or the collector would walk through the vocabularies again and again
    gc.set_threshold(30_000)
    sentences = numbered(sentence for path in paths for sentence in _analyse(nlp, path, kind, named=len(paths) > 1))
    with open_output(output) as stream:
        if layout == Format.html:
            from gumun.reports.trees import write_tree_page

            write_tree_page(map(_phrases_first, sentences), stream)
        elif layout == Format.brackets:
            stream.writelines(format_brackets(sentence.tree) + "\n" for sentence in sentences if sentence.tree)
        elif layout == Format.jsonl:
            stream.writelines(json.dumps(as_record(sentence), ensure_ascii=False) + "\n" for sentence in sentences)
        else:
            stream.writelines(format_conllu(with_tree_comment(sentence)) for sentence in sentences)


def _phrases_first(sentence: "Sentence") -> "Sentence":
    """A drawing shows arcs if there are any, which would hide the phrase tree that was asked for."""
    for word in sentence.words if sentence.tree else []:
        word.head, word.deprel, word.probability = None, "_", None
    return sentence


def _analyse(nlp: "Pipeline", path: "str | Path", kind: Input, named: bool) -> Iterator["Sentence"]:
    """Offsets start again in each file, so with several files each sentence names its own."""
    for sentence in _read(nlp, path, kind):
        if named and sentence.get_comment("source") is None:
            sentence.set_comment("source", " ".join(source_name(path).split()))
        yield sentence


def _read(nlp: "Pipeline", path: "str | Path", kind: Input) -> Iterator["Sentence"]:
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
