import pytest

from gumun.conversion.spacing import restore_spacing
from gumun.conversion.symbols import cut_eojeol
from gumun.korean.allomorphs import common_morpheme
from gumun.korean.marks import BULLETS, CLOSING_OF
from gumun.korean.morphemes import Morpheme
from gumun.text.mark_tags import shape_of
from gumun.treebank.sentence import Sentence, Word


@pytest.mark.parametrize(("opening", "closing"), [("【", "】"), *CLOSING_OF.items()])
def test_parsing_and_conversion_agree_on_every_pair(opening, closing):
    assert [shape_of(mark).tag({"sl", "sr"}) for mark in (opening, closing)] == ["sl", "sr"]
    assert [common_morpheme(Morpheme(mark, "SS")).tag for mark in (opening, closing)] == ["SLQ", "SRQ"]
    assert [piece.morphemes[0].tag for piece in cut_eojeol(f"{opening}1{closing}", [])] == ["SS", "SN", "SS"]
    sentence = Sentence([Word(number, form) for number, form in enumerate(["그", opening, "봄", closing, "날"], 1)])
    restore_spacing(sentence)
    assert sentence.text == f"그 {opening}봄{closing} 날"


def test_every_bullet_is_punctuation():
    assert {shape_of(bullet).upos for bullet in BULLETS} == {"PUNCT"}
