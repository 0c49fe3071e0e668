import re

import pytest

from gumun.reports.error_analysis import analyse_run
from gumun.reports.error_analysis.comparison import Comparison
from gumun.reports.runs.report import write_report
from gumun.runs.folder import RunFolder
from gumun.treebank.formats.phrase_files import PKT_NOTATION, parse_entry
from gumun.treebank.sentence import Sentence, Word

GOLD = "(S (NP-SBJ *pro*) (VP (NP-OBJ (NP 생선/NNC+을/PCA)) (VP (ADVP 많이/ADV) (VP 먹/VV+는다/EFN))))"
PREDICTED = "(S (VP (NP (NP 생선/NNC+을/PCA) (NP 많이/ADV)) (VP 먹/VV+는다/EFN)))"


def parsed(brackets):
    tree = parse_entry([(1, brackets)], "f", PKT_NOTATION).tree
    return [Sentence([Word(number, token.form) for number, token in enumerate(tree.tokens(), 1)], tree=tree)]


@pytest.fixture
def run(make_run):
    gold = parsed(GOLD)
    for word in gold[0].words:
        word.head = 3 * (word.id < 3)
    return make_run("a", gold, parsed(PREDICTED), metrics=["brackets"])


def test_brackets_are_broken_down_by_category(run):
    errors = analyse_run(run)
    assert errors.label_scores("F1") == [("VP", 3, 2, 2), ("NP", 2, 3, 1), ("ADVP", 1, 0, 0), ("S", 1, 1, 1)]
    assert errors.confusions().rows == [["ADVP", "NP", 1, 100.0]]


def test_the_report_draws_both_trees_with_the_wrong_phrases_marked(run):
    write_report(run)
    page = (run / "report.html").read_text("utf-8")
    marked = [name.removesuffix("-OBJ") for name in re.findall('"error">(.*?)<', page)]
    assert sorted(marked) == sorted(["ADVP", "NP", "NP", "NP", "VP"] * 2)  # for a wide window and a narrow one
    assert "By span length" in page


def test_phrase_parsers_are_compared_on_the_f1_that_they_reported(run, make_run):
    gold, _ = RunFolder(run).read_split("dev")
    comparison = Comparison(run, make_run("b", gold, parsed(GOLD), metrics=["brackets"]))
    metric, a, b, *_ = comparison.scores(resamples=100).rows[0]
    assert (metric, round(a, 2), b) == ("F1", RunFolder(run).read_metrics()["dev"]["F1"], 100)
    assert sum(row[-1].value for row in comparison.labels().rows) == pytest.approx(b - a)
