import logging
import signal
from contextlib import AbstractContextManager
from enum import StrEnum
from pathlib import Path
from typing import Annotated, TextIO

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
    output: Annotated[
        str | None, typer.Option("-o", "--output", help="Default: RUNS_DIR/dashboard.html; a table is printed.")
    ] = None,
    watch: Annotated[bool, typer.Option("--watch", help="Keep the page or table up to date until Ctrl-C.")] = False,
    interval: Annotated[float, typer.Option(min=0.1, help="Seconds between the looks of --watch.")] = 5,
) -> None:
    """Write one self-contained page over a folder of runs, or export its tables."""
    from gumun.reports.runs.dashboard import Dashboard
    from gumun.reports.runs.watch import keep_page_current, poll_runs

    log = logging.getLogger(__name__)
    root, scores = user_path(runs_dir), score or ()
    chosen = choose_format(output, Format.__members__, "text" if table else "html", format_name)
    usual_place = chosen == "html" and output is None
    output = str(root / "dashboard.html") if usual_place else output

    def open_result() -> AbstractContextManager[TextIO]:
        if usual_place:
            return OwnFolder(root, "name another file with -o").open("dashboard.html", "output")
        return open_output(output)

    def write(board: Dashboard) -> None:
        if chosen == "html":
            text = board.page(user_path(output or "").parent)
        elif table == "seeds":
            text = board.seeds_table(joined=chosen not in ("csv", "tsv")).export(chosen)
        else:
            text = board.runs_table().export(chosen)
        with open_result() as stream:
            stream.write(text)

    if not watch:
        write(board := Dashboard(root, scores))
        if output not in (None, STANDARD_STREAM):
            log.info("Wrote %s (runs: %d)", output, len(board.runs))
        return
    if chosen == "html" and (output == STANDARD_STREAM or is_stream(user_path(output or ""))):
        raise GumunError("--watch keeps a page up to date in a file, not on standard output")
    earlier = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        if chosen == "html":
            page = user_path(output or "")
            log.info("Open %s; it follows the runs until Ctrl-C.", page.resolve().as_uri())
            keep_page_current(root, scores, page, interval, open_result)
        else:
            for board, changed in poll_runs(root, scores, interval):
                if changed:
                    write(board)
    except KeyboardInterrupt:
        pass
    finally:
        signal.signal(signal.SIGTERM, earlier)
