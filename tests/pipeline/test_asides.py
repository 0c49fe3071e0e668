"""Emoticons, hashtags, list markers and footnotes, which the ready model's treebanks hardly have."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gumun.treebank.sentence import find_tree_fault


def arcs(nlp, line, **options):
    (sentence,) = nlp.parse_lines([line], **options)
    return {word.form: (word.head and sentence.words[word.head - 1].form, word.deprel) for word in sentence.words}


@pytest.mark.parametrize("particle", ["를", "까지", "부터", "만", "에서부터는"])
def test_a_particle_makes_an_emoji_a_noun_and_is_its_case(nlp, gsd, particle):
    for model in (nlp, gsd):
        _, emoji, case, verb, _ = model(f"친구가 👍{particle} 눌렀다.").sentences[0].words
        assert emoji.head == verb.id and emoji.deprel != "discourse"
        assert (case.head, case.deprel, case.upos) == (emoji.id, "case", "ADP")
        assert "".join(morpheme.form for morpheme in case.morphemes) == particle
        assert (case.morphemes[0].start, case.morphemes[-1].end) == (case.start, case.end)
        assert all(morpheme.tag[0] in "Jj" for morpheme in case.morphemes)


def test_so_does_one_on_a_typed_face(nlp):
    found = arcs(nlp, "ㅠㅠ가 절로 나온다")
    assert (found["ㅠㅠ"], found["가"]) == (("나온다", "nsubj"), ("ㅠㅠ", "case"))


def test_so_does_one_that_is_given_as_a_token(nlp):
    assert arcs(nlp, "친구가 👍 를 눌렀다 .", tokenized=True)["👍"] == ("눌렀다", "obj")


@pytest.mark.parametrize(
    ("line", "aside"),
    [
        ("👍 같이 가자", "👍"),
        ("ㅠㅠ 요가는 힘들어", "ㅠㅠ"),
        ("ㅋㅋ 도와 줘", "ㅋㅋ"),
        ("ㅋㅋ도서 샀어요", "ㅋㅋ"),
        ("축하해🎉나도 갈게", "🎉"),
        ("대박😂아 진짜 웃겨", "😂"),
        ("ㅋㅋ 에이 설마", "ㅋㅋ"),
    ],
)
def test_a_word_that_looks_like_a_particle_leaves_an_emoticon_aside(nlp, line, aside):
    assert arcs(nlp, line)[aside][1] == "discourse"


@pytest.mark.parametrize(
    ("line", "is_marker"),
    [
        ("1. 읽는다", True),
        ("1.11. 읽는다", True),
        ("2024.3.15. 문을 연다", False),
        ("3. 15. 문을 연다", False),
    ],
)
def test_a_date_is_no_list_marker(nlp, line, is_marker):
    assert (arcs(nlp, line, tokenized=True)[line.split()[0]][1] == "discourse") == is_marker


def test_footnotes_hang_from_the_root_whatever_asides_follow(nlp):
    found = arcs(nlp, "다리가 놓였다.[3][12] ㅋㅋ #역사")
    assert [found[form] for form in ("3", "12", "#역사")] == [("놓였다", "dep")] * 2 + [("놓였다", "discourse")]


def test_an_aside_is_as_sure_as_the_word_that_it_hangs_from(nlp):
    (sentence,) = nlp.parse_lines(["가. 그 사람 ㅋㅋ 어제 본 거 ㅠㅠ"])
    asides = [word for word in sentence.words if word.deprel == "discourse"]
    assert len(asides) == 3 and min(word.probability for word in asides) < 0.99
    assert all(word.probability == sentence.words[word.head - 1].probability for word in asides)


TOKENS = ["👍", "ㅋㅋ", "#여행", "@kim", "가.", "2021.", "[", "3", "]", "[3]", "를", "까지", "와", ".", "책", "읽었다"]


@given(
    tokens=st.lists(st.tuples(st.sampled_from(TOKENS), st.sampled_from(["", " "])), max_size=9),
    given_tokens=st.booleans(),
)
def test_any_run_of_them_gives_one_tree_with_true_offsets(nlp, gsd, tokens, given_tokens):
    line = "".join(token + (" " if given_tokens else space) for token, space in tokens)
    for sentence in (one for model in (nlp, gsd) for one in model.parse_lines([line], tokenized=given_tokens)):
        assert not find_tree_fault(sentence.words)
        for word in sentence.words:
            assert "_" not in (word.upos, word.xpos, word.deprel) and 0 <= word.probability <= 1
            assert (word.morphemes[0].start, word.morphemes[-1].end) == (word.start, word.end)
