"""The converters against the published treebanks, on data that their rules were not written from."""

import pytest

from gumun.conversion.gkt import gkt_source
from gumun.conversion.order import to_head_final, to_ud_order
from gumun.conversion.source import convert_files
from gumun.corpora.klue import klue
from gumun.corpora.sources.download import fetch
from gumun.corpora.ud import KOMA_DEV, published
from gumun.scoring.official import score_all

pytestmark = pytest.mark.usefixtures("treebanks")


def arcs(sentences):
    return [(word.head, word.deprel) for sentence in sentences for word in sentence.words]


def test_kaist_order():
    in_ud_order = published("kaist")["test"]
    assert arcs(map(to_ud_order, published("kaist_head_final")["test"])) == arcs(in_ud_order)
    assert arcs(map(to_ud_order, map(to_head_final, in_ud_order))) == arcs(in_ud_order)


@pytest.mark.parametrize(("name", "old", "new"), [("kaist", "2.2", "2.16"), ("gsd", "2.10", "2.17")])
def test_modernize(name, old, new, validation_errors):
    ours = published(name, old, modernize=True)["test"]
    scores = score_all(published(name, new)["test"], ours)
    assert min(scores["LAS"], scores["UPOS"], scores["Lemmas"]) >= 99.5
    assert validation_errors(ours[::4]) == ""


def test_gkt(validation_errors):
    ours = list(convert_files(gkt_source(), [fetch(*KOMA_DEV)]))[475:]
    scores = score_all(published("gsd")["dev"][475:], ours)
    assert scores["Tokens"] >= 99.0
    assert scores["LAS"] >= 90.0
    assert validation_errors(ours) == ""


def test_klue(validation_errors):
    ours = klue()["dev"]
    assert len(ours) == 2000
    assert validation_errors(ours[::4]) == ""
