"""Comparisons and error reports of CoNLL-U files, which any parser may have written."""

import pytest

from gumun.cli import main
from gumun.errors import GumunError
from gumun.reports.error_analysis.comparison import Comparison
from gumun.reports.error_analysis.report import ErrorReport
from gumun.runs.folder import RunFolder
from gumun.scoring import official
from gumun.treebank.conllu import write_conllu

# From raw text: one sentence for two, and 생선을 cut in two.
FROM_RAW_TEXT = """
작은 작/paa+은/etm ADJ 2 amod
고양이가 고양이/ncn+가/jcs NOUN 5 nsubj
생선 생선/ncn NOUN 5 obj
을 을/jco ADP 3 case
먹었다 먹/pvg+었/ep+다/ef VERB 0 root
비가 비/ncn+가/jcs NOUN 8 nsubj
많이 많이/mag ADV 8 advmod
온다 오/pvg+ㄴ다/ef VERB 5 conj
"""


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch, gold, predicted, sentence):
    monkeypatch.chdir(tmp_path)
    gold[0].words[2].set_misc("Unseen", None)
    for name, sentences in {"gold": gold, "ours": predicted, "raw": [sentence(FROM_RAW_TEXT)]}.items():
        write_conllu(sentences, f"{name}.conllu")


def test_a_parser_with_other_tokens_gets_its_official_scores(gold, sentence, caplog):
    comparison = Comparison("ours.conllu", "raw.conllu", gold="gold.conllu")
    scores = {row[0]: row[1:4] for row in comparison.scores(resamples=100).rows}
    expected = official.score(gold, [sentence(FROM_RAW_TEXT)])
    assert scores["LAS"][:2] == pytest.approx([500 / 7, 1000 / 15])
    assert [scores[name][1] for name in ("Words", "UAS")] == pytest.approx([expected["Words"], expected["UAS"]])
    assert sum(row[-1].value for row in comparison.labels().rows) == pytest.approx(scores["LAS"][2].value)
    assert "Only ours.conllu has the gold tokens" in caplog.text


def test_a_run_lends_the_gold_of_the_split_that_has_the_text_of_the_file(make_run, gold, predicted):
    run = make_run("a", gold, predicted, test={"LAS": 100.0})
    RunFolder(run).write_split("test", gold[:1], gold[:1])
    comparison = Comparison(run, "raw.conllu")
    assert (comparison.split, comparison.scores(resamples=100).rows[-1][2]) == ("dev", pytest.approx(1000 / 15))


def test_the_report_sets_apart_what_is_in_train_only_if_it_is_told(gold):
    write_conllu(gold[1:], "train.conllu")
    assert "By unseen words" not in [table.title for table in ErrorReport("ours.conllu", "gold.conllu").tables()]
    report = ErrorReport("ours.conllu", "gold.conllu", train="train.conllu")
    assert [(row[0], row[1], round(row[-1])) for row in report.scores().rows] == [
        ("all", 2, 71),
        ("not in train", 1, 50),
    ]
    assert [row[:2] for row in report.errors.by_unseen_words().rows] == [["seen", 3], ["unseen", 4]]


def test_the_commands_take_files(tmp_path, capsys):
    for command in ("report raw.conllu -o errors.html", "compare ours.conllu raw.conllu --format csv"):
        with pytest.raises(SystemExit, match=r"^0$"):
            main([*command.split(), "--gold", "gold.conllu"])
    assert (tmp_path / "errors.html").read_text("utf-8").count("<figure lang") == 2
    assert "LAS,71.43,66.67," in capsys.readouterr().out


def test_a_root_in_capitals_is_no_error(predicted):
    for sentence in predicted:
        sentence.words[-1].deprel = "ROOT"
    write_conllu(predicted, "spacy.conllu")
    assert ErrorReport("spacy.conllu", "gold.conllu").scores().rows[0][-1] == pytest.approx(500 / 7)


def test_a_file_of_another_scheme_is_scored_only_on_request(gold, predicted):
    for word in (word for sentence in predicted for word in sentence.words if word.head):
        word.deprel = "NP_SBJ"
    write_conllu(gold * 5, "gold.conllu")
    write_conllu(predicted * 5, "klue.conllu")
    with pytest.raises(GumunError, match=r"71% of its words have relations .* such as NP_SBJ.*--cross-scheme"):
        Comparison("gold.conllu", "klue.conllu", gold="gold.conllu")
    assert ErrorReport("klue.conllu", "gold.conllu", cross_scheme=True).scores().rows[0][-1] == pytest.approx(200 / 7)


def test_mistakes_name_their_cause(gold):
    write_conllu(gold[::-1], "shuffled.conllu")
    for other, options, cause in (
        ("raw.conllu", {}, "name their file with --gold"),
        ("shuffled.conllu", {"gold": "gold.conllu"}, r"shuffled\.conllu:1: the texts differ: the system has '비가"),
        ("missing.conllu", {"gold": "gold.conllu"}, r"missing\.conllu: cannot be read"),
        ("raw.conllu", {"gold": "gold.conllu", "split": "dev"}, "--split chooses"),
        ("-", {"gold": "-"}, "only one file"),
    ):
        with pytest.raises(GumunError, match=cause):
            Comparison("ours.conllu", other, **options)
