import logging
from contextlib import suppress
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from gumun.errors import GumunError
from gumun.files.formats import choose_format
from gumun.files.own_folder import OwnFolder
from gumun.files.paths import STANDARD_STREAM, user_path
from gumun.files.writing import is_stream, open_output

Format = StrEnum("Format", ["html", "text", "csv", "tsv", "markdown", "latex"])
TableName = StrEnum("TableName", ["runs", "seeds"])


def dashboard(
    runs_dir: Annotated[Path, typer.Argument(help="A folder with runs at any depth.")] = Path("runs"),
    format_name: Annotated[
        Format | None,
        typer.Option("--format", help="Default: what the suffix of -o says, else html; with --table, text."),
    ] = None,
    table: Annotated[TableName | None, typer.Option(help="Export this table; by default runs, if not html.")] = None,
    score: Annotated[list[str] | None, typer.Option(help="A score column, such as test_raw/LAS; repeatable.")] = None,
    baseline: Annotated[
        str | None,
        typer.Option(
            metavar="KEY=VALUE",
            help="The row of the seeds table that the others are tested against; or first, or none. Default: first "
            "with --table seeds, else none.",
        ),
    ] = None,
    plots: Annotated[
        str | None, typer.Option(metavar="DIR", help="Also draw learning curves and size curves there, as PDF and SVG.")
    ] = None,
    output: Annotated[
        str | None, typer.Option("-o", "--output", help="Default: RUNS_DIR/dashboard.html; a table is printed.")
    ] = None,
    watch: Annotated[bool, typer.Option("--watch", help="Keep the page or table up to date until Ctrl-C.")] = False,
    interval: Annotated[float, typer.Option(min=0.1, help="Seconds between the looks of --watch.")] = 5,
) -> None:
    """Write one self-contained page over a folder of runs, or export its tables."""
    from gumun.reports.runs.dashboard import FIRST, Dashboard
    from gumun.reports.runs.watch import keep_page_current, poll_runs

    log = logging.getLogger(__name__)
    root, scores = user_path(runs_dir), score or ()
    chosen = choose_format(output, Format.__members__, "text" if table else "html", format_name)
    baseline = FIRST if baseline is None and table == "seeds" else None if baseline == "none" else baseline
    if plots is not None and watch:
        raise GumunError("--plots draws the runs that have ended, so it does not go with --watch")
    usual_place = chosen == "html" and output is None
    output = str(root / "dashboard.html") if usual_place else output
    file = user_path(output or "")

    def write(text: str) -> None:
        if usual_place:
            OwnFolder(root, "name another file with -o").write("dashboard.html", text, "output")
        else:
            with open_output(output) as stream:
                stream.write(text)

    def exported(board: Dashboard) -> str:
        if chosen == "html":
            return board.page(file.parent)
        shown = board.seeds_table(joined=chosen not in ("csv", "tsv")) if table == "seeds" else board.runs_table()
        return shown.export(chosen)

    if not watch:
        text = exported(board := Dashboard(root, scores, baseline=baseline))
        if plots is not None:
            log.info("Wrote %s into %s", ", ".join(board.save_plots(plots)), plots)
        write(text)
        if output not in (None, STANDARD_STREAM):
            log.info("Wrote %s (runs: %d)", output, len(board.runs))
        return
    if chosen == "html" and (output == STANDARD_STREAM or is_stream(file)):
        raise GumunError("--watch keeps a page up to date in a file, not on standard output")
    with suppress(KeyboardInterrupt, SystemExit):  # Ctrl-C and SIGTERM are the usual ends of a watch
        if chosen == "html":
            log.info("Open %s; it follows the runs until Ctrl-C.", file.resolve().as_uri())
            keep_page_current(root, scores, file, interval, write, baseline)
        else:
            for board, changed in poll_runs(root, scores, interval, baseline):
                if changed:
                    write(exported(board))
