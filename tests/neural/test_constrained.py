"""The predictor on random scores, with no network."""

import json
import math
from itertools import product
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

import gumun
from gumun.decoding.mst import is_tree
from gumun.errors import InputError
from gumun.neural.learning.habits import learn_constraints
from gumun.neural.predictor import constrained, rivals
from gumun.neural.predictor.calibration import Calibration
from gumun.neural.predictor.decoders.arcs import ArcDecoder
from gumun.neural.predictor.decoders.tags import TagDecoder
from gumun.neural.predictor.habits import TreebankHabits
from gumun.neural.predictor.model import Model, ModelHead
from gumun.neural.predictor.steps import predict
from gumun.treebank.sentence import Sentence, Word
from gumun.treebank.validity.checking import NAMES, find_faults

TAGS = ["NOUN", "AUX", "PUNCT"]
LABELS = ["nsubj", "aux", "punct", "appos", "dep"]
ENGINE = SimpleNamespace(
    reads=(),
    batches_together=1,
    most_padding=None,
    encode=lambda batch: batch,
    map=lambda work, items: [*map(work, items)],
)


class Scores:
    def __init__(self, seed, size, labels=LABELS):
        draw, self.size, self.names = np.random.default_rng(seed), size, labels
        arcs = draw.normal(size=(size + 1, size + 1)) * 2
        arcs[0], arcs[np.diag_indices(size + 1)] = -50, -np.inf
        self.arcs = arcs - np.logaddexp.reduce(arcs, axis=1, keepdims=True)
        self.arcs[0] = -np.inf
        self.labels, self.tags = (
            draw.normal(size=(size, size + 1, len(labels))),
            draw.normal(size=(size, len(TAGS))) * 4,
        )

    def parse(self, constraints=NAMES, decoder="mst", **habits):
        def label_scores(heads, words=np.s_[:, :]):
            return self.labels[np.arange(self.size)[words[1]], heads]

        arcs = SimpleNamespace(scores=lambda _: (self.arcs[None], label_scores))
        heads = [
            ModelHead(SimpleNamespace(scores=lambda _: self.tags[None]), TagDecoder("upos", TAGS)),
            ModelHead(arcs, ArcDecoder({"labels": self.names}, decoder, "local", minimum_risk=False)),
        ]
        habits = TreebankHabits(**{"head_final": False} | habits, stem_lemmas=False, constraints=constraints)
        return predict(Model(ENGINE, heads, habits, Calibration()), [blank(self.size)])[0]

    def cost(self, first, words):
        total = 0.0
        for at, (old, new) in enumerate(zip(first.words, words, strict=True)):
            loss, labels = max(0, self.arcs[at + 1, old.head] - self.arcs[at + 1, new.head]), self.labels[at, new.head]
            total += rivals.UPOS_WEIGHT * (self.tags[at].max() - self.tags[at, TAGS.index(new.upos)])
            if old.deprel == "punct" and new.head != old.head:
                total += rivals.MARK_WEIGHT * loss if new.deprel == "punct" else math.inf
            else:
                total += loss + (labels.max() - labels[LABELS.index(new.deprel)] if new.head else 0)
        return total


def blank(size):
    return Sentence([Word(number, "가") for number in range(1, size + 1)])


def all_analyses(size):
    for heads in product(range(size + 1), repeat=size):
        if is_tree(list(heads)):
            for tags, *labels in product(product(TAGS, repeat=size), *[LABELS if head else ["root"] for head in heads]):
                rows = enumerate(zip(tags, heads, labels, strict=True), 1)
                yield Sentence([Word(at, "가", upos=tag, head=head, deprel=label) for at, (tag, head, label) in rows])


def test_the_parse_is_the_likeliest_valid_one(monkeypatch):
    monkeypatch.setattr(constrained, "CHECKS", 400)
    valid, changed = [analysis for analysis in all_analyses(3) if not find_faults(analysis)], 0
    for seed in range(40):
        scores = Scores(seed, 3)
        first, parsed = scores.parse(constraints=()), scores.parse()
        changed += bool(find_faults(first))
        assert not find_faults(parsed)
        assert scores.cost(first, parsed.words) == pytest.approx(min(scores.cost(first, one.words) for one in valid))
        assert [w.probability for w in parsed.words] == pytest.approx(
            [np.exp(scores.arcs[w.id, w.head]) for w in parsed.words]
        )
    assert changed > 20


@pytest.mark.parametrize("habits", [{}, {"head_final": True}, {"head_final": True, "reattach_punctuation": True}])
@pytest.mark.parametrize("rounds", [0, 30])
def test_any_scores_give_a_valid_tree(habits, rounds, monkeypatch):
    monkeypatch.setattr(constrained, "CHECKS", rounds // 3)
    monkeypatch.setattr(constrained, "ROUNDS", rounds)
    for seed in range(25):
        parsed = Scores(seed, 2 + seed, [*LABELS, "conj", "flat", "fixed", "obj", "obl", "goeswith"]).parse(**habits)
        assert is_tree([word.head for word in parsed.words]) and not find_faults(parsed)
        assert all(0 <= word.probability <= 1 for word in parsed.words)


def test_a_projective_decoder_stays_projective():
    for seed in range(40):
        arcs = [sorted((word.id, word.head)) for word in Scores(seed, 4).parse(decoder="eisner").words]
        assert not any(a < c < b < d for a, b in arcs for c, d in arcs)


def test_a_constraint_that_the_model_lacks_changes_nothing():
    parses = [Scores(seed, 6).parse(constraints=["rel-upos-aux"]) for seed in range(20)]
    broken = {fault.name for parsed in parses for fault in find_faults(parsed)}
    assert "too-many-subjects" in broken and "rel-upos-aux" not in broken


ABILITY = """
갈 가/VV+ㄹ/ETM VERB 0 root
수 수/NNB NOUN 1 aux
있다 있/VA+다/EF ADJ 2 fixed
"""


def test_constraints_are_learned_from_what_the_model_will_write(sentence):
    gold, columns = [sentence(ABILITY)], ["upos", "lemma", "xpos", "feats"]
    assert learn_constraints(gold, TreebankHabits(False, False, word_rule="unified"), columns) == list(NAMES)
    gold[0].words[1].feats = "ExtPos=AUX"
    without_feats = learn_constraints(gold, TreebankHabits(False, False), columns[:3])
    assert set(NAMES) - set(without_feats) == {"rel-upos-aux", "fixed-without-extpos"}


def test_words_without_trees_keep_the_constraints_of_the_base():
    base = TreebankHabits(False, False, constraints=["leaf-cc"])
    assert learn_constraints([blank(2)], TreebankHabits(False, False), ["upos"], base) == ["leaf-cc"]


def test_an_unknown_constraint_is_refused(tmp_path):
    config = json.loads((Path(gumun.__file__).parent / "ready/config.json").read_text("utf-8"))
    config["conventions"]["gsd"]["constraints"].append("no-such-test")
    with pytest.raises(InputError, match="no-such-test"):
        TreebankHabits.stored(tmp_path, config, "gsd")
