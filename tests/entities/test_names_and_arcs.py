"""In the unified scheme, `flat` and `compound` agree with the names."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gumun.treebank.entities import Extent
from gumun.treebank.validity.checking import find_faults
from gumun.treebank.validity.names import Names

# 마리 퀴리 파리 대학 교수가, of which the first two words are a person and the next two a school.
NAMES = Names([Extent("PS", 0, 0, 1, 2), Extent("OG", 2, 0, 3, 2)], ["", "NNG", "NNP", "NNP", "NNG", "NNG+JKS"])


@pytest.mark.parametrize(
    ("word", "head", "deprel", "rule"),
    [
        (1, 2, "flat", None),
        (2, 5, "compound", None),
        (3, 4, "compound", None),
        (2, 3, "flat", "flat-across-edge"),
        (4, 5, "flat:name", "flat-across-edge"),
        (1, 2, "compound", "person-in-pieces"),
        (3, 5, "compound", "name-in-pieces"),
        (2, 4, "compound", "person-on-affiliation"),
        (2, 4, "conj", None),
    ],
)
def test_the_rules(word, head, deprel, rule):
    assert NAMES.broken_rule(word, head, deprel) == rule


def test_a_conjunct_does_not_hang_from_the_first_part_of_a_name():
    names = Names([Extent("PS", 1, 0, 2, 3)], ["", "NNG+JC", "NNP", "NNP"])  # 형과 조 바이든
    assert names.against([0, 2, 3, 0], ["", "conj", "flat", "root"]) == [1]
    assert names.against([0, 3, 3, 0], ["", "conj", "flat", "root"]) == []


def arcs(nlp, text):
    (sentence,) = nlp.parse_lines([text])
    return {word.form: (word.deprel, sentence.words[word.head - 1].form) for word in sentence.words if word.head}


def test_a_country_is_no_part_of_its_leaders_name(knowing):
    found = arcs(knowing({"에마뉘엘마크롱": "PS", "프랑스": "LC"}), "에마뉘엘 마크롱 프랑스 대통령이 왔다.")
    assert [found[form] for form in ("에마뉘엘", "마크롱", "프랑스")] == [
        ("compound", "대통령이"),
        ("flat", "에마뉘엘"),
        ("compound", "대통령이"),
    ]


def test_the_names_decide_what_is_flat(knowing):
    text = "알렉스 퍼거슨 감독이 왔다."
    assert arcs(knowing({"알렉스퍼거슨": "PS"}), text)["퍼거슨"] == ("flat", "알렉스")
    assert "flat" not in [label for label, _ in arcs(knowing({"알렉스": "PS", "퍼거슨": "PS"}), text).values()]


@pytest.mark.parametrize("scheme", ["kaist", "gsd"])
def test_the_treebanks_schemes_keep_their_habits(knowing, scheme):
    text = "알렉스 퍼거슨 맨체스터 감독이 왔다."
    assert arcs(knowing({"알렉스": "PS", "퍼거슨맨체스터": "PS"}, scheme), text) == arcs(knowing({}, scheme), text)


WORDS = [
    "마리",
    "퀴리",
    "파리",
    "존",
    "스미스가",
    "대학",
    "교수와",
    "및",
    ",",
    "(",
    ")",
    "왔다",
    "이",
    "ㅋㅋ",
    "서울을",
]


@settings(max_examples=150)
@given(st.lists(st.sampled_from(WORDS), min_size=2, max_size=9), st.data())
def test_whatever_the_names_a_tree_is_valid_and_no_flat_leaves_one(knowing, forms, data):
    spans = data.draw(st.lists(st.tuples(st.integers(0, len(forms) - 1), st.integers(1, 3)), min_size=1, max_size=3))
    names = {"".join(forms[at : at + size]): data.draw(st.sampled_from(["PS", "OG"])) for at, size in spans}
    (sentence,) = knowing(names).parse_lines([" ".join(forms)], tokenized=True)
    assert find_faults(sentence) == []
    found = Names(sentence.extents, ["", *sentence.column("xpos")])
    for word in (word for word in sentence.words if word.deprel == "flat"):
        assert found.share_one(word.id, word.head) or not (found.at(word.id) or found.at(word.head))
