import json
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from gumun.cli.options import FORMAT, Output
from gumun.errors import GumunError
from gumun.files.formats import choose_format
from gumun.files.paths import STANDARD_STREAM, user_path
from gumun.files.writing import open_output

Format = StrEnum("Format", ["text", "csv", "tsv", "markdown", "latex"])
PlotFormat = StrEnum("PlotFormat", ["png", "svg", "pdf"])


def stats(
    paths: Annotated[
        list[str] | None,
        typer.Argument(
            help="A column each: a file of CoNLL-U or bracketed trees, a folder of them, or a corpus (kaist, gsd:2.10, "
            "klue). NAME=PATH names the column."
        ),
    ] = None,
    paper: Annotated[bool, typer.Option("--paper", help="Add the figures of Chun et al. (2018).")] = False,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
    format_name: Annotated[Format | None, FORMAT] = None,
    plots: Annotated[Path | None, typer.Option(metavar="DIR", help="Also draw bar charts into this folder.")] = None,
    plot_format: Annotated[PlotFormat, typer.Option(help="The file type of the charts.")] = PlotFormat["png"],
    output: Output = None,
) -> None:
    """Treebanks side by side: tags, labels, phrases, non-projectivity, head direction, word order and duplicates."""
    from gumun.corpora.survey import survey
    from gumun.reports.papers import statistics
    from gumun.reports.papers.chun_2018 import paper_statistics
    from gumun.reports.tables import export_all

    if as_json and format_name:
        raise GumunError("--json and --format each choose the format; give one")
    chosen = choose_format(output, [*Format, "json"], "text", "json" if as_json else format_name)
    treebanks = survey(paths or [STANDARD_STREAM]) + (paper_statistics() if paper else [])
    with open_output(output) as stream:
        if plots is not None:
            statistics.save_plots(treebanks, user_path(plots), plot_format)
        if chosen == "json":
            print(json.dumps(statistics.as_json(treebanks), ensure_ascii=False, indent=2), file=stream)
        else:
            stream.write(export_all(statistics.as_tables(treebanks), chosen))
