from enum import StrEnum
from typing import Annotated

import typer

from gumun.cli.options import FORMAT, CrossScheme, Gold, Output, ShowText
from gumun.files.formats import choose_format
from gumun.files.writing import open_output

Format = StrEnum("Format", ["text", "html", "csv", "tsv", "markdown", "latex"])


def report(
    system: Annotated[str, typer.Argument(help="Any parser's CoNLL-U file, or a run folder.")] = "-",
    gold: Gold = None,
    train: Annotated[str | None, typer.Option(help="The training file, to set unseen words apart.")] = None,
    split: Annotated[str | None, typer.Option(help="Of a run. Default: test if it scored it, else dev.")] = None,
    confusion: Annotated[
        str | None,
        typer.Option(metavar="GOLD:PREDICTED", help="List the sentences in which one label was taken for another."),
    ] = None,
    format_name: Annotated[Format | None, FORMAT] = None,
    output: Output = None,
    show_text: ShowText = False,
    cross_scheme: CrossScheme = False,
) -> None:
    """Where a parser goes wrong: by label, length and unseen word. As HTML, with the worst sentences drawn."""
    from gumun.reports.error_analysis.report import ErrorReport
    from gumun.reports.tables import export_all

    chosen = choose_format(output, Format.__members__, "text", format_name)
    errors = ErrorReport(system, gold, split=split, train=train, cross_scheme=cross_scheme)
    with open_output(output) as stream:
        if chosen != "html":
            stream.write(
                export_all(errors.tables() if confusion is None else [errors.errors.examples(confusion)], chosen)
            )
        else:
            stream.write(errors.page(show_text=show_text) if confusion is None else errors.confusion_page(confusion))
