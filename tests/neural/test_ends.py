"""Sentence ends that no mark shows."""

import json
import random
from functools import partial

import pytest

import gumun
from gumun.errors import GumunError
from gumun.neural.heads.ends import run_ons
from gumun.neural.predictor.decoders.ends import cut_further
from gumun.text.segmentation import by_punctuation, find_sentences
from gumun.treebank.conllu import write_conllu
from gumun.treebank.sentence import Sentence, Word

NOUNS = ["학교", "병원", "시장", "공원", "약국", "서점"]
HEADS = ["+head@model.heads.boundaries=boundaries", "+head@model.heads.ends=ends"]
TINY = [
    "logger=none", "encoder.word_size=32", "encoder.character_size=16", "encoder.layers=1", "encoder.convolutions=1",
    "model.heads.arcs=null", "model.heads.morphemes=null", "trainer.precision=32", "splits=[dev]",
]  # fmt: skip


def sentence(text):
    return Sentence([Word(at, form, upos="NOUN") for at, form in enumerate(text.split(), 1)])


def cut_after(form, texts):
    def find_ends(batch):
        ends = ~batch.mask  # what a network says of padding must not count
        ends[batch.mask] = [own == form for own in batch["form"]]
        return ends

    found = find_sentences(
        texts, partial(cut_further, by_punctuation, lambda batches: list(map(find_ends, batches)), False)
    )
    return [[text[spans[0][0] : spans[-1][1]] for spans in own] for text, own in zip(texts, found, strict=True)]


def test_a_proposed_sentence_is_cut_further():
    texts = ["역 어디 비가 온다. 약국 어디 병원 어디", "어디", "길 좀 묻자\n\n학교 어디 가자"]
    assert cut_after("어디", texts) == [
        ["역 어디", "비가 온다.", "약국 어디", "병원 어디"],
        ["어디"],
        ["길 좀 묻자", "학교 어디", "가자"],
    ]


def test_a_sentence_beyond_the_limit_is_read_in_pieces():
    assert cut_after("어디", ["가까운 약국 어디 " * 150]) == [["가까운 약국 어디"] * 150]


def test_run_ons_start_with_a_sentence_that_has_no_mark():
    (joined,) = run_ons([sentence("약국 어디"), *[sentence("비가 온다 .")] * 50], seed=2)
    assert [word.form for word in joined.words] == ["약국", "어디", "비가", "온다", "."]
    assert [word.id for word in joined.words if word.misc != "_"] == [2, 5]


def test_more_pairings_join_a_sentence_to_different_ones():
    others = [sentence(f"{noun} 간다 .") for noun in NOUNS] * 20
    joined = [one.text for one in run_ons([sentence("약국 어디"), *others], seed=2, pairings=8)]
    assert len(joined) == 8 and len(set(joined)) > 3


def train_two_schemes(tmp_path, setting):
    for scheme in ("a", "b"):
        for split in ("train", "dev"):
            write_conllu([sentence(f"{noun} 어디") for noun in NOUNS], tmp_path / "data" / scheme / f"{split}.conllu")
    settings = ["data=conllu", f"data.root={tmp_path / 'data'}", "data.schemes=each", setting, "trainer.max_epochs=1"]
    return gumun.train("pkt_biaffine", [*HEADS, *TINY, *settings, f"hydra.run.dir={tmp_path}/r"])


def test_a_scheme_with_ends_may_not_lack_boundaries(tmp_path):
    with pytest.raises(GumunError, match="needs another"):
        train_two_schemes(tmp_path, "+model.only_for.boundaries=[b]")


def test_one_scheme_alone_may_have_the_head(tmp_path):
    run = train_two_schemes(tmp_path, "+model.only_for.ends=[b]")
    heads = json.loads((run.folder / "model/config.json").read_text())["heads"]
    assert {scheme: "ends" in own for scheme, own in heads.items()} == {"a": False, "b": True}


def test_the_head_finds_the_ends_that_the_boundary_head_leaves_on_both_engines(tmp_path):
    draw = random.Random(1)
    for split, size in (("train", 150), ("dev", 5)):
        texts = [" ".join([*draw.choices(NOUNS, k=draw.randint(1, 4)), "어디"]) for _ in range(size)]
        write_conllu(map(sentence, texts), tmp_path / "data" / f"{split}.conllu")
    settings = ["data=conllu", f"data.root={tmp_path / 'data'}", "model.heads.boundaries.end_threshold=1"]
    run = gumun.train("pkt_biaffine", [*HEADS, *TINY, *settings, "trainer.max_epochs=6", f"hydra.run.dir={tmp_path}/r"])
    for engine in ("fast", "torch"):
        document = gumun.load(run.folder, engine=engine)("학교 시장 어디 약국 어디 공원 서점 병원 어디")
        assert [one.text for one in document.sentences] == ["학교 시장 어디", "약국 어디", "공원 서점 병원 어디"]


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        (HEADS[1:], "needs another"),
        (["+head@model.heads.stops=ends"], "needs another"),
        ([*HEADS, "encoder.gold_tags=true"], "before there are tags"),
        ([*HEADS, "+model.only_for.ends=[gsd]"], "model.only_for names gsd"),
        ([*HEADS, "+model.only_for.end=[pkt]"], "model.only_for names"),
        ([*HEADS, "model.training.pairings=0"], "whole number from 1"),
    ],
)
def test_a_model_that_could_not_use_the_head_is_refused(tmp_path, settings, cause):
    with pytest.raises(GumunError, match=cause):
        gumun.train("pkt_biaffine", [*settings, *TINY, "limit.train=5", f"hydra.run.dir={tmp_path}"])
