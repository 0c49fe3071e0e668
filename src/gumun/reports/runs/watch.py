"""Keeps a dashboard up to date while its runs go on."""

import logging
import time
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from time import sleep

from gumun.files.own_folder import OwnFolder
from gumun.reports.pages import render
from gumun.reports.runs.dashboard import Dashboard
from gumun.reports.summaries import NoRunsError, SummaryCache

log = logging.getLogger(__name__)
# The feed is written at least this often, so that a page can tell a quiet sweep from a watcher that has gone.
FEED_SECONDS = 60


def poll_runs(
    root: Path, scores: Sequence[str], interval: float, baseline: str | None = None
) -> Iterator[tuple[Dashboard, bool]]:
    """Yields the dashboard and whether it has changed, every `interval` seconds. It waits for a first run."""
    cache: SummaryCache = {}
    last: Dashboard | None = None
    waiting, tally = False, ""
    while True:
        try:
            board = Dashboard(root, scores, cache, baseline)
        except NoRunsError:
            if not waiting:
                log.info("Waiting for a run in %s", root)
            waiting = True
        else:
            counts = Counter(run.status for run in board.runs)
            if tally != (tally := ", ".join(f"{count} {status}" for status, count in sorted(counts.items()))):
                log.info("%s %s", time.strftime("%H:%M:%S"), tally)
            yield board, last is None or board.runs != last.runs
            last, waiting = board, False
        sleep(interval)


def keep_page_current(
    root: Path,
    scores: Sequence[str],
    page: Path,
    interval: float,
    write_page: Callable[[str], None],
    baseline: str | None = None,
) -> None:
    """Until interrupted, rewrite the page and a feed beside it, from which an open page takes the changes.

    The feed is a script because a page that is opened as a file may load no other kind of data.
    """
    beside, feed = OwnFolder(page.parent, "name another page with -o"), page.with_suffix(".feed.js").name
    beside.require(feed)
    live = {"feed": feed, "interval": interval, "patience": 2 * (FEED_SECONDS + interval)}
    board, fed = None, 0.0
    try:
        for board, changed in poll_runs(root, scores, interval, baseline):
            if changed:
                write_page(board.page(page.parent, live))
                version = time.time()
            if changed or time.time() - fed > FEED_SECONDS:
                fed = time.time()
                script = render("feed.js", data=board.page_data(page.parent), version=version, written=fed)
                beside.write(feed, script, "loose")
    finally:
        beside.remove(feed)
        if board:
            write_page(board.page(page.parent))
