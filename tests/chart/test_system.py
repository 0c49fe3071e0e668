import json
import shutil

import pytest

from gumun.classical.chart.system import ChartSystem
from gumun.corpora.ud import published
from gumun.errors import GumunError
from gumun.scoring import score_with
from gumun.system import hide_answers, load_system
from gumun.system.names import READY_FOLDER
from gumun.treebank.sentence import Sentence, Word, find_tree_fault

SECOND_READING = """
존이 존/nq+이/jcs PROPN 3 nsubj
간다고 가/pvg+ㄴ다/ef+고/jcr VERB 3 ccomp
말했다 말하/pvg+었/ep+다/ef VERB 0 root
. ./sf PUNCT 3 punct
"""
NO_PARSE = """
책을 책/ncn+을/jco NOUN 2 obj
선물 선물/ncpa NOUN 0 root
"""


def run(system, gold):
    predicted = system.predict([hide_answers(sentence, system.reads) for sentence in gold])
    return predicted, system.diagnose(gold, predicted)


def test_coverage_figures(sentence):
    too_long = Sentence([Word(number, "책", "책", xpos="ncn") for number in range(1, 202)])
    gold = [sentence(SECOND_READING), sentence(SECOND_READING), sentence(NO_PARSE), too_long]
    gold[1].words[1].head = 1
    predicted, figures = run(ChartSystem(), gold)
    assert not any(find_tree_fault(sentence.words) for sentence in predicted)
    assert figures == {
        "parsed": 50,
        "refused": 25,
        "gold_in_forest": 25,
        "gold_phrase_arcs_in_forest": 25,
        "UAS_when_parsed": 62.5,
        "oracle_UAS_when_parsed": 87.5,
        "readings_by_morphemes": {"1-10": {"sentences": 3, "median": 2, "most": 2}},
    }


def test_a_saved_model_holds_its_grammar_and_settings(tmp_path, sentence):
    ChartSystem(unification=False).save(tmp_path / "model")
    predicted, _ = run(load_system(tmp_path / "model"), [sentence(SECOND_READING)])
    assert [word.deprel for word in predicted[0].words] == ["dep", "dep", "root", "punct"]


def test_only_attachment_is_scored_since_the_labels_are_the_grammars_own(sentence):
    system, gold = ChartSystem(), [sentence(SECOND_READING)]
    assert score_with(system.metrics, gold, run(system, gold)[0]) == {"UAS": 75}


def test_a_ranker_must_give_arc_scores(tmp_path, sentence):
    ChartSystem().save(tmp_path / "model")
    with pytest.raises(GumunError, match="no arc scores"):
        run(ChartSystem(ranker=str(tmp_path / "model")), [sentence(SECOND_READING)])


def test_a_saved_model_holds_its_ranker_and_names_no_other_folder(tmp_path, sentence):
    ranker = shutil.copytree(READY_FOLDER, tmp_path / "parser")
    (system := ChartSystem(ranker=f"{ranker}:kaist")).save(model := tmp_path / "model")
    gold, config = [sentence(SECOND_READING)], json.loads((model / "config.json").read_text("utf-8"))
    expected, moved = run(system, gold), ranker.rename(tmp_path / "moved")
    assert run(load_system(model), gold) == expected
    for outside in (str(moved), "../moved", "ranker:/../../moved"):
        (model / "config.json").write_text(json.dumps(config | {"ranker": outside}))
        with pytest.raises(GumunError, match="nor in the model's folder"):
            load_system(model)
    (model / "config.json").write_text(json.dumps(config | {"format_version": 1, "ranker": str(moved)}))
    assert run(load_system(model), gold) == expected


def test_the_grammar_covers_kaist(treebanks):
    _, figures = run(ChartSystem(), published("kaist_head_final")["dev"][::20])
    assert figures["parsed"] >= 90
    assert figures["gold_in_forest"] >= 75
