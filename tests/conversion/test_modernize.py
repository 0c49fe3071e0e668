import pytest
from hypothesis import given
from hypothesis import strategies as st

from gumun.conversion.modernize import modernize
from gumun.conversion.spacing import restore_spacing
from gumun.corpora.ud import own_files
from gumun.korean.features import shorten_auxiliary_lemma
from gumun.treebank.conllu import format_conllu, write_conllu
from gumun.treebank.sentence import Sentence, Word, find_tree_fault


def analysis(sentence):
    return [f"{word.form} {word.upos} {word.head} {word.deprel}" for word in sentence.words]


@pytest.fixture
def old(sentence):
    return sentence("""
        오늘 오늘/ncn NOUN 6 advmod
        ' '/sl PUNCT 3 punct
        떡 떡/ncn NOUN 6 obj
        ' '/sr PUNCT 3 punct
        을 을/jco ADP 3 case
        먹어 먹/pvg+어/ecx VERB 0 root
        버리지 버리/px+지/ecx AUX 6 aux
        않았고 않/px+았/ep+고/ecc CCONJ 6 aux
        . ./sf PUNCT 8 punct
    """)


def test_only_five_stems_stay_auxiliaries(old):
    before = format_conllu(old)
    new = modernize(old, explain=True)
    assert format_conllu(old) == before
    assert analysis(new)[6:8] == ["버리지 VERB 6 compound", "않았고 AUX 6 aux"]
    assert (new.words[7].lemma, new.words[7].get_misc("OrigLemma")) == ("않", "않+았+고")
    assert new.words[7].morphemes == old.words[7].morphemes
    assert (new.words[0].deprel, new.words[0].get_misc("Rule")) == ("obl", "adverbial-noun")
    assert format_conllu(modernize(new)) == format_conllu(new)


def test_kaist_gets_spacing(old):
    assert modernize(old).get_comment("text") == "오늘 '떡' 을 먹어 버리지 않았고."
    restore_spacing(old, join_particles=True)
    assert old.get_comment("text") == "오늘 '떡'을 먹어 버리지 않았고."


def test_other_treebanks_keep_their_spacing(sentence):
    assert modernize(sentence("가 가/VV+아/EF VERB 0 root\n! !/SF PUNCT 1 punct")).text == "가 !"


def test_units_appositions_and_genitives(sentence):
    new = modernize(
        sentence("""
        회사의 회사/NNG+의/JKG NOUN 2 det:poss
        몫 몫/NNG NOUN 3 appos
        40 40/SN NUM 6 nsubj
        % %/SW SYM 3 punct
        가 가/JKS ADP 3 case
        남았다 남/VV+았/EP+다/EF VERB 0 root
        """)
    )
    assert [(word.head, word.deprel) for word in new.words] == [
        (2, "nmod:poss"), (6, "nsubj"), (4, "nummod"), (2, "appos"), (2, "case"), (0, "root"),
    ]  # fmt: skip


def test_a_sentence_without_heads_gets_nfc_and_lemmas():
    words = [Word(1, "\uf914", "\uf914"), Word(2, "있다", "있+다", "AUX", "px+ef")]
    new = modernize(Sentence(words, ["# text = \uf914 있다"]))
    assert (new.words[0].form, new.get_comment("text"), new.words[1].lemma) == ("\u6a02", "\u6a02 있다", "있")


@pytest.mark.parametrize(("upos", "lemma"), [("AUX", "싶"), ("VERB", "싶+다")])
def test_only_an_auxiliary_has_its_lemma_shortened(upos, lemma):
    word = Word(1, "싶다", "싶+다", upos, "VX+EF")
    for _ in range(2):
        shorten_auxiliary_lemma(word)
    assert (word.lemma, [morpheme.form for morpheme in word.morphemes]) == (lemma, ["싶", "다"])


def test_the_corpus_option(old, tmp_path):
    write_conllu([old], tmp_path / "train.conllu")
    assert own_files(tmp_path)["train"] == [old]
    assert own_files(tmp_path, modernize=True)["train"] == [modernize(old)]


TOKENS = [("(", "PUNCT"), (")", "PUNCT"),
    ("집", "NOUN"), ("3", "NUM"), ("%", "SYM"), ("있", "AUX"), ("가", "VERB"), *[(mark, "PUNCT") for mark in "(),.'"],
]  # fmt: skip


@st.composite
def trees(draw):
    order = draw(st.permutations(range(1, draw(st.integers(1, 10)) + 1)))
    words = []
    for done, number in enumerate(order):
        form, upos = draw(st.sampled_from(TOKENS))
        head = draw(st.sampled_from(order[:done] or [0]))
        deprel = draw(st.sampled_from(["aux", "appos", "punct", "case", "conj", "cc", "fixed"])) if head else "root"
        words.append(Word(number, form, form, upos, head=head, deprel=deprel))
    return Sentence(sorted(words, key=lambda word: word.id))


@given(trees())
def test_any_tree_stays_a_tree(tree):
    words = modernize(tree).words
    assert find_tree_fault(words) is None
    assert all((word.deprel == "root") == (word.head == 0) for word in words)


GLOSSED = """
    {}
    ( (/SLQ PUNCT 3 punct
    IMF IMF/NFW X 5 appos
    ) )/SRQ PUNCT 3 punct
    총재가 총재/NNC+이/PCA NOUN 6 nsubj
    왔다 오/VV+었/EPF+다/EFN VERB 0 root
"""


def test_a_gloss_never_takes_the_place_of_a_later_word(sentence):
    words = modernize(sentence(GLOSSED.format("기금 기금/NNC NOUN 5 compound"))).words
    assert [(word.head, word.deprel) for word in words[2::2]] == [(1, "appos"), (6, "nsubj")]


def test_a_parenthesis_written_onto_the_next_word_glosses_nothing(sentence):
    old = sentence(GLOSSED.format("어제 어제/NNC NOUN 6 obl"))
    old.words[3].space_after = False
    assert [(word.head, word.deprel) for word in modernize(old).words[2::2]] == [(5, "compound"), (6, "nsubj")]
