import pytest

import gumun
from gumun.errors import InputError
from gumun.pipeline import Pipeline


def analyses(nlp, text):
    return {word.form: "+".join(map(str, word.morphemes)) for word in nlp(text).sentences[0].words}


def test_terms_are_split_and_tagged_as_the_user_says(tmp_path):
    (tmp_path / "terms.tsv").write_text("# names\n달려가\nAT&T\tnq\n구문분석기\t구문/ncn+분석기/ncn\n", "cp949")
    nlp = gumun.load(dictionary=tmp_path / "terms.tsv")
    found = analyses(nlp, "달려가가 AT&T에서 구문분석기를 만들었다.")
    assert found["달려가가"] == "달려가/nq+가/jcs"
    assert found["AT&T에서"] == "AT&T/nq+에서/jca"
    assert found["구문분석기를"] == "구문/ncn+분석기/ncn+를/jco"


def test_a_term_knows_its_span(nlp, tmp_path):
    (tmp_path / "terms.tsv").write_text("구문분석기\t구문/ncn+분석기/ncn\n", "utf-8")
    text = "새 구문분석기를 샀다."
    word = Pipeline(nlp.system, tmp_path / "terms.tsv")(text).sentences[0].words[1]
    assert [text[morpheme.start : morpheme.end] for morpheme in word.morphemes] == ["구문", "분석기", "를"]


def test_a_longer_word_is_left_alone(nlp, tmp_path):
    (tmp_path / "terms.tsv").write_text("학\n", "utf-8")
    assert analyses(Pipeline(nlp.system, tmp_path / "terms.tsv"), "학교에 갔다.")["학교에"] == "학교/ncn+에/jca"


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("서울\tNNP", "has no tag 'NNP'"),
        ("뉴욕 타임스\tnq", "without spaces"),
        ("말\tnq", "already has another analysis"),
    ],
)
def test_a_mistake_gets_its_line(nlp, tmp_path, line, cause):
    (tmp_path / "terms.tsv").write_text(f"말\tncn\n{line}\n", "utf-8")
    with pytest.raises(InputError, match=rf"terms\.tsv:2: .*{cause}"):
        Pipeline(nlp.system, tmp_path / "terms.tsv")
