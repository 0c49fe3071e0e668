"""A page shows the text of the user's own files only on request."""

import pytest

from gumun.cli import main
from gumun.reports.runs.dashboard import Dashboard
from gumun.reports.runs.report import report_page

PKT = {"_target_": "gumun.corpora.pkt.pkt", "root": "LDC2006T09"}


def has_text(page):
    return any(word in page for word in ("고양이", "생선"))


@pytest.mark.parametrize(
    ("config", "shown"),
    [
        ({"data": PKT}, False),
        ({"data": PKT, "show_text": True}, True),
        ({"data": PKT | {"root": None}}, True),
        ({"data": {"_target_": "mine.corpus"}}, False),
    ],
)
def test_a_runs_report(make_run, gold, predicted, config, shown):
    page = report_page(make_run("a", gold, predicted, config=config))
    assert has_text(page) == shown and "71.43" in page and "Label confusions" in page


@pytest.mark.parametrize("flags", [[], ["--show-text"]])
@pytest.mark.parametrize("named", ["{0}", "{0}/predictions/dev.conllu --gold {0}/gold/dev.conllu"])
def test_the_command(make_run, gold, predicted, capsys, named, flags):
    run = make_run("a", gold, predicted, config={"data": PKT, "show_text": True})
    with pytest.raises(SystemExit, match=r"^0$"):
        main(["report", *named.format(run).split(), "--format", "html", *flags])
    assert has_text(capsys.readouterr().out) == bool(flags)


def test_an_error_that_quotes_the_corpus(make_run):
    run = make_run("a", config={"data": PKT}, status="failed", error="302000.fid:7: 고양이가 has no tag")
    for page in (report_page(run), Dashboard(run.parent).page(run.parent)):
        assert "302000.fid:7" in page and not has_text(page)
