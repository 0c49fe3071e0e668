import json
import math

import pytest
from hydra import compose, initialize_config_module

from gumun.conversion.units import to_units
from gumun.corpora.corpus import Corpus
from gumun.errors import GumunError
from gumun.experiments import train
from gumun.experiments.launch import build, resolve
from gumun.reports.papers.transfer import korean_needed, read_grids, tables
from gumun.system import Run, hide_answers, load_system
from gumun.treebank.conllu import read_conllu

TINY_NETWORK = ["encoder.word_size=16", "encoder.layers=1", "trainer.max_epochs=1", "model.japanese_epochs=1"]


def heads(sentences):
    return [[word.head for word in sentence.words] for sentence in sentences]


def run(folder, experiment, korean, japanese, overrides):
    sizes = [f"data.korean_size={korean}", f"data.japanese_size={japanese}"]
    return train([f"experiment={experiment}", *sizes, "splits=[test]", f"hydra.run.dir={folder}", *overrides])


@pytest.mark.parametrize(
    ("experiment", "korean", "japanese", "expected"),
    [
        ("ja_ko_distance", 0, 0, [2, 3, 4, 5, 0]),  # the next word
        ("ja_ko_triplet", 0, 0, [3, 3, 4, 5, 0]),  # the nearest candidate
        ("ja_ko_triplet", 0, 20, [5, 3, 4, 5, 0]),  # は teaches where 은 goes
        ("ja_ko_distance", 6, 20, [5, 3, 4, 5, 0]),
    ],
)
def test_the_topic_and_the_saved_model(tmp_path, small_treebanks, topic, experiment, korean, japanese, expected):
    folder = run(tmp_path / "run", experiment, korean, japanese, small_treebanks)
    assert heads(read_conllu(folder / "predictions" / "test.conllu"))[1] == expected
    assert heads(load_system(folder).predict([hide_answers(to_units(topic), ["morphemes"])])) == [expected]


@pytest.mark.parametrize("overrides", [["model.regime=mixed"], ["model.regime=finetune", "encoder.grammar=false"]])
def test_neural_regimes_train_save_and_load(tmp_path, small_treebanks, overrides):
    folder = run(tmp_path / "run", "ja_ko_biaffine", 4, 10, [*small_treebanks, *TINY_NETWORK, *overrides])
    predicted = list(read_conllu(folder / "predictions" / "test.conllu"))
    assert all(word.head > word.id for sentence in predicted for word in sentence.words[:-1])
    assert heads(load_system(folder).predict([hide_answers(s, ["morphemes"]) for s in predicted])) == heads(predicted)
    vocabulary = json.loads((folder / "model" / "vocabularies.json").read_text("utf-8"))
    assert vocabulary["encoder"]["languages"] == ["ja", "ko"]


@pytest.mark.parametrize("experiment", ["ja_ko_triplet", "ja_ko_distance", "ja_ko_biaffine"])
def test_zero_shot_training_opens_no_korean_file(tmp_path, small_treebanks, experiment):
    for file in (tmp_path / "korean").iterdir():
        file.write_text("reading this fails\n")
    overrides = [f"experiment={experiment}", "data.korean_size=0", "data.japanese_size=10", "name=zero"]
    with initialize_config_module("gumun.configs", version_base="1.3"):
        config = compose("train", overrides + small_treebanks + TINY_NETWORK * ("biaffine" in experiment))
    settings = resolve(config)
    corpus, system = build(settings["data"], "data"), build(settings["model"], "model")
    system.fit(corpus, Run(tmp_path / "run", 1, pytest.fail, trainer=settings["trainer"]))
    assert corpus["train"] == []
    with pytest.raises(GumunError, match=r"dev\.conllu"):
        corpus["dev"]


def test_a_corpus_of_words_is_refused(tmp_path, topic):
    system = build(
        {"_target_": "gumun.classical.triplet.system.DistanceSystem", "variance": 1, "augment": True, "beam": 5},
        "model",
    )
    with pytest.raises(GumunError, match="data=ja_ko"):
        system.fit(Corpus("kaist", {"train": lambda: [topic]}), Run(tmp_path, 1, pytest.fail))


def test_a_sweep_ends_with_its_answer(tmp_path, small_treebanks, capsys):
    sizes = ["data.korean_size=0,6", "data.japanese_size=0,20", "seed=1"]
    train(
        ["experiment=ja_ko_triplet", "sweep=ja_ko_grid", *sizes, f"hydra.sweep.dir={tmp_path / 's'}", *small_treebanks]
    )
    assert "Korean sentences saved" in capsys.readouterr().out
    assert (tmp_path / "s" / "transfer.svg").is_file()
    (grid,) = read_grids(tmp_path / "s")
    scores, gains, _ = tables(grid)
    assert gains.rows[0][1].value == pytest.approx(scores.rows[0][2].value - scores.rows[0][1].value, abs=0.02)
    assert gains.rows[0][1].value > 0
    assert "(p = " in gains.rows[0][1].text


def test_the_korean_size_that_matches_a_score():
    curve = {0: 70.0, 99: 80.0, 9999: 90.0}
    assert [korean_needed(curve, score) for score in (60, 80, 85, 95)] == pytest.approx([0, 99, 999, math.inf])
