from enum import StrEnum
from typing import Annotated

import typer

from gumun.cli.options import FORMAT, CrossScheme, Gold, Output, ShowText
from gumun.errors import GumunError
from gumun.files.formats import choose_format
from gumun.files.writing import open_output

Format = StrEnum("Format", ["text", "html", "csv", "tsv", "markdown", "latex"])
TableName = StrEnum("TableName", ["scores", "labels"])
_BETWEEN = "vs"


def compare(
    systems: Annotated[
        list[str],
        typer.Argument(
            metavar="A B",
            help="The baseline and what to set against it: each a run, a CoNLL-U file, or a folder of runs that "
            "differ in the seed. A1 A2 vs B1 B2 lists each side's runs. With --by, folders of runs.",
        ),
    ],
    by: Annotated[
        list[str] | None, typer.Option(metavar="KEY", help="Compare the values of this setting; repeatable.")
    ] = None,
    baseline: Annotated[
        str | None,
        typer.Option(metavar="VALUE", help="With --by: what the others are set against. Default: the first."),
    ] = None,
    split: Annotated[
        str | None, typer.Option(help="Of runs, such as test_raw. Default: test if all scored it, else dev.")
    ] = None,
    format_name: Annotated[Format | None, FORMAT] = None,
    table: Annotated[TableName | None, typer.Option(help="Give only this table.")] = None,
    resamples: Annotated[int, typer.Option(min=100, max=1_000_000, help="Of the bootstrap of two runs.")] = 10_000,
    seed: Annotated[int, typer.Option(min=0, help="Seed of the resampling.")] = 0,
    output: Output = None,
    gold: Gold = None,
    show_text: ShowText = False,
    cross_scheme: CrossScheme = False,
) -> None:
    """The difference between two parsers, or two settings over their seeds, with its interval and p-value."""
    from gumun.reports.error_analysis.comparison import Comparison
    from gumun.reports.error_analysis.comparison_page import comparison_page
    from gumun.reports.tables import export_all

    chosen = choose_format(output, Format.__members__, "text", format_name)
    if table and chosen == "html":
        raise GumunError("--table chooses among the tables of text, and the page has all")
    if by:
        comparisons = Comparison.by(systems, by, split, baseline=baseline, gold=gold, cross_scheme=cross_scheme)
    elif baseline is not None:
        raise GumunError("--baseline goes with --by; without it, the first system is the baseline")
    else:
        comparisons = [Comparison(*_sides(systems), split, gold=gold, cross_scheme=cross_scheme)]
    tables = []
    for comparison in comparisons if chosen != "html" else ():
        tables += [] if table == "labels" else [comparison.scores(resamples=resamples, seed=seed)]
        tables += [] if table == "scores" else [comparison.labels()]
    with open_output(output) as stream:
        if chosen == "html":
            stream.write(comparison_page(comparisons, show_text=show_text, resamples=resamples, seed=seed))
        else:
            stream.write(export_all(tables, chosen))


def _sides(systems: list[str]) -> tuple[list[str], list[str]]:
    if len(systems) == 2:
        return systems[:1], systems[1:]
    if systems.count(_BETWEEN) != 1:
        raise GumunError(f"give two systems, two lists with `{_BETWEEN}` between them, or a sweep with --by KEY")
    return systems[: (at := systems.index(_BETWEEN))], systems[at + 1 :]
