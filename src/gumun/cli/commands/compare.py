from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from gumun.cli.options import FORMAT, CrossScheme, Gold, Output
from gumun.files.formats import choose_format
from gumun.files.writing import open_output

Format = StrEnum("Format", ["text", "csv", "tsv", "markdown", "latex"])
TableName = StrEnum("TableName", ["scores", "labels"])


def compare(
    run_a: Annotated[Path, typer.Argument(help="The baseline: a run folder or a CoNLL-U file.")],
    run_b: Annotated[Path, typer.Argument(help="The run folder or file to set against it.")],
    split: Annotated[str | None, typer.Option(help="Of runs. Default: test if both scored it, else dev.")] = None,
    format_name: Annotated[Format | None, FORMAT] = None,
    table: Annotated[TableName | None, typer.Option(help="Give only this table.")] = None,
    resamples: Annotated[int, typer.Option(min=100, max=1_000_000, help="Bootstrap resamples.")] = 10_000,
    seed: Annotated[int, typer.Option(min=0, help="Seed of the resampling.")] = 0,
    output: Output = None,
    gold: Gold = None,
    cross_scheme: CrossScheme = False,
) -> None:
    """The difference between two parsers, with a paired bootstrap interval and p-value, and the labels behind it."""
    from gumun.reports.error_analysis.comparison import Comparison
    from gumun.reports.tables import export_all

    chosen = choose_format(output, Format.__members__, "text", format_name)
    comparison = Comparison(run_a, run_b, split, gold=gold, cross_scheme=cross_scheme)
    tables = [] if table == "labels" else [comparison.scores(resamples=resamples, seed=seed)]
    tables += [] if table == "scores" else [comparison.labels()]
    with open_output(output) as stream:
        stream.write(export_all(tables, chosen))
