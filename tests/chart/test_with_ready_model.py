"""Raw text and ranking, which need the ready model's weights."""

import pytest
from typer.testing import CliRunner

from gumun.classical.chart.system import ChartSystem
from gumun.cli import build_app
from gumun.corpora.ud import published
from gumun.scoring.official import score
from gumun.system import hide_answers
from gumun.treebank.conllu import parse_conllu


def chart(*arguments):
    return CliRunner().invoke(build_app("chart"), ["chart", *arguments], catch_exceptions=False).stdout


@pytest.mark.parametrize(
    ("text", "count"),
    [("존이 학교에 갔다고 말했다", 2), ("아름다운 메리의 친구의 동생", 3)],
)
def test_the_papers_sentences_from_raw_text(text, count):
    assert chart("--count", text) == f"{count}\n"


def test_a_dictionary_tells_the_tagger_of_a_name(tmp_path):
    (tmp_path / "names.txt").write_text("톰\n", "utf-8")  # or it reads 톰이 as one noun
    assert chart("--count", "--dictionary", str(tmp_path / "names.txt"), "존이 톰이 학교에 갔다고 말했다") == "1\n"


def test_each_reading_names_the_argument_that_it_leaves_out():
    output = chart("존이 학교에 갔다고 말했다")
    assert "the subject of 말했다 is left out" in output
    assert "the subject of 갔다고 is left out" in output


@pytest.mark.parametrize("model", ["gsd", "kaist"])
def test_readings_come_from_the_likeliest_down(model, validation_errors):
    output = chart("--model", model, "--format", "conllu", "어제 친구가 산 가방을 동생에게 주었다.")
    scores = [float(sentence.get_comment("log_probability")) for sentence in parse_conllu(output.splitlines())]
    assert scores == sorted(scores, reverse=True)
    assert scores[0] > scores[-1]
    assert validation_errors(output) == ""


def test_tagged_input_is_ranked_too():
    assert "log-probability" in chart("--tagged", "존/NNP+이/JKS 가/VV+았/EP+다고/EC 말하/VV+다/EF")


def test_arc_scores_choose_better_than_short_arcs(treebanks):
    gold = published("kaist_head_final")["dev"][::20]
    hidden = [hide_answers(sentence, ["morphemes"]) for sentence in gold]
    ranked, unranked = (score(gold, ChartSystem(ranker=ranker).predict(hidden))["UAS"] for ranker in ("kaist", None))
    assert ranked > unranked + 2
