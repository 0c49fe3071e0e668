from collections.abc import Iterator
from enum import StrEnum
from typing import Annotated

import typer

from gumun.cli.options import FIGURE_ROWS, Output
from gumun.errors import GumunError
from gumun.files.finding import list_files
from gumun.files.formats import choose_format
from gumun.files.paths import source_name
from gumun.files.writing import open_output

Format = StrEnum("Format", ["svg", "tikz", "html"])


def draw(
    paths: Annotated[
        list[str] | None, typer.Argument(help="Files of CoNLL-U or bracketed trees; - or none is standard input.")
    ] = None,
    format_name: Annotated[
        Format | None, typer.Option("--format", help="Default: what the suffix of -o says, else svg.")
    ] = None,
    rows: Annotated[str | None, typer.Option(metavar="NAMES", help=f"{FIGURE_ROWS}.")] = None,
    sentence: Annotated[
        list[str] | None,
        typer.Option(
            metavar="ID", help="Only the sentence of this sent_id, or without one of this number; repeatable."
        ),
    ] = None,
    output: Output = None,
) -> None:
    """Draw trees as they stand in a file: as a figure for a paper, or as a page."""
    from gumun.reports.trees import write_tree_page
    from gumun.treebank.conllu import SUFFIXES
    from gumun.treebank.drawing.figures import FIGURES
    from gumun.treebank.drawing.rows import chosen_rows
    from gumun.treebank.formats.any_trees import BRACKET_SUFFIXES, read_trees, tree_in_comment
    from gumun.treebank.sentence import Sentence

    chosen, shown = choose_format(output, Format.__members__, "svg", format_name), chosen_rows(rows)
    if chosen == "html" and rows is not None:
        raise GumunError("--rows is for a figure (svg, tikz); the page shows every row")
    files = list_files(paths or [], (*SUFFIXES, *BRACKET_SUFFIXES))

    def wanted() -> Iterator[Sentence]:
        missing, name = dict.fromkeys(sentence or ()), None
        for number, one in enumerate((one for file in files for one in read_trees(file)), 1):
            if (name := one.sent_id or str(number)) in (sentence or [name]):
                missing.pop(name, None)
                one.tree = one.tree or tree_in_comment(one)
                yield one
        if name is None:
            raise GumunError(f"there is no sentence in {', '.join(map(source_name, files))}")
        if missing:
            raise GumunError(f"there is no sentence {next(iter(missing))}; the last one is called {name}")

    with open_output(output) as stream:
        if chosen == "html":
            write_tree_page(wanted(), stream)
        else:
            stream.write(FIGURES[chosen](wanted(), shown))
