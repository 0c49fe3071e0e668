"""From a cell of the confusion table to its sentences."""

import pytest

from gumun.errors import GumunError
from gumun.reports.error_analysis import analyse
from gumun.reports.error_analysis.report import ErrorReport
from gumun.reports.runs.report import write_report
from gumun.treebank.sentence import Sentence

WIDEST = (
    "() => Math.max(...[...document.querySelectorAll('figure svg')].map((one) => one.getBoundingClientRect().right))"
)
LEAST_SCALE = """() => Math.min(...[...document.querySelectorAll('figure svg')].filter((one) => one.clientWidth)
    .map((one) => one.clientWidth / one.viewBox.baseVal.width))"""


def test_the_command_lists_each_word_with_both_heads(gumun, make_run, gold, predicted):
    listed = gumun("report", make_run("a", gold, predicted), "--confusion", "obj:nsubj", "--format", "csv").stdout
    assert listed.splitlines()[1:] == ["1,3,생선을,먹었다,먹었다,작은 고양이가 생선을 먹었다"]


def test_a_pair_that_never_happens_is_empty_and_an_unknown_label_is_refused(gold, predicted):
    errors = analyse(gold, predicted)
    assert not errors.examples("nsubj:obj").rows
    with pytest.raises(GumunError, match="commonest confusions are obj:nsubj"):
        errors.examples("dobj:nsubj")


def test_phrases_are_listed_by_their_words(bracketed):
    gold, found = (bracketed(f"(S ({name} 큰/VJ 집/NNC+이/PCA) (VP 있/VJ+다/EFN))") for name in ("NP", "ADVP"))
    for token in gold.tree.tokens():
        token.form = ""  # as in a run's stored trees
    assert analyse([gold], [found]).examples("NP:ADVP").rows[0][1] == "큰 집이"


def test_a_cell_opens_all_its_sentences_with_the_word_marked(make_run, gold, predicted, open_page):
    predicted[1].words[1].deprel = "obl"
    gold[0].words[0].form = predicted[0].words[0].form = "<b>작은"
    gold[0].set_comment("text", None), predicted[0].set_comment("text", None)
    write_report(folder := make_run("a", gold * 12, predicted * 12))
    page = open_page(folder / "report.html")
    page.get_by_title("Show where advmod was taken for obl").click()
    assert page.locator(".examples .hit").first.text_content() == "많이"
    page.get_by_title("Show where obj was taken for nsubj").click()
    page.get_by_text("obj taken for nsubj, in 12 sentences").wait_for()
    page.get_by_text("More").click()
    assert page.locator(".examples .hit").all_text_contents() == ["생선을"] * 12
    assert page.locator(".examples figcaption").first.text_content().startswith("<b>작은")


def test_a_page_of_one_confusion_opens_at_once(make_run, gold, predicted, open_page, tmp_path):
    (tmp_path / "c.html").write_text(ErrorReport(make_run("a", gold, predicted)).confusion_page("obj:nsubj"), "utf-8")
    assert open_page(tmp_path / "c.html").locator(".examples .hit").text_content() == "생선을"


@pytest.mark.parametrize("phrases", [False, True], ids=["arcs", "phrases"])
def test_long_trees_fit_a_phone_at_their_full_size(make_run, sample, open_page, phrases):
    gold = [one.copy() for one in sorted(sample, key=lambda one: len(one.words))[-3:]]
    predicted = [one.copy() if phrases else Sentence([word.copy() for word in one.words]) for one in gold]
    for sentence in predicted:
        sentence.words[0].deprel = "dislocated"
        for word in sentence.words if phrases else ():
            word.head, word.deprel = None, "_"
            sentence.tree = type(sentence.tree)("VP", sentence.tree.children)
    write_report(folder := make_run("a", gold, predicted, metrics=["brackets" if phrases else "official"]))
    page = open_page(folder / "report.html")
    assert page.evaluate(WIDEST) > 400
    page.set_viewport_size({"width": 400, "height": 800})
    assert 100 < page.evaluate(WIDEST) <= 400 and page.evaluate(LEAST_SCALE) > 0.99
