import logging
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from gumun.text.files import STANDARD_STREAM, open_output, user_path

Format = StrEnum("Format", ["html", "text", "csv", "markdown", "latex"])
TableName = StrEnum("TableName", ["runs", "seeds"])


def dashboard(
    runs_dir: Annotated[Path, typer.Argument(help="A folder with runs at any depth.")] = Path("runs"),
    format_name: Annotated[
        Format | None,
        typer.Option("--format", help="Default: what the suffix of -o says, else html; with --table, text."),
    ] = None,
    table: Annotated[TableName | None, typer.Option(help="Export this table; by default runs, if not html.")] = None,
    score: Annotated[list[str] | None, typer.Option(help="A score column, such as test_raw/LAS; repeatable.")] = None,
    output: Annotated[
        str | None, typer.Option("-o", "--output", help="Default: RUNS_DIR/dashboard.html; a table is printed.")
    ] = None,
) -> None:
    """Write one self-contained page over a folder of runs, or export its tables."""
    from gumun.reports.dashboard import Dashboard
    from gumun.reports.tables import format_of

    board = Dashboard(user_path(runs_dir), score or ())
    chosen = format_name or format_of(output, "text" if table else "html")
    if chosen == "html":
        output = output or str(board.root / "dashboard.html")
        text = board.page(Path(output).parent)
    else:
        text = (board.seeds_table(joined=chosen != "csv") if table == "seeds" else board.runs_table()).export(chosen)
    with open_output(output) as stream:
        stream.write(text)
    if output not in (None, STANDARD_STREAM):
        logging.getLogger(__name__).info("Wrote %s (runs: %d)", output, len(board.runs))
