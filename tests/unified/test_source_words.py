"""What people said of a word outlives `unify`."""

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from gumun.conversion.unified.steps import unify
from gumun.korean.morphemes import read_morphemes
from gumun.neural.learning.habits import find_word_rule
from gumun.pipeline.ready_tagger import ready_tagger
from gumun.treebank.conllu import parse_conllu


def read(text, *rows, number=1):
    """Rows of `ID FORM LEMMA UPOS XPOS FEATS HEAD DEPREL`, and then DEPS and MISC if any. `~` is SpaceAfter=No."""
    lines = ["\t".join([*row.replace("~", "SpaceAfter=No").split(), *"_" * 10][:10]) for row in rows]
    (sentence,) = parse_conllu([f"# sent_id = {number}", f"# text = {text}", *lines])
    return sentence


def columns(sentence, *names):
    return [" ".join(map(str, row[1:])) for row in sentence.rows(*names)]


@pytest.fixture
def unified(validation_errors):
    def convert(text, *rows, tagger=None):
        result = unify(read(text, *rows), tagger)
        assert result.text == result.get_comment("text") == text
        assert not validation_errors([result], level=5)
        return result

    return convert


def test_two_words_without_a_space_stay_two(unified):
    result = unified(
        "씻고밥을 먹자",
        "1 씻고 씻+고 VERB VV+EC _ 4 advcl _ ~",
        "2 밥 밥 NOUN NNG _ 4 obj _ ~",
        "3 을 을 ADP JKO _ 2 case",
        "4 먹자 먹+자 VERB VV+EF _ 0 root",
    )
    assert columns(result, "form", "head", "deprel") == ["씻고 3 advcl", "밥을 3 obj", "먹자 0 root"]


def test_a_token_has_the_arc_of_its_stem_wherever_its_particle_hangs(unified):
    result = unified(
        "마리 퀴리가 3km를 뛴다",
        "1 마리 마리 PROPN NNP _ 7 nsubj",
        "2 퀴리 퀴리 PROPN NNP _ 1 flat _ ~",
        "3 가 가 ADP JKS _ 1 case",
        "4 3 3 NUM SN _ 5 nummod _ ~",
        "5 km km NOUN SL _ 7 obj _ ~",
        "6 를 를 ADP JKO _ 5 case",
        "7 뛴다 뛰+ㄴ다 VERB VV+EF _ 0 root",
    )
    assert columns(result, "form", "head", "deprel") == ["마리 4 nsubj", "퀴리가 1 flat", "3km를 4 obj", "뛴다 0 root"]


def test_a_number_in_several_parts_is_one_token_with_its_counter(unified):
    parts = ["3 3 NUM SN", "만 만 NUM NR", "5 5 NUM SN", "천 천 NUM NR"]
    rows = [f"{number} {part} _ 5 nummod _ ~" for number, part in enumerate(parts, 1)]
    assert columns(unified("3만5천원", *rows, "5 원 원 NOUN NNG _ 0 root"), "lemma") == ["3+만+5+천+원"]


@pytest.mark.parametrize("with_token_row", [True, False])
def test_a_contraction_keeps_its_text(unified, with_token_row):
    words = ["1 그것 그것 PRON NP _ 3 obj _ ~", "2 을 을 ADP JKO _ 1 case"]
    words += ["3 하 하 VERB VV _ 0 root _ ~", "4 였 였 PART EP _ 3 mark _ ~", "5 다 다 PART EF _ 3 mark"]
    rows = ["1-2 그걸", *words[:2], "3-5 했다", *words[2:]] if with_token_row else words
    assert columns(unified("그걸 했다", *rows), "form", "lemma") == ["그걸 그것+을", "했다 하+었+다"]


def test_particles_of_another_tag_set_join_their_stems_with_their_features(unified):
    result = unified(
        "지우는 군인이었다",
        "1 지우 _ PROPN NNP _ 3 nsubj _ ~",
        "2 는 _ ADP CM Case=Advb|Polite=Form 1 case",
        "3 군인 _ NOUN NN _ 0 root _ ~",
        "4 이었다 이 AUX VC Tense=Past 3 cop",
        tagger=ready_tagger,
    )
    assert columns(result, "lemma", "upos", "feats") == [
        "지우+는 PROPN Polite=Form",
        "군인+이+었+다 VERB Mood=Ind|Tense=Past|VerbForm=Fin",
    ]
    assert result.words[0].get_misc("Case") == "Advb"


@pytest.mark.parametrize(
    ("first", "second"), [("조용 ADJ XR", "하+다 X XSA+EF"), ("조용+하+다 ADJ XR+XSA+EF", "_ X _")]
)
def test_a_broken_word_is_analysed_whole_and_stays_broken(unified, first, second):
    result = unified(
        "방이 조용 하다",
        "1 방이 방+이 NOUN NNG+JKS _ 2 nsubj",
        f"2 조용 {first} Typo=Yes 0 root _ CorrectSpaceAfter=No",
        f"3 하다 {second} _ 2 goeswith",
    )
    assert columns(result, "form", "lemma", "upos", "feats", "head", "deprel", "misc")[1:] == [
        "조용 조용하+다 ADJ Mood=Ind|Typo=Yes|VerbForm=Fin 0 root CorrectSpaceAfter=No",
        "하다 _ X _ 2 goeswith _",
    ]


def test_a_misspelt_particle_corrects_its_whole_token(unified):
    rows = "1 TV TV NOUN SL Abbr=Yes 0 root _ ~", "2 애 에 ADP JKB Typo=Yes 1 case _ CorrectForm=에"
    assert columns(unified("TV애", *rows), "feats", "misc") == ["Typo=Yes CorrectForm=TV에|Abbr=Yes"]


@pytest.mark.parametrize(
    ("row", "by_model", "expected"),
    [
        ("보람이 _ PROPN _ _", "보람/NNG 이/JKS", "보람+이 PROPN NNP+JKS"),
        ("사과를 _ NOUN _ _", "사과/NNP 를/JKO", "사과+를 NOUN NNG+JKO"),
        ("하늘이가 하늘이 PROPN _ _", "하늘/NNG 이/JKS 가/JKS", "하늘이+가 PROPN NNP+JKS"),
        ("달다 _ ADJ JJ _", "달/VV 다/EF", "달+다 ADJ VA+EF"),
        ("물었다 묻다 VERB VV _", "물/VV 었/EP 다/EF", "묻+었+다 VERB VV+EP+EF"),
        ("머거요 _ VERB _ _", "머거/NNG 요/JX", "머거+요 VERB VV+EF"),
        ("가 _ ADP CM _", "가/VV 어/EC", "가 ADP JKS"),
        ("집에 집 ADV NNG _", "집/NNG 에/JKB", "집+에 NOUN NNG+JKB"),
        ("넓다 넓+다 VERB paa+ef _", "넓/VV 다/EF", "넓+다 ADJ VA+EF"),
        ("茶山 茶山 PROPN nq _", "茶山/SH", "茶山 PROPN NNP"),
    ],
)
def test_the_morphemes_agree_with_peoples_upos_unless_it_is_a_convention(unified, row, by_model, expected):
    result = unified(row.split()[0], f"1 {row} 0 root", tagger=lambda s: [read_morphemes(by_model)] * len(s.words))
    assert columns(result, "lemma", "upos", "xpos") == [expected]


def test_a_word_that_the_model_misreads_is_read_again_in_another_frame(unified):
    def tagger(sentence):
        return [read_morphemes("열/VV ㄹ/ETM" if len(sentence.words) > 1 else "열/NR")] * len(sentence.words)

    assert columns(unified("열", "1 열 _ VERB VV Form=Adn 0 root", tagger=tagger), "lemma") == ["열+ㄹ"]


def test_the_enhanced_graph_follows_the_new_tokens_and_heads(unified):
    result = unified(
        "너는 차를 나는 물을 마시고 싶다",
        "1 너 너 PRON NP _ 6 nsubj 3.1:nsubj ~",
        "2 는 는 ADP JX _ 1 case 1:case",
        "3 차를 차+를 NOUN NNG+JKO _ 1 orphan 3.1:obj",
        "3.1 마시고 마시+고 VERB VV+EC _ _ _ 7:advcl",
        "4 나는 나+는 PRON NP+JX _ 7 nsubj 7:nsubj",
        "5 물을 물+을 NOUN NNG+JKO _ 6 obj 6:obj:을",
        "6 마시고 마시+고 VERB VV+EC _ 7 xcomp 7:xcomp",
        "7 싶다 싶+다 VERB VX+EF _ 0 root 0:root",
    )
    assert columns(result, "deps") == ["2.1:nsubj", "2.1:obj", "5:nsubj", "5:obj", "0:root", "5:aux"]
    assert [(node.after, node.number, node.columns[7]) for node in result.empty_nodes] == [(2, 1, "5:advcl")]


def test_a_treebank_with_features_of_its_own_is_not_left_to_the_rule():
    plain, rich = (unify(read("비", f"1 비 비 NOUN NNG {feats} 0 root")) for feats in ("_", "Polite=Form"))
    assert (find_word_rule([plain] * 200 + [rich]), find_word_rule([plain, rich])) == ("unified", "")


ROWS = [
    *("밥 밥 NOUN NNG", "을 을 ADP JKO", "먹고 먹+고 VERB VV+EC", "싶다 싶+다 AUX VX+EF", "3 3 NUM SN", "새 새 DET MM"),
    *("개 개 NOUN NNB", ". . PUNCT SF", "봄(春)은 봄+(+春+)+은 NOUN NNG+SS+SH+SS+JX", "이다 이+다 AUX VCP+EF"),
]


@st.composite
def layered_rows(draw):
    """A tree with further enhanced edges, missing spaces and stray ones."""
    rows, heads, text = [], [], ""
    for number, row in enumerate(draw(st.lists(st.sampled_from(ROWS), min_size=1, max_size=7)), 1):
        head, label = draw(st.sampled_from(heads or [0])), draw(st.sampled_from(["obj", "case", "conj", "goeswith"]))
        if not head:
            label = "root"
        elif label == "goeswith" and heads[-1] == number - 1 and text.endswith(" "):
            head = number - 1
        elif label == "goeswith":
            label = "obl"
        other = draw(st.sampled_from(heads or [0]))
        edges = {head: label} if label in ("root", "goeswith") else {other: "nsubj", head: label}
        deps = "|".join(f"{at}:{edges[at]}" for at in sorted(edges))
        is_glued = draw(st.booleans())
        rows.append(f"{number} {row} _ {head} {label} {deps} {'~' * is_glued}")
        text += row.split()[0] + " " * (not is_glued)
        heads += [number] * (label != "goeswith")
    return text.strip(), *rows


@settings(max_examples=10, phases=[Phase.generate])
@given(st.lists(layered_rows(), min_size=30, max_size=30))
def test_any_layers_give_valid_ud_with_the_same_text(validation_errors, drawn):
    # The validator refuses a file whose graphs are all trees.
    drawn = [*drawn, ("산 책", "1 산 사+ㄴ VERB VV+ETM _ 2 acl 2:acl", "2 책 책 NOUN NNG _ 0 root 0:root|1:obj")]
    results = [unify(read(*rows, number=number)) for number, rows in enumerate(drawn)]
    assert [result.text for result in results] == [rows[0] for rows in drawn]
    assert not validation_errors(results, level=5)
