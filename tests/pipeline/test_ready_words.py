"""Words and sentence ends that only a well-taught model gets right, in each scheme of the ready model."""

from functools import cache

import numpy as np
import pytest

import gumun
from gumun.conversion.unified import SCHEME
from gumun.system import load_system
from gumun.system.names import READY_FOLDER, READY_MODELS

load = cache(gumun.load)
each_scheme = pytest.mark.parametrize("scheme", READY_MODELS)


def word_in(scheme, text, form):
    (word,) = [word for sentence in load(scheme)(text).sentences for word in sentence.words if word.form == form]
    return word


@each_scheme
@pytest.mark.parametrize(
    ("text", "form", "stem"),
    [
        ("전화를 걸어요.", "걸어요", "걸"),
        ("공원에서 천천히 걸어요.", "걸어요", "걷"),
        ("행인에게 길을 물었다.", "물었다", "묻"),
        ("매주 복권을 산다.", "산다", "사"),
        ("물을 부었다.", "부었다", "붓"),
        ("하늘이 파래요.", "파래요", "파랗"),
        ("축제를 연다.", "연다", "열"),
        ("이제 가도 돼요.", "돼요", "되"),
        ("어제 친구를 만낫습니다.", "만낫습니다", "만나"),
        ("진짜 웃겼어욬ㅋㅋㅋ", "웃겼어욬", "웃기"),
    ],
)
def test_a_predicate_has_a_stem_that_exists(scheme, text, form, stem, request):
    if (scheme, form) == ("gsd", "파래요"):
        request.applymarker(pytest.mark.xfail(strict=True, reason="these weights read it as 파+래요"))
    word = word_in(scheme, text, form)
    assert word.morphemes[0].form == stem
    assert word.upos in ("VERB", "ADJ", "AUX")


@each_scheme
@pytest.mark.parametrize(
    ("text", "form", "stem"),
    [
        ("거래처에 전화를 세 번 걸었어요.", "걸었어요", "걸"),
        ("주차 위반으로 벌금을 물었다.", "물었다", "물"),
        ("아파트에 산다.", "산다", "살"),
        ("아내가 산 가방을 친구에게 보여 주었다.", "산", "사"),
    ],
)
def test_its_nouns_tell_one_verb_from_another(scheme, text, form, stem):
    assert word_in(scheme, text, form).morphemes[0].form == stem


@each_scheme
@pytest.mark.parametrize("text", ["나는 학생이다.", "저는 학생입니다."])
def test_a_pronoun_with_its_particle_is_no_verb(scheme, text):
    word = word_in(scheme, text, text[:2])
    assert (word.lemma, word.upos) == (f"{text[0]}+는", "PRON")
    assert word.xpos == ("npp+jxt" if scheme == "kaist" else "NP+JX")


@each_scheme
@pytest.mark.parametrize("form", ["네", "아뇨"])
def test_an_answer_is_an_interjection(scheme, form):
    assert word_in(scheme, '"네, 맞아요." "아뇨, 그건 제 거예요."', form).xpos in ("ii", "IC")


@each_scheme
@pytest.mark.parametrize(
    "sentences",
    [["비가 올까 봐 우산을 챙겼다."], ["배송 진짜 빠르네요", "근데 포장이 좀 아쉬웠어요"]],
)
def test_sentences_end_where_no_mark_says_so(scheme, sentences):
    assert [sentence.text for sentence in load(scheme)(" ".join(sentences)).sentences] == sentences


def test_the_unified_scheme_has_the_upos_of_the_stem_and_features(gumun, validation_errors):
    output = gumun("parse", "--model", SCHEME, stdin="나는 학교에서 밥을 먹고 싶었다.").stdout
    rows = [line.split("\t") for line in output.splitlines() if line[:1].isdigit()]
    assert [(row[3], row[6], row[7]) for row in rows[:5]] == [
        ("PRON", "4", "nsubj"),
        ("NOUN", "4", "obl"),
        ("NOUN", "4", "obj"),
        ("VERB", "0", "root"),
        ("AUX", "4", "aux"),
    ]
    assert rows[2][5] == "Case=Acc" and "Tense=Past" in rows[4][5]
    assert not validation_errors(output, level=5)


def test_the_default_is_the_unified_scheme_whatever_the_working_folder_holds(tmp_path, monkeypatch):
    (tmp_path / SCHEME).mkdir()
    monkeypatch.chdir(tmp_path)
    for file in READY_FOLDER.iterdir():
        (tmp_path / SCHEME / file.name).symlink_to(file)
    (word, *_) = gumun.load()("친구에게 주었다.").sentences[0].words
    assert (word.upos, word.xpos) == ("NOUN", "NNG+JKB")
    assert "ncn" in load_system(f"./{SCHEME}").tags


@each_scheme
def test_arc_scores_are_for_head_final_trees(scheme):
    assert np.argmax(load(scheme).arc_scores(["사과와", "배를", "샀다"])[1:], axis=1).tolist() == [2, 3, 0]
