import json
import pickle

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gumun.conversion.gkt import gkt_source
from gumun.conversion.source import convert_files
from gumun.conversion.treebanks import SOURCES
from gumun.conversion.unified.steps import unify
from gumun.errors import InputError
from gumun.inputs.detection import kind_by_content, kind_by_name
from gumun.inputs.formats import Input
from gumun.treebank.conllu import format_conllu, parse_block, parse_conllu, split_blocks
from gumun.treebank.formats.any_trees import read_trees
from gumun.treebank.notation.conllu_plus import COLUMNS

PLAIN = """\
# sent_id = 1
1	눈이	눈+이	NOUN	NNG+JKS	Case=Nom	2	nsubj	2:nsubj	Gloss=snow
2	온다	오+ㄴ다	VERB	VV+EF	_	0	root	0:root	_
3	#	#	SYM	SW	_	2	dep	2:dep	_

"""


def plus(names, plain=PLAIN):
    lines = [f"# global.columns = {' '.join(names)}"]
    for line in plain.splitlines():
        cells = dict(zip(COLUMNS, line.split("\t"), strict=False))
        lines.append("\t".join(cells.get(name, "_") for name in names) if "\t" in line else line)
    return "\n".join(lines) + "\n"


def rewritten(text):
    return "".join(map(format_conllu, parse_conllu(text.split("\n"), "a")))


SWAPPED = ("ID", "FORM", "UPOS", "LEMMA", *COLUMNS[4:])


@given(st.permutations([*COLUMNS, "MY:NOTE"]))
def test_columns_may_stand_in_any_order(names):
    assert rewritten(plus(names, PLAIN * 2)) == PLAIN * 2


def test_a_missing_column_is_empty_and_another_goes_into_misc():
    text = "#\u00a0global.columns = form NE upostag\n서울\tB-LOC|a\tPROPN\n#\t_\tSYM\n\n비\tO\tNOUN\n"
    assert rewritten(text).replace("\t", " ") == (
        "1 서울 _ PROPN _ _ _ _ _ NE=B-LOC\\pa\n2 # _ SYM _ _ _ _ _ _\n\n1 비 _ NOUN _ _ _ _ _ NE=O\n\n"
    )


def test_each_of_the_files_that_cat_joined_has_its_own_header():
    joined = PLAIN + plus(SWAPPED).removesuffix("\n") + plus(["FORM"], "") + plus(COLUMNS[::-1]) + plus(COLUMNS) + PLAIN
    assert rewritten(joined) == PLAIN * 3 + plus(COLUMNS) + PLAIN


def test_a_block_can_be_read_in_another_process():
    *_, last = split_blocks(plus(SWAPPED, PLAIN * 2).split("\n"))
    sentence = parse_block(pickle.loads(pickle.dumps(last)), "a")
    assert (format_conllu(sentence), sentence.place.line) == (PLAIN, 7)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (plus(["ID", "UPOS"]), "a:1: global.columns names no FORM"),
        (plus(["ID", "FORM", "FORM"]), "a:1: global.columns names FORM twice"),
        (plus(["ID,FORM"]), "a:1: global.columns takes up to 100 names"),
        (plus(["ID", "FORM", "UPOS"]) + "1\t\tX\n", "a:7: FORM is empty"),
        (plus(["ID", "FORM"]) + PLAIN, "a:8: line 1 names 2 tab-separated columns, but this row has 10; if plain"),
        (plus(SWAPPED) + PLAIN, "a:8: UPOS stands fourth, and not where line 1 says; if plain"),
    ],
)
def test_a_fault_gets_its_line(text, message):
    with pytest.raises(InputError, match=message):
        rewritten(text)


def test_it_is_known_by_name_and_by_content(tmp_path):
    text = "# global.columns = FORM\n(\n말\n)\n"
    assert kind_by_name("a.conllup") == kind_by_content(text) == Input.conllu
    (tmp_path / "a").write_text(text, "utf-8")
    assert [sentence.text for sentence in read_trees(tmp_path / "a")] == ["( 말 )"]


@pytest.mark.parametrize("source", ["ud", "gkt"])
def test_conversion_finds_and_reads_it(tmp_path, source):
    (tmp_path / "a.conllup").write_text(plus(SWAPPED), "utf-8")
    reader = SOURCES[source]
    if source == "gkt":
        reader = gkt_source(lambda forms: [word.morphemes for word in next(parse_conllu(PLAIN.split("\n"))).words])
    (sentence,) = convert_files(reader, [tmp_path])
    assert [word.upos for word in sentence.words[:2]] == ["NOUN", "VERB"]


def test_words_that_become_one_token_keep_their_columns():
    text = "# global.columns = FORM LEMMA XPOS HEAD DEPREL MISC NE\n"
    text += "10\t10\tSN\t2\tnummod\tSpaceAfter=No\tB-DT\n월\t월\tNNB\t0\troot\t_\tI-DT\n"
    (word,) = unify(next(parse_conllu(text.split("\n"))), retag=False).words
    assert (word.form, word.get_misc("NE")) == ("10월", "B-DT,I-DT")


def test_the_command_scores_it(gumun, tmp_path):
    (tmp_path / "gold.conllu").write_text(PLAIN, "utf-8")
    assert set(json.loads(gumun("score", tmp_path / "gold.conllu", "--json", stdin=plus(SWAPPED)).stdout).values()) == {
        100
    }
