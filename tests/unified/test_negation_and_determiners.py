import json
from importlib.resources import files

import pytest

import gumun
from gumun.korean.analysis import take_apart
from gumun.korean.features import ADMITTED, find_feats
from gumun.korean.morphemes import read_morphemes
from gumun.korean.negation import is_negated
from gumun.korean.unified_upos import find_upos
from gumun.treebank.document import format_record
from gumun.treebank.formats.table_rows import rows_of


def test_the_admitted_features_are_the_validators():
    features = json.loads((files("udtools") / "data" / "feats.json").read_text("utf-8"))["features"]["ko"]
    permitted = {
        (f"{name}={value}", upos)
        for name, feature in features.items()
        for upos, values in feature["byupos"].items()
        for value in values
        if feature["permitted"] and values[value]
    }
    assert {(feature, upos) for feature, classes in ADMITTED.items() for upos in classes} == permitted


@pytest.mark.parametrize(
    ("previous", "word", "negated"),
    [
        ("", "안/MAG 좋/VA 다/EF", True),
        ("", "이해/NNG 못/MAG 가/VV 었/EP 다/EF", True),
        ("", "크/VA 지/EC 않/VX 다/EF", True),
        ("가/VV 지/EC", "아니하/VX ㄴ다/EF", True),
        ("가/VV 지/EC 는/JX", "말/VX 어라/EF", True),
        ("", "울/VV 지/EC 말/VX 어/EF", True),
        ("가/VV ㄹ까/EC", "말/VV ㄹ까/EC", True),
        ("걱정/NNG", "말/VV 어요/EF", True),
        ("먹/VV 고/EC", "말/VX 었/EP 다/EF", False),
        ("김밥/NNG 을/JKO", "말/VV 다/EF", False),
        ("", "잘/MAG 못하/VV 었/EP 다/EF", False),
        ("", "안/VV 는다/EF", False),
        ("가/VV 지/EC", "말/NNG 하/XSV 다/EF", False),
        ("", "좋/VA 잖아/EF", False),
    ],
)
def test_negation(previous, word, negated):
    assert is_negated(take_apart(tuple(read_morphemes(word))), read_morphemes(previous)) == negated


@pytest.mark.parametrize(
    ("word", "expected"),
    [
        ("이까짓/MM", "DET PronType=Dem"),
        ("뭔/MM", "DET PronType=Int"),
        ("온갖/MM", "DET PronType=Tot"),
        ("여느/MM", "DET PronType=Ind"),
        ("총/MM", "DET PronType=Tot"),
        ("자신/NP", "PRON PronType=Prs"),
        ("그놈/NP", "PRON PronType=Dem"),
    ],
)
def test_every_determiner_and_pronoun_has_a_prontype(word, expected):
    morphemes = tuple(read_morphemes(word))
    upos = find_upos(take_apart(morphemes))
    assert f"{upos} {find_feats(upos, morphemes)}" == expected


def test_a_parse_marks_negative_predicates_once_and_where_the_validator_lets_it(validation_errors):
    nlp = gumun.load("unified")
    sentences = nlp("날씨가 안좋다. 거기 가지 마세요. 결국 울고 말았다. 노래를 못한다. 나는 가지 않았다.").sentences
    for parsed in (sentences, nlp.annotate(sentences, clear=False)):
        marked = {word.form: word.misc.count("Polarity=Neg") for s in parsed for word in s.words if "Neg" in word.misc}
        assert marked == {"안좋다": 1, "마세요": 1, "못한다": 1, "않았다": 1}
    assert not validation_errors(sentences, level=4)


def test_json_and_tables_give_polarity_with_the_other_features():
    (sentence,) = gumun.load("unified")("날씨가 안좋다.").sentences
    features = "Mood=Ind|Polarity=Neg|VerbForm=Fin"
    assert sentence.words[1].features == features
    assert f'"feats": "{features}"' in format_record(sentence) and features in rows_of(sentence, "word")[1]
