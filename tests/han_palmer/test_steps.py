import pytest
from hypothesis import given
from hypothesis import strategies as st

from gumun.classical.han_palmer.dictionary import Dictionary
from gumun.classical.han_palmer.spelling import SpellingTemplates
from gumun.classical.han_palmer.tags import word_class
from gumun.classical.han_palmer.tokens import TokenRules, learn_token_rules, tokenize
from gumun.treebank.sentence import Word


@pytest.mark.parametrize(
    ("expected", "complex_tags"),
    [
        ("NN", "ncn+jca NPR+PAD+PAU NNG+JKS"),
        ("VV", "pad+etm ncpa+xsv+ef NNC+XSJ+EAN VA+EF"),
        ("NC", "ncn+jp+ef NNC+CO+EFN+PAD NNG+VCP+EF"),
        ("AD", "mag+jxc ADC MAG"),
        ("AN", "mmd DAN MM"),
        ("PU", "sf SFN SP"),
    ],
)
def test_word_classes_in_three_tag_sets(expected, complex_tags):
    assert set(map(word_class, complex_tags.split())) == {expected}


@pytest.mark.parametrize(
    ("word", "tag", "recovered"),
    [
        ("통해", "VV", "통하어"),
        ("동해", "VV", "동하어"),
        ("동해", "NN", "동해"),
        ("누가", "NN", "누구가"),
        ("바다가", "NN", "바다가"),
        ("말했더니", "VV", "말하었더니"),
        ("구했다", "NN", "구하었다"),
    ],
)
def test_spelling_recovery_depends_on_the_word_class(word, tag, recovered):
    triples = (
        "위해 VV 위하어, 했다 VV 하었다, 했고 VV 하었고, 했지 VV 하었지, 올해 NN 올해, 누가 NN 누구가, 내가 NN 내가"
    )
    templates = SpellingTemplates.learn({tuple(triple.split()): 1 for triple in triples.split(",")})
    assert templates.recover(word, tag) == recovered


@given(
    st.dictionaries(
        st.tuples(st.text("가갔다", min_size=1), st.sampled_from(["NN", "VV"])), st.text("가았다", min_size=1)
    )
)
def test_every_training_word_is_recovered(pairs):
    templates = SpellingTemplates.learn({(*key, recovered): 1 for key, recovered in pairs.items()})
    assert {key: templates.recover(*key) for key in pairs} == pairs


DICTIONARY = Dictionary({"NNC": {"부대": 3, "학교": 2}, "PAD": {"로": 9, "대로": 1}, "PAU": {"는": 4}})


def test_the_longest_match_makes_the_error_of_table_8_and_the_likeliest_split_does_not():
    assert [m.form for m in DICTIONARY.split_longest("부대로", "NNC+PAD")] == ["부", "대로"]
    assert [m.form for m in DICTIONARY.split_likeliest("부대로", "NNC+PAD")] == ["부대", "로"]


def test_a_tag_without_a_matching_inflection_is_passed_over():
    assert list(map(str, DICTIONARY.split_longest("학교로", "NNC+PAD+PAU"))) == ["학교/NNC", "로/PAD"]


@given(st.text("부대로는", min_size=1, max_size=40), st.sampled_from(["NNC", "NNC+PAD", "NNC+NNC+PAD+PAU"]))
def test_a_split_loses_nothing(word, tag):
    for split in (DICTIONARY.split_longest, DICTIONARY.split_likeliest):
        forms = [morpheme.form for morpheme in split(word, tag)]
        assert "".join(forms) == word
        assert all(forms)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("권한을 누가 갖고 있지? 나다.", ["권한을 누가 갖고 있지 ?", "나다 ."]),
        ("값이 3.5%나 올랐다(1,200원).", ["값이 3.5%나 올랐다 ( 1,200원 ) ."]),
        ('"가자." 하고 말했다. "좋다." 끝', ['" 가자 . " 하고 말했다 .', '" 좋다 . "', "끝"]),
        ("제목\n\nhttp://a.kr/b?c 또는 a.b@c.kr", ["제목", "http://a.kr/b?c 또는 a.b@c.kr"]),
        ("좋아👩‍👩‍👧", ["좋아 👩‍👩‍👧"]),
        ("내일은 12일이다", ["내일은 12 일이다"]),
        (" \n", []),
    ],
)
def test_tokenization(text, expected):
    forms = ["5%를", ".", "3.5", ".", "(", "3", "일", "4원"]
    rules = learn_token_rules([[Word(1, form, misc="SpaceAfter=No") for form in forms]])
    assert [" ".join(word.form for word in sentence.words) for sentence in tokenize(text, rules)] == expected


@given(st.text('가다 .?"()1,a@\n\t\u3000\u200d😀'))
def test_tokens_spell_the_text(text):
    words = [word for sentence in tokenize(text, TokenRules(",", "가")) for word in sentence.words]
    assert all(text[word.start : word.end] == word.form for word in words)
    assert "".join(word.form for word in words) == "".join(text.split())
