import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from typer.testing import CliRunner

from gumun.cli import build_app
from gumun.conversion.unified.steps import unify
from gumun.corpora.pkt import pkt
from gumun.errors import GumunError, InputError
from gumun.experiments.evaluation.scores import load_corpus
from gumun.treebank.conllu import format_conllu, parse_conllu
from gumun.treebank.morphemes import Morpheme
from gumun.treebank.sentence import find_tree_fault

WORDS = [
    "밥을=밥/NNG+을/JKO",
    "나는=나/NP+는/JX",
    "서울=서울/NNP",
    "김=김/NNP",
    "학교=학교/NNG",
    "배와=배/NNG+와/JC",
    "등=등/NNB",
    "수=수/NNB",
    "먹고=먹/VV+고/EC",
    "갈=가/VV+ㄹ/ETM",
    "있다=있/VA+다/EF",
    "싶다=싶/VX+다/EF",
    "것이다=것/NNB+이/VCP+다/EF",
    "좋고=좋/VA+고/EC",
    "그=그/MM",
    "및=및/MAG",
    "잘=잘/MAG",
    "을=을/JKO",
    "이다=이/VCP+다/EF",
    "고=고/JKQ",
    "3=3/SN",
    "%=%/SW",
    "(=(/SS",
    ")=)/SS",
    ",=,/SP",
    ".=./SF",
    "^^=^^/SW",
    '"="/SS',
    "크게=크/VA+게/EC",
    "둘=둘/NR",
    "아=아/IC",
    "읽기가=읽/VV+기/ETN+가/JKS",
]
LABELS = [
    "nsubj",
    "obj",
    "obl",
    "flat",
    "conj",
    "appos",
    "dep",
    "case",
    "aux",
    "compound",
    "advcl",
    "punct",
    "cc",
    "fixed",
    "mark",
]


def convert(*arguments, stdin=None):
    done = CliRunner().invoke(build_app("convert"), ["convert", *map(str, arguments)], stdin, catch_exceptions=False)
    return list(parse_conllu(done.stdout.splitlines()))


@st.composite
def any_trees(draw):
    words = draw(st.lists(st.sampled_from(WORDS), min_size=1, max_size=9))
    order = draw(st.permutations(range(len(words))))
    arcs = {order[0]: "0:root"}
    for at, number in enumerate(order[1:], 1):
        arcs[number] = f"{draw(st.sampled_from(order[:at])) + 1}:{draw(st.sampled_from(LABELS))}"
    return " ".join(f"{word}>{arcs[at]}{draw(st.sampled_from(['', '', '_']))}" for at, word in enumerate(words))


@given(any_trees())
def test_any_tree_gives_a_tree_of_the_same_letters_and_leaves_the_source_alone(source, text):
    sentence = source(text)
    before = format_conllu(sentence)
    result = unify(sentence, explain=True)
    assert find_tree_fault(result.words) is None and format_conllu(sentence) == before
    assert result.text == sentence.text
    assert all((word.deprel == "root") == (word.head == 0) and word.get_misc("Rule") for word in result.words)
    assert format_conllu(unify(result)) == format_conllu(result)


@settings(max_examples=10)
@given(st.lists(any_trees(), min_size=20, max_size=20))
def test_any_tree_gives_one_that_the_validator_accepts(source, validation_errors, texts):
    assert not validation_errors([unify(source(text, number)) for number, text in enumerate(texts)], level=5)


def test_a_verb_that_is_conjoined_with_a_manner_adjective_is_a_clause(source, brackets):
    given = "빛나고=빛나/VV+고/EC>3:advcl 곱게=곱/VA+게/EC>1:conj 닦았다=닦/VV+았/EP+다/EF>0"
    assert brackets(unify(source(given))) == "(root 닦았다 (advcl 빛나고 (conj 곱게)))"


def test_a_mark_goes_no_farther_than_it_can_where_the_arcs_of_words_cross(source, validation_errors):
    crossing = (
        "《=《/SS>4:punct_ 바다의=바다/NNG+의/JKG>4:nmod 여름에=여름/NNG+에/JKB>6:obl 노래=노래/NNG>6:nsubj_ "
        "》=》/SS>4:punct 나왔다=나오/VV+았/EP+다/EF>0"
    )
    result = unify(source(crossing))
    assert [word.head for word in result.words] == [2, 4, 6, 6, 4, 0]
    assert not validation_errors([result], level=5)


def test_marks_alone_are_all_punct(source):
    assert [word.deprel for word in unify(source("(=(/SS>2:case_ .=./SF>0")).words] == ["punct", "root"]


def test_a_guessed_label_is_marked_wherever_it_ends_up(source):
    topic = "형과=형/ncn+과/jcj>3:dislocated 나는=나/npp+는/jxt>1:conj 잔다=자/pvg+ㄴ다/ef>0"
    words = unify(source(topic), explain=True).words
    assert [(word.deprel, word.get_misc("ModelLabelled"), word.get_misc("Rule")) for word in words] == [
        ("nsubj", "deprel", "guessed-role"),
        ("conj", None, "source-conjunct"),
        ("root", None, "root"),
    ]
    by_people = unify(source("나는=나/NP+는/JX>2:nsubj 잔다=자/VV+ㄴ다/EF>0"))
    assert [word.misc for word in by_people.words] == ["_", "_"]


def test_gsd_is_tagged_again_unless_the_model_contradicts_the_upos_that_people_gave(source):
    sentence = source("나는=나/VV+는/ETM>2:nsubj 간다=가/VV+ㄴ다/EF>0", "dev-s1")
    sentence.words[0].upos, sentence.words[1].upos = "PRON", "VERB"
    found = [[Morpheme("나", "npp"), Morpheme("는", "jxt")], [Morpheme("간다", "nq")]]
    words = unify(sentence, lambda _: found).words
    assert [(word.xpos, word.get_misc("ModelLabelled")) for word in words] == [("NP+JX", "morphemes"), ("VV+EF", None)]
    assert unify(sentence, retag=False).words[0].xpos == "VV+ETM"
    with pytest.raises(InputError, match="needs new morphemes"):
        unify(sentence)


def test_the_command_gives_morphemes_to_a_treebank_whose_lemmas_are_stems():
    rows = [
        "1 아이가 아이 NOUN ncn+jcs Case=Nom 2 nsubj 2:nsubj _",
        "2 웃었다 웃 VERB pvg+ep+ef Mood=Ind 0 root 0:root _",
    ]
    (sentence,) = convert("--from", "ud", "--unify", stdin="\n".join(rows).replace(" ", "\t"))
    assert [(word.lemma, word.xpos, word.deps) for word in sentence.words] == [
        ("아이+가", "NNG+JKS", "2:nsubj"),
        ("웃+었+다", "VV+EP+EF", "0:root"),
    ]


@pytest.mark.parametrize(
    ("row", "cause"),
    [("1 geldi gel VERB Verb _ 0 root _ _", "neither Hangul nor"), ("1 봄 봄 NOUN NNG _ _ _ _ _", "no tree to unify")],
)
def test_what_cannot_be_unified_is_named_or_skipped(row, cause, tmp_path):
    (tmp_path / "a.conllu").write_text(f"1 비 비 NOUN NNG _ 0 root _ _\n\n{row}\n".replace(" ", "\t"), "utf-8")
    with pytest.raises(InputError, match=f"a.conllu:3: .*{cause}"):
        convert("--from", "ud", "--unify", tmp_path / "a.conllu")
    kept = convert("--from", "ud", "--unify", "--skip-bad", "--rejects", tmp_path / "bad", tmp_path / "a.conllu")
    assert len(kept) == 1 and cause in (tmp_path / "bad").read_text("utf-8")


def test_retag_goes_with_unify():
    with pytest.raises(GumunError, match="go with --unify"):
        convert("--from", "ud", "--retag", stdin="")


def test_the_pkt_sample_is_valid_once_unified(validation_errors):
    corpus = pkt(unify=True)
    assert corpus.scheme("dev") == "unified" and not validation_errors(corpus["dev"] + corpus["test"], level=5)


@pytest.mark.parametrize("split", ["kaist_dev", "gsd_dev", "klue_dev"])
def test_the_real_treebanks_are_valid_once_unified(split, treebanks, validation_errors):
    corpus = load_corpus({"_target_": "gumun.corpora.kaist_and_gsd.kaist_and_gsd"}, {})
    sentences = [sentence for sentence, _ in zip(corpus.readers[split](), range(150), strict=False)]
    assert not validation_errors(sentences, level=5)
    assert {"acl:relcl", "obl", "compound", "aux"} <= {word.deprel for s in sentences for word in s.words}


@pytest.mark.parametrize(
    ("columns", "lemma", "xpos"),
    [
        ("깨끗하다 깨끗+하+다 ADJ ncps+xsm+ef", "깨끗하+다", "VA+EF"),
        ("깨끗하다 깨끗+하+다 ADJ XR+XSA+EF", "깨끗하+다", "VA+EF"),
        ("깨끗하다 깨끗하+다 ADJ VA+EF", "깨끗하+다", "VA+EF"),
        ("중요하다 중요+하+다 ADJ ncps+xsm+ef", "중요+하+다", "NNG+XSA+EF"),
    ],
)
def test_a_root_that_is_no_word_makes_one_stem_with_its_suffix(columns, lemma, xpos):
    (sentence,) = convert("--from", "ud", "--unify", "--no-retag", stdin=f"1 {columns} _ 0 root _ _".replace(" ", "\t"))
    assert [(word.lemma, word.xpos, word.upos) for word in sentence.words] == [(lemma, xpos, "ADJ")]
