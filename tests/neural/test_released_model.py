"""A model folder that an earlier release wrote loads, and predicts as it did."""

from pathlib import Path

import pytest

import gumun as package
from gumun.system import load_system
from gumun.treebank.conllu import read_conllu

RELEASED = Path(__file__).parent / "released"
LINES = (RELEASED / "text.txt").read_text("utf-8").splitlines()


def analyses(sentences):
    return [(w.form, w.lemma, w.upos, w.xpos, w.feats, w.head, w.deprel) for s in sentences for w in s.words]


def probabilities(sentences):
    return [float(word.get_misc("ArcProb")) for sentence in sentences for word in sentence.words]


# The rounding of 8-bit products differs from CPU to CPU.
@pytest.mark.parametrize(("engine", "tolerance"), [("torch", 0.0015), ("fast", 0.05)])
def test_it_predicts_as_it_did(engine, tolerance):
    then, pipeline = list(read_conllu(RELEASED / f"{engine}.conllu")), package.load(RELEASED / "model", engine=engine)
    now = list(pipeline.parse_lines(LINES, tokenized=True))
    assert analyses(now) == analyses(then)
    assert probabilities(now) == pytest.approx(probabilities(then), abs=tolerance)
    assert analyses(pipeline(" ".join(LINES).replace(" .", ".")).sentences) == analyses(then)


def test_it_loses_nothing_when_it_is_saved_again(tmp_path):
    load_system(RELEASED / "model").save(tmp_path / "model")
    then = list(read_conllu(RELEASED / "torch.conllu"))
    now = list(package.load(tmp_path / "model", engine="torch").parse_lines(LINES, tokenized=True))
    assert analyses(now) == analyses(then) and probabilities(now) == pytest.approx(probabilities(then), abs=0.0015)
