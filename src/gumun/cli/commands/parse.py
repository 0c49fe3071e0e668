import gc
import logging
import os
from collections import Counter
from collections.abc import Generator
from contextlib import closing
from pathlib import Path
from typing import Annotated, Literal

import typer

from gumun.bulk import BINARY, FIGURES, TABLES, Format, Unit
from gumun.cli.options import FIGURE_ROWS
from gumun.errors import GumunError, check_choice
from gumun.files.formats import choose_format
from gumun.files.paths import STANDARD_STREAM, as_typed, user_path
from gumun.files.writing import open_binary_output, open_output
from gumun.inputs.formats import Input

log = logging.getLogger(__name__)
# How often a notice is given that differs only in the file or line that it names.
_MOST_ALIKE = 5


def parse(
    files: Annotated[list[str] | None, typer.Argument(help="Files or folders; - or none is standard input.")] = None,
    models: Annotated[
        list[str] | None,
        typer.Option(
            "--model",
            metavar="MODEL",
            help="unified (the default), kaist, gsd, a model's folder or zip file, or hf://OWNER/NAME. Several, or a "
            "sweep's folder, are averaged.",
        ),
    ] = None,
    kind: Annotated[
        Input,
        typer.Option(
            "--input",
            metavar="KIND",
            help="auto goes by each file's name and first lines. text is prose as it stands; lines has a sentence a "
            "line; tokens has spaces between its tokens too. Or conllu, csv, tsv, jsonl, workbook, parquet, markdown, "
            "html, xml, subtitles, sami, kakaotalk, docx, pdf, hwp.",
        ),
    ] = Input.auto,
    layout: Annotated[
        Format | None,
        typer.Option(
            "--format",
            metavar="FORMAT",
            help="conllu (the default), jsonl, html (a page of trees) or brackets (a phrase model's default). A "
            "table: csv, tsv, xlsx, parquet or json. Or a figure: svg or tikz.",
        ),
    ] = None,
    rows: Annotated[
        str | None,
        typer.Option(
            metavar="NAMES",
            help=f"What a table has a row for: each word (the default), morpheme, sentence or entity. {FIGURE_ROWS}.",
        ),
    ] = None,
    dictionary: Annotated[
        str | None, typer.Option(metavar="FILE", help="Names and terms whose analysis is fixed.")
    ] = None,
    engine: Annotated[
        Literal["fast", "torch"], typer.Option(help="fast is 8-bit on the CPU; torch is exact, and uses a GPU.")
    ] = "fast",
    output: Annotated[
        str | None,
        typer.Option(
            "-o",
            "--output",
            metavar="FILE|DIR/",
            help="A file, whose suffix may name the format. Or a folder: each input gets an output of its own, and "
            "a rerun skips those that are whole.",
        ),
    ] = None,
    column: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="The text of a table or of JSON. Default: the one column that holds Korean."),
    ] = None,
    separator: Annotated[
        str | None, typer.Option(metavar="TEXT", help="What stands between a table's cells, if it is not found.")
    ] = None,
    header: Annotated[
        int | None,
        typer.Option(min=0, metavar="LINE", help="The line that names a table's columns; 0 if it has none."),
    ] = None,
    sheet: Annotated[str | None, typer.Option(metavar="NAME", help="The one sheet of a workbook to read.")] = None,
    encoding: Annotated[
        str | None, typer.Option(metavar="NAME", help="That of the input, such as cp949. Default: found in each file.")
    ] = None,
    clear: Annotated[
        bool, typer.Option(help="Empty the columns of CoNLL-U input that the model does not predict, or retain them.")
    ] = True,
    device: Annotated[
        str | None, typer.Option(metavar="NAME", help="Where --engine torch runs: cpu, cuda or one such as cuda:1.")
    ] = None,
    jobs: Annotated[int, typer.Option("-j", "--jobs", min=1, metavar="N", help="Parse in this many processes.")] = 1,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Parse on the Dask cluster of this scheduler.")
    ] = None,
) -> None:
    """Analyse Korean text: sentences, tokens, morphemes, parts of speech and trees."""
    gc.set_threshold(30_000)  # before the imports, which make many objects and no garbage
    import gumun
    from gumun.bulk.batches import read_batches
    from gumun.bulk.folders import OutputFolder
    from gumun.bulk.jobs import Job, Parsed
    from gumun.bulk.sources import Source, find_sources
    from gumun.bulk.workers import parsing
    from gumun.bulk.writing import table_writer, with_progress, write
    from gumun.inputs.options import ReadOptions

    _limit_notices()
    if scheduler == "":
        raise GumunError("--scheduler needs an address, such as tcp://HOST:8786")
    if jobs > 1 and scheduler is not None:
        raise GumunError("--jobs is for this machine; with --scheduler the cluster's workers do the parsing")
    if not clear and kind not in (Input.auto, Input.conllu):
        raise GumunError(f"--no-clear is for CoNLL-U, not for --input {kind}")
    separator = "\t" if separator in ("\\t", "tab") else separator
    reading = ReadOptions(
        Input(kind), column and as_typed(column), separator, encoding, header, sheet and as_typed(sheet)
    )
    folder = _output_folder(output, files or [])
    sources = find_sources(files or [], reading, folder)
    named = tuple(models or ["unified"])
    nlp = gumun.load(named, dictionary=dictionary, engine=engine, device=device)
    usual = Format.brackets if nlp.system.phrase_tags else Format.conllu
    layout = Format(choose_format(None if folder else output, Format.__members__, usual, layout))
    if layout == Format.brackets and not nlp.system.phrase_tags:
        raise GumunError(f"the model {named[0]} predicts no phrase trees; train one, such as experiment=kaist_span")
    if layout in TABLES:
        table_writer(layout)  # so that a missing library is named before the work
    job = Job(nlp, layout, kind == Input.tokens, clear, folder is None and len(sources) > 1, *_rows(rows, layout))
    gc.freeze()  # or the collector would walk through the vocabularies again and again

    def parsed(chosen: list[Source]) -> Generator[Parsed, None, None]:
        with parsing(job, read_batches([source.path for source in chosen], reading, nlp), jobs, scheduler) as results:
            yield from with_progress(results, len(chosen))

    if folder is not None:
        OutputFolder(folder, job, reading).complete(sources, parsed)
        return
    opening = open_binary_output if layout in BINARY else open_output
    with opening(output, parses=True) as stream, closing(parsed(sources)) as results:
        if layout in BINARY and stream.isatty():
            raise GumunError(f"{layout} is binary, and no output for a terminal; name a file with -o")
        write(results, job, stream)


def _rows(rows: str | None, layout: Format) -> tuple[Unit, tuple[str, ...]]:
    """What a table has a row for, and the rows of a figure."""
    if layout in FIGURES:
        from gumun.treebank.drawing.rows import chosen_rows

        return Unit.word, chosen_rows(rows)
    if rows is not None and layout not in TABLES:
        choices = f"a table ({', '.join(TABLES)}) or a figure ({', '.join(FIGURES)})"
        raise GumunError(f"--rows is for {choices}, not for {layout}; choose one by -o or --format")
    check_choice("--rows of a table", rows or Unit.word, Unit.__members__)
    return Unit(rows or Unit.word), ()


def _output_folder(output: str | None, files: list[str]) -> Path | None:
    if output is None or output == STANDARD_STREAM:
        return None
    path = user_path(output)
    if output.endswith(("/", os.sep)) or path.is_dir():
        return path
    if not path.suffix and not path.exists() and any(Path(file).is_dir() for file in files):
        log.info("All goes into the one file %s. For a folder with an output for each input, write -o %s/", path, path)
    return None


def _limit_notices() -> None:
    """Shows a notice about the text once, and one about files a few times. A `template` of None lifts the limit."""
    said: Counter[str] = Counter()

    def is_new(record: logging.LogRecord) -> bool:
        if (template := getattr(record, "template", record.msg)) is None:
            return True
        said[template] += 1
        if not record.name.startswith(("gumun.inputs", "gumun.dictionary", "gumun.bulk.sources", "gumun.files")):
            return said[template] == 1
        if said[template] == _MOST_ALIKE + 1:
            record.msg, record.args = f"{record.getMessage()} (More notices like this are not shown.)", ()
        return said[template] <= _MOST_ALIKE + 1

    for handler in logging.getLogger("gumun").handlers:
        handler.addFilter(is_new)
