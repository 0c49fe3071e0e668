import pytest
from hypothesis import given
from hypothesis import strategies as st

from gumun.errors import InputError
from gumun.treebank.conllu import format_conllu, parse_conllu
from gumun.treebank.morphemes import Morpheme, split_morphemes
from gumun.treebank.sentence import Sentence, Word

AWKWARD = """\
# newdoc
# sent_id = 1
#a remark without a value
# note = one
# note = two = three
# text = 학교에 New  York +
0.1	나는	나+는	PRON	_	_	_	_	1:nsubj	_
1-2	학교에	_	_	_	_	_	_	_	_
1	학교	학교	NOUN	ncn	_	0	root	0:root	Gloss=a=b|Flag
2	에	에	ADP	jca	Case=Loc	1	case	1:case	_
2.1	갔다	가+었+다	VERB	_	_	_	_	1:dep	_
3	New  York	New  York	PROPN	f	_	1	dep	1:dep	_
4	+	+	SYM	sy	_	1	dep	1:dep	_

"""


def read(text):
    return list(parse_conllu(text.split("\n"), "a.conllu"))


def row(number, head):
    return f"{number}\t말\t_\t_\t_\t_\t{head}\tdep\t_\t_\n"


def test_nothing_is_lost():
    (sentence,) = read(AWKWARD)
    assert format_conllu(sentence) == AWKWARD
    assert sentence.text == "학교에 New  York +"
    assert sentence.words[0].get_misc("Gloss") == "a=b"


def test_extra_blank_lines_and_no_last_newline():
    assert read("\n\n" + AWKWARD + " \n\n" + AWKWARD.rstrip()) == read(AWKWARD * 2)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (row(1, 0) + "2\t말\t_\n", "a.conllu:2: a row needs 10 tab-separated columns, but this one has 3"),
        (row(1, 0) + row(2, 3) + row(3, 2), "a.conllu:2: the heads form a cycle"),
        (row(1, 0) + row(2, 0), "a.conllu:2: words 1 and 2 are both roots"),
        (row(1, 0) + row(2, 9), "a.conllu:2: HEAD 9 is outside the sentence"),
        (row(1, 0) + row(2, "_"), "a.conllu:2: word 2 has no HEAD"),
        (row(1, "x"), "a.conllu:1: HEAD must be a number"),
        (row(1, 0) + row(1, 0), "a.conllu:2: ID 1 stands where word 2 should; is a blank line missing"),
        (row("a", 0), "a.conllu:1: 'a' is not a valid ID"),
    ],
)
def test_a_fault_gets_file_line_and_cause(text, message):
    with pytest.raises(InputError) as raised:
        read(text)
    assert str(raised.value).startswith(message)


@given(st.lists(st.text("가a+_#=| ", min_size=1, max_size=5), min_size=1, max_size=5))
def test_any_forms_survive_a_round_trip(forms):
    sentence = Sentence([Word(n, form, form, head=n - 1, deprel="dep") for n, form in enumerate(forms, 1)])
    assert read(format_conllu(sentence)) == [sentence]


@pytest.mark.parametrize(
    ("lemma", "xpos", "forms"),
    [
        ("사+ㄴ", "pvg+etm", ["사", "ㄴ"]),
        ("+", "+SW", ["+"]),
        ("1+++1", "SN+SW+SN", ["1", "+", "1"]),
        ("C+++를", "SL+JKO", ["C++", "를"]),
        ("C++++", "SL+SW+SW", ["C", "+", "+"]),
    ],
)
def test_a_literal_plus_is_a_morpheme(lemma, xpos, forms):
    assert [morpheme.form for morpheme in split_morphemes(lemma, xpos)] == forms


def test_an_auxiliary_has_its_morphemes_in_misc():
    word = Word(1, "있다", "있", xpos="px+ef", misc="OrigLemma=있+다")
    assert word.morphemes == [Morpheme("있", "px"), Morpheme("다", "ef")]
