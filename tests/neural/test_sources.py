"""What a system says that it will read."""

from importlib import resources

import pytest
import yaml

from gumun.classical.chart.grammar import DEFAULT_GRAMMAR
from gumun.classical.chart.lexicon import DEFAULT_LEXICON
from gumun.classical.chart.system import ChartSystem
from gumun.neural.heads.upos import UposHead
from gumun.neural.system import NeuralSystem
from gumun.neural.transfer import TransferSystem
from gumun.system import load_system
from gumun.system.names import READY_FOLDER

TRANSFORMER = yaml.safe_load((resources.files("gumun.configs") / "encoder" / "transformer.yaml").read_text("utf-8"))


@pytest.fixture
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    for name in ("taught.conllu", "lessons/news/gsd.conllu", "encoder/config.json", "run/model/config.json"):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text('{"kind": "mine", "conventions": {"news": {}}}')
    return tmp_path


def test_taught_text_lessons_and_a_local_encoder(home):
    encoder, taught = TRANSFORMER | {"name": "~/encoder"}, {"gsd": str(home / "taught.conllu"), "kaist": "absent"}
    assert NeuralSystem(encoder, {}, {}, taught=taught, lessons="~/lessons").sources == {
        "model.taught.gsd": home / "taught.conllu",
        "model.lessons": home / "lessons",
        "encoder.name": home / "encoder",
    }
    assert TransferSystem(encoder, {}, {}, "mixed", 1, 1).sources == {"encoder.name": home / "encoder"}


def test_a_model_on_the_hub_is_no_source_and_a_loaded_model_has_none():
    assert NeuralSystem(TRANSFORMER, {}, {}).sources == load_system("gsd").sources == {}


def test_a_warm_start_reads_the_model_folder_in_place_of_the_encoder(home):
    encoder = TRANSFORMER | {"name": "~/encoder"}
    for model, folder in (("~/run", home / "run/model"), ("~/run:news", home / "run/model"), ("gsd", READY_FOLDER)):
        assert NeuralSystem(encoder, {}, {}, init_from=model).sources == {"model.init_from": folder}


def test_a_part_names_its_own(home, monkeypatch):
    monkeypatch.setattr(UposHead, "sources", lambda settings: {"words": home / settings["words"]})
    head = {"_target_": "gumun.neural.heads.upos.UposHead", "words": "taught.conllu"}
    assert NeuralSystem(TRANSFORMER, {"own": head}, {}).sources == {"model.heads.own.words": home / "taught.conllu"}


def test_the_chart_parser_reads_a_grammar_a_lexicon_and_a_ranker(home):
    expected = {"model.grammar": DEFAULT_GRAMMAR, "model.lexicon": DEFAULT_LEXICON, "model.ranker": home / "run/model"}
    assert ChartSystem(ranker="~/run").sources == expected
