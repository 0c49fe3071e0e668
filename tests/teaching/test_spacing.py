"""The spacing table: how it is learned, how it splits text with the boundary head, and how a model keeps it."""

import json
import random
import shutil
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from safetensors.numpy import save

import gumun
from gumun.errors import GumunError, InputError
from gumun.neural.features.spacing import CHECKS, MARGIN, SpacingTable, ngram_keys
from gumun.neural.files import SPACING
from gumun.neural.loading import load_on_engine
from gumun.neural.predictor.decoders.boundaries import MISSING_SPACE, BoundaryDecoder
from gumun.system.names import READY_FOLDER
from gumun.teaching.readings.held_out import HeldOut
from gumun.teaching.spacing import learn_spacing, write_spacing
from gumun.text.letters import code_points
from gumun.text.segmentation import find_sentences
from gumun.treebank.conllu import write_conllu

PARTS = (["동생이", "친구가", "우리는"], ["3시에", "아침에", "오늘"], ["사과를", "국수를"], ["먹었다", "샀다"])
LINES = [" ".join(map(random.Random(number).choice, PARTS)) for number in range(200)]


@pytest.fixture(scope="module")
def table():
    return learn_spacing(LINES)


def respaced(table, letters):
    odds = table.log_odds(code_points(letters), np.arange(len(letters) - 1))
    return "".join(letter + " " * bool(odd > 0) for letter, odd in zip(letters, [*odds, 0], strict=True))


def test_spaces_are_learned_from_text_and_all_digits_are_alike(table):
    assert respaced(table, "아침에친구가국수를샀다") == "아침에 친구가 국수를 샀다"
    assert respaced(table, "동생이7시에사과를먹었다") == "동생이 7시에 사과를 먹었다"


@settings(derandomize=True, max_examples=50, deadline=None)
@given(st.text("동생이사과를3a.👍\0", min_size=1, max_size=40), st.sets(st.integers(0, 39)))
def test_a_place_has_its_odds_whichever_others_are_asked_for(table, letters, chosen):
    codes, places = code_points(letters), np.array(sorted(at for at in chosen if at < len(letters)), np.int64)
    slots = len(table.entries)
    weights = {
        int(entry) % CHECKS * slots + slot: int(entry) // CHECKS / 128
        for slot, entry in zip(np.flatnonzero(table.entries), table.entries[table.entries != 0], strict=True)
    }
    keys = ngram_keys(np.pad(codes, MARGIN), slots)
    assert table.log_odds(codes, places).tolist() == [sum(weights.get(key, 0) for key in keys[:, at]) for at in places]


def test_careless_held_out_and_left_out_lines_teach_nothing_and_a_table_is_made_once(table, tmp_path):
    others = ["동생이오늘사과를먹었다 정 말", "동생이오늘 사과를먹었다", "동 생이 왔다"]
    held_out = ["친 구가 국 수를"] * 67
    (text := tmp_path / "text.txt").write_text("\n".join([*LINES, *others, *held_out]), "utf-8")
    write_spacing([text], made := tmp_path / "lessons" / SPACING, HeldOut(["동생이 왔다"]))
    assert made.read_bytes() == table.to_bytes()
    write_spacing([tmp_path / "gone.txt"], made)


def test_text_without_spaces_is_refused(tmp_path):
    (text := tmp_path / "text.txt").write_text("동생이오늘사과를먹었다", "utf-8")
    with pytest.raises(GumunError, match="no line with ordinary spacing"):
        write_spacing([text], tmp_path / SPACING)


@pytest.mark.parametrize(
    "content", [b"", save({"entries": np.zeros(99)}), save({"entries": np.zeros(3, np.int16)}), save({}), None]
)
def test_a_damaged_table_is_named(content, tmp_path):
    if content is not None:
        (tmp_path / SPACING).write_bytes(content)
    with pytest.raises(InputError, match=f"{SPACING}.*spacing table"):
        SpacingTable.read(tmp_path / SPACING)


def split(text, missing, odds):
    """`missing` has the network's chance of a missing space after some letters, and `odds` the table's log odds."""
    letters = text.replace(" ", "")

    def classify(spelling):
        chances = np.zeros((len(spelling), 4), np.float32)
        chances[: len(letters), MISSING_SPACE] = [missing.get(letter, 0) for letter in letters]
        chances[:, 0] = 1 - chances[:, MISSING_SPACE]
        return chances

    table = odds and SimpleNamespace(log_odds=lambda codes, at: np.array([odds.get(chr(c), -5) for c in codes[at]]))
    decoder, scorer = BoundaryDecoder({"characters": []}, 0.995, 0.7), SimpleNamespace(classify=classify)
    ((tokens,),) = find_sentences([text], lambda texts: decoder.find(scorer, table, texts))
    return " ".join(text[start:end] for start, end in tokens)


@pytest.mark.parametrize(
    ("text", "missing", "odds", "tokens"),
    [
        ("공부해서대학원에 갔다", {"서": 0.95}, {"서": 9}, "공부해서 대학원에 갔다"),
        ("연구개발비를 늘렸다", {"구": 0.8}, {"구": 2}, "연구개발비를 늘렸다"),
        ("연구개발비를 늘렸다", {"구": 0.1}, {"구": 12}, "연구개발비를 늘렸다"),
        ("난연구개발을또했다", dict.fromkeys("난을또", 0.99), dict.fromkeys("난구을또", 2), "난 연구 개발을 또 했다"),
        ("그는또iPhone을샀다", dict.fromkeys("는또을", 0.99), dict.fromkeys("는또i을", 2), "그는 또 iPhone을 샀다"),
        ("느낄수 있다", {"낄": 0.999}, {"낄": -1}, "느낄 수 있다"),
        ("공부해서대학원에 갔다", {"서": 0.95}, None, "공부해서대학원에 갔다"),
        ("열심히공부해서대학원에갔다", {"서": 0.95}, None, "열심히공부해서 대학원에갔다"),
    ],
)  # fmt: skip
def test_the_table_needs_less_certainty_the_more_spaces_a_stretch_lacks(text, missing, odds, tokens):
    assert split(text, missing, odds) == tokens


def test_a_model_without_the_key_has_no_table(tmp_path):
    config = json.loads((shutil.copytree(READY_FOLDER, tmp_path / "old") / "config.json").read_text("utf-8"))
    config.pop("spacing", None)
    (tmp_path / "old" / "config.json").write_text(json.dumps(config), "utf-8")
    assert load_on_engine(tmp_path / "old", "fast").model.spacing is None


def test_a_model_takes_the_table_of_its_lessons_and_hands_it_on(sample, tmp_path):
    # It would put a space in every place, which no network does.
    eager = learn_spacing(["동 생 이 오 늘 사 과 를 먹 었 다"] * 50)
    for name in ("trees/train", "trees/dev", "lessons/news/conllu"):
        write_conllu(sample[:4], tmp_path / f"{name}.conllu")
    (tmp_path / "lessons" / SPACING).write_bytes(eager.to_bytes())

    def train(name, *more):
        data = ["data=conllu", f"data.root={tmp_path}/trees", "splits=[dev]", "logger=none", "trainer.max_epochs=1"]
        return gumun.train("kaist_joint", [*data, f"hydra.run.dir={tmp_path / name}", *more]).folder

    first = train("first", "model.init_from=kaist", f"model.lessons={tmp_path}/lessons")
    second = train("second", f"model.init_from={first}")
    for engine in ("fast", "torch"):
        (sentence,) = gumun.load(second, engine=engine)("동생이오늘사과를먹었다").sentences
        assert [word.form for word in sentence.words] == list("동생이오늘사과를먹었다")
