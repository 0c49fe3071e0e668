"""The head for entities: its decoder, its two engines, and what teaches it."""

from itertools import pairwise, product
from pathlib import Path

import numpy as np
import pytest
import torch
from hypothesis import given
from hypothesis import strategies as st

import gumun
from gumun.corpora.klue import klue_ner
from gumun.errors import GumunError
from gumun.neural.heads.entities import EntityHead
from gumun.neural.learning.shrinking import shrink
from gumun.neural.loading import load_on_engine
from gumun.neural.network import Plan
from gumun.neural.predictor.batch import Batch
from gumun.neural.predictor.decoders.entities import EntityDecoder, tag_set
from gumun.system import hide_answers, load_system
from gumun.treebank.conllu import write_conllu

TAGS = tag_set(["LC", "PS"])
DECODER = EntityDecoder({"labels": TAGS})


def is_well_formed(tags):
    names = ["O", *[TAGS[tag] for tag in tags], "O"]
    return all((b[0] in "IE" and a[1:] == b[1:]) if a[0] in "BI" else b[0] not in "IE" for a, b in pairwise(names))


WELL_FORMED = {size: np.array(list(filter(is_well_formed, product(range(9), repeat=size)))) for size in range(1, 5)}


@given(st.lists(st.integers(1, 4), min_size=1, max_size=4), st.integers(0, 10_000))
def test_each_sentence_gets_its_best_well_formed_tags(lengths, seed):
    scores = np.random.default_rng(seed).normal(size=(sum(lengths), len(TAGS))).astype(np.float32)
    edges = np.cumsum([0, *lengths])
    for tags, own in zip(
        *(np.split(one, edges[1:-1]) for one in (DECODER.best_tags(scores, edges), scores)), strict=True
    ):
        paths = WELL_FORMED[len(own)]
        assert tags.tolist() == paths[own[np.arange(len(own)), paths].sum(axis=1).argmax()].tolist()


@given(st.lists(st.integers(1, 30), min_size=1, max_size=4), st.integers(0, 10_000))
def test_tags_are_well_formed_between_characters_that_are_surely_outside(lengths, seed):
    draw = np.random.default_rng(seed)
    scores, edges = draw.normal(size=(sum(lengths), len(TAGS))).astype(np.float32), np.cumsum([0, *lengths])
    scores[draw.random(len(scores)) < 0.4, 0] += 20
    assert all(map(is_well_formed, np.split(DECODER.best_tags(scores, edges), edges[1:-1])))


def test_a_run_learns_names_from_raw_text(tiny_run):
    assert tiny_run.metrics["test"]["EntityF1"] == 100
    assert tiny_run.metrics["test_raw"]["EntityMacroF1"] > 95


def test_both_engines_give_the_same_scores(tiny_run, klue_folder):
    batch = Batch.of(list(map(hide_answers, klue_ner(str(klue_folder))["test"])))
    with torch.no_grad():
        fast, plain = (
            model.find(EntityDecoder)[0].scores(model.engine.encode(batch))
            for model in (load_on_engine(tiny_run.folder, engine).model for engine in ("fast", "torch"))
        )
    assert np.linalg.norm(fast - plain) < 0.05 * np.linalg.norm(plain)


def test_it_is_evaluated_on_the_corpus(tiny_run, klue_folder):
    data = ["data=klue_ner", f"data.root={klue_folder}", "engine=fast"]
    assert gumun.evaluate(str(tiny_run.folder), data).metrics["test"]["EntityF1_PS"] == 100


def test_a_narrower_head_finds_the_same_names(tiny_run, klue_folder):
    system, gold = load_system(tiny_run.folder, "cpu"), klue_ner(str(klue_folder))["test"]
    encoder, heads, _ = system.network.plan
    head = heads["klue_ner"]["entities"]
    narrow = {"klue_ner": {"entities": head._replace(settings=head.settings | {"size": 30})}}
    system.network = shrink(
        system.network, 0, Plan(encoder._replace(settings=encoder.settings | {"word_size": 30}), narrow)
    )
    found = system.predict(list(map(hide_answers, gold)))
    assert system.network.heads_of(0)["entities"].norm.weight.shape == (30,)
    assert np.mean([one.entities == other.entities for one, other in zip(gold, found, strict=True)]) > 0.9


@pytest.mark.parametrize("shape", ["compact", "transformer"])
def test_a_lesson_alone_teaches_it_and_nothing_else_runs_it(
    shape, klue_folder, sample, pretrained, tmp_path, monkeypatch
):
    write_conllu(klue_ner(str(klue_folder))["train"][:60], tmp_path / "lessons/names/pkt.conllu")
    write_conllu(sample, tmp_path / "lessons/trees/pkt.conllu")
    seen, loss = [], EntityHead.loss
    monkeypatch.setattr(EntityHead, "loss", lambda *given: seen.extend(given[2]) or loss(*given))
    encoder = ["encoder=transformer", f"encoder.name={pretrained('bert')}"] if shape == "transformer" else []
    overrides = [
        "+head@model.heads.entities=entities", f"model.lessons={tmp_path / 'lessons'}", "logger=none", "splits=[dev]",
        "limit.train=20", "limit.dev=5", "trainer.max_epochs=1", "trainer.precision=32", "encoder.word_size=32",
        "encoder.character_size=16", "model.heads.arcs=null", *encoder, f"hydra.run.dir={tmp_path / 'run'}",
    ]  # fmt: skip
    run = gumun.train("pkt_biaffine", overrides)
    assert len(seen) == 60 and all(targets.min() >= 0 for targets in seen)
    assert load_system(run.folder).network.plan.heads["pkt"]["entities"].vocabulary == {"labels": TAGS}
    assert "EntityF1" not in run.metrics["dev"]


def test_sentences_without_labels_add_nothing_to_a_batch(tiny_run, klue_folder):
    network = load_system(tiny_run.folder, "cpu").network
    head, (labelled, other) = network.heads_of(0)["entities"], klue_ner(str(klue_folder))["test"][:2]

    def total(*sentences):
        encoding = network.encoder(list(map(network.encoder.prepare, sentences)), 0)
        return (head.loss(encoding, list(map(head.prepare, sentences))) * encoding.mask.sum()).item()

    assert total(hide_answers(other), labelled) == pytest.approx(total(labelled), rel=1e-2)


def test_a_model_without_the_head_is_refused_gold_that_has_only_entities(klue_folder):
    with pytest.raises(GumunError, match="has no head for them"):
        gumun.evaluate(
            str(Path(__file__).parents[1] / "neural/released/model"), ["data=klue_ner", f"data.root={klue_folder}"]
        )
