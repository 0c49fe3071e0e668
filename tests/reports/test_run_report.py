import pytest

from gumun.errors import InputError
from gumun.reports.error_analysis import analyse, analyse_run
from gumun.reports.runs.report import write_report
from gumun.runs.folder import Curve, RunFolder
from gumun.treebank.sentence import Sentence, Word


def report(folder):
    write_report(folder)
    return (folder / "report.html").read_text("utf-8")


def test_the_breakdowns_of_a_parser(gold, predicted):
    errors = analyse(gold, predicted)
    assert ["nsubj", 2, 3, pytest.approx(200 / 3), 100.0, 80.0] in errors.by_label().rows
    assert errors.by_unseen_words().columns == ["Form in train", "Gold words", "UPOS", "UAS", "LAS"]
    assert errors.by_unseen_words().rows[1] == ["unseen", 1, 100.0, 100.0, 0.0]
    assert errors.by_arc_length().rows[0] == ["1", 3, *[pytest.approx(100 * right / 3) for right in (2, 2, 1)]]
    assert errors.confusions().rows == [["obj", "nsubj", 1, 100.0]]
    (worst,) = errors.worst_sentences().figures
    assert "2 of 4 words wrong" in worst


def test_a_report_shows_the_notice_the_sample_flag_and_every_score_set(make_run, gold, predicted):
    extras = {"dev_raw": {"LAS": 61.5}, "dev_details": {"rules": 1234, "nested": {"a": 1}}}
    page = report(make_run("a", gold, predicted, sample=True, notice="<Derived> trees", **extras))
    for expected in ("toy (sample)", "&lt;Derived&gt; trees", "71.43", "61.50", "1234", "By arc length"):
        assert expected in page


def test_a_tagger_is_judged_on_its_morphemes(make_run, gold):
    tagged = [Sentence([Word(w.id, w.form, w.lemma, xpos=w.xpos) for w in sentence.words]) for sentence in gold]
    tagged[1].words[0].xpos = "ncn+jcc"
    folder = make_run("a", gold, tagged, metrics=["morphemes"])
    assert analyse_run(folder).confusions().rows == [["ncn+jcs", "ncn+jcc", 1, 100.0]]
    page = report(folder)
    assert "1 of 3 words wrong" in page
    assert "By arc length" not in page


def test_predictions_with_other_tokens_and_sentences_are_aligned(make_run, gold, sentence):
    joined = sentence("""
        작은고양이가 작은고양이/ncn+가/jcs NOUN 3 nsubj
        생선을 생선/ncn+을/jco NOUN 3 obj
        먹었다 먹/pvg+었/ep+다/ef VERB 6 advcl
        비가 비/ncn+가/jcs NOUN 6 nsubj
        많이 많이/mag ADV 6 advmod
        온다 오/pvg+ㄴ다/ef VERB 0 root
    """)
    page = report(make_run("a", gold, [joined]))
    assert "3 of 4 words wrong" in page
    assert 'class="error">작은고양이가<' in page


def test_damaged_predictions_cost_only_the_analysis(make_run, gold, predicted):
    folder = make_run("a", gold, predicted)
    RunFolder(folder).predictions("dev").write_text("1\t집\n", "utf-8")
    page = report(folder)
    assert "71.43" in page
    assert "dev.conllu:1: a row needs 10" in page


def test_a_failed_run_reports_its_error(make_run):
    assert "This run failed.<pre>out of memory" in report(make_run("a", status="failed", error="out of memory"))


def test_curves_survive_resuming_divergence_and_a_kill(make_run):
    points = [(1, 0.9), (2, 0.7), (2, 0.6), (3, float("nan"))]
    folder = RunFolder(make_run("a", curve=[{"epoch": epoch, "loss": loss} for epoch, loss in points]))
    with folder.curves.open("a") as stream:
        stream.write('{"epoch": 4, "lo')
    folder.add_curve_point({"epoch": 4, "loss": 0.5})
    assert folder.read_curves() == {"loss": Curve("epoch", [(1, 0.9), (2, 0.6), (4, 0.5)])}


def test_a_split_that_was_not_scored_is_refused(make_run, gold, predicted):
    with pytest.raises(InputError, match="no predictions for test, only for dev"):
        analyse_run(make_run("a", gold, predicted), "test")


def test_unlabelled_arcs_go_by_particle_or_ending(gold, predicted):
    for word in (word for sentence in gold + predicted for word in sentence.words):
        word.deprel = "dep" if word.head else "root"
    errors = analyse(gold, predicted)
    assert errors.metric == "UAS"
    assert [row[0] for row in errors.by_label().rows if row[-1] < 100] == ["dep (etm)"]
