import pytest

from gumun.errors import GumunError
from gumun.reports.error_analysis.comparison import Comparison
from gumun.runs.folder import RunFolder
from gumun.treebank.sentence import Sentence, Word


@pytest.fixture
def runs(make_run, gold, predicted):
    return make_run("a", gold * 20, predicted * 20), make_run("b", gold * 20, gold * 20)


def test_the_scores_are_those_that_the_runs_reported(runs):
    rows = {row[0]: row for row in Comparison(*runs).scores(resamples=1000).rows}
    reported = RunFolder(runs[0]).read_metrics()["dev"]
    assert {name: round(row[1], 2) for name, row in rows.items()} == {m: reported[m] for m in ("UPOS", "UAS", "LAS")}
    difference, low, high, p_value = (cell.value for cell in rows["LAS"][3:])
    assert 0 < low < difference == pytest.approx(200 / 7) and difference < high
    assert p_value < 0.01


def test_the_labels_add_up_to_the_difference(runs):
    assert Comparison(*runs).labels().export("csv").splitlines()[1:] == [
        "amod,20,0.00,100.00,+14.29",
        "obj,20,0.00,100.00,+14.29",
    ]


def test_a_tagger_and_a_parser_are_compared_on_what_both_predict(make_run, gold, predicted):
    tagged = [Sentence([Word(w.id, w.form, upos=w.upos) for w in sentence.words]) for sentence in gold]
    comparison = Comparison(make_run("a", gold, predicted), make_run("b", gold, tagged))
    assert [row[0] for row in comparison.scores(resamples=100).rows] == ["UPOS"]
    assert [row[0] for row in comparison.labels().rows] == ["ADV"]


def test_unit_parsers_are_compared_on_their_own_metric(make_run, gold, predicted):
    a, b = (make_run(name, gold, side, metrics=["units"]) for name, side in (("a", predicted), ("b", gold)))
    assert [row[:3] for row in Comparison(a, b).scores(resamples=100).rows] == [["UnitUAS", 80.0, 100.0]]


def test_runs_that_cannot_be_paired_are_refused(make_run, runs, gold, predicted, tmp_path):
    for other, cause in (
        (make_run("other", predicted, predicted), r"other.gold.dev\.conllu:1: this gold sentence differs"),
        (make_run("short", gold, gold), "has 40 sentences and .* has 2"),
        (make_run("killed", status="running"), "has not finished"),
        (make_run("broken", status="failed", error="no GPU"), "failed: no GPU"),
        (tmp_path / "nothing", "is not a run folder"),
    ):
        with pytest.raises(GumunError, match=cause):
            Comparison(runs[0], other)
    with pytest.raises(GumunError, match="no predictions for test, only for dev"):
        Comparison(*runs, "test")


def test_the_command_takes_the_format_from_the_file_name(gumun, runs, tmp_path):
    gumun("compare", *runs, "--table", "scores", "-o", tmp_path / "table.tex")
    table = (tmp_path / "table.tex").read_text("utf-8")
    assert table.count(r"\begin{tabular}") == 1
    assert "LAS & 71.43 & 100.00 & +28.57 &" in table
