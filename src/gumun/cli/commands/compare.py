from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from gumun.text.files import open_output

Format = StrEnum("Format", ["text", "csv", "markdown", "latex"])
TableName = StrEnum("TableName", ["scores", "labels"])


def compare(
    run_a: Annotated[Path, typer.Argument(help="The run folder of the baseline.")],
    run_b: Annotated[Path, typer.Argument(help="The run folder to set against it.")],
    split: Annotated[str | None, typer.Option(help="Default: test if both runs scored it, else dev.")] = None,
    format_name: Annotated[
        Format | None, typer.Option("--format", help="Default: what the suffix of -o says, else text.")
    ] = None,
    table: Annotated[TableName | None, typer.Option(help="Give only this table.")] = None,
    resamples: Annotated[int, typer.Option(min=100, max=1_000_000, help="Bootstrap resamples.")] = 10_000,
    seed: Annotated[int, typer.Option(min=0, help="Seed of the resampling.")] = 0,
    output: Annotated[str | None, typer.Option("-o", "--output", help="Write to this file.")] = None,
) -> None:
    """The difference between two runs, with a paired bootstrap interval and p-value, and the labels behind it."""
    from gumun.reports.error_analysis.comparison import Comparison
    from gumun.reports.tables import export_all, format_of

    comparison = Comparison(run_a, run_b, split)
    tables = [] if table == "labels" else [comparison.scores(resamples=resamples, seed=seed)]
    tables += [] if table == "scores" else [comparison.labels()]
    with open_output(output) as stream:
        stream.write(export_all(tables, format_name or format_of(output, "text")))
