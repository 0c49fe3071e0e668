import random

import pytest

import gumun
from gumun.treebank.sentence import Sentence, Word
from gumun.treebank.validity.checking import find_faults

LINES = [
    "사람들은 그 고양이를 ‘나비’라고 불렀다.",
    "이 가게는 국물이 맛이 진하고 가격도 양도 괜찮다.",
    "동생이 사과를 세 개를 혼자 먹었다.",
    "먹고 싶다 ㅋㅋ 진짜 가고 있다 ㅠㅠ 근데 👍를 눌렀다",
    "시장(이하 “관리자”라 한다)은 첫 번째 신청을, 결국, 받아들였다.",
    "?! ... ~ ( ) % ㅋㅋ",
    ".",
    "1. 가. ^^",
]
TOKENS = " ".join(LINES).replace("(", " ( ").replace(")", " ) ").replace(",", " ,").split()


@pytest.fixture(scope="module", params=["fast", "torch"])
def unified(request):
    return gumun.load("unified", engine=request.param, device="cpu")


def shuffled(seed, size):
    built = Sentence([Word(at, form) for at, form in enumerate(random.Random(seed).choices(TOKENS, k=size), 1)])
    built.set_comment("sent_id", str(seed))
    built.set_comment("text", built.text)
    return built


def test_prose_is_valid(unified, validation_errors):
    assert validation_errors(unified("\n\n".join(LINES)).to_conllu(), level=5) == ""


def test_tokens_in_any_order_and_number_are_valid(unified, validation_errors):
    parsed = list(unified.annotate([*(shuffled(seed, 1 + seed) for seed in range(30)), shuffled(30, 450)]))
    assert validation_errors(parsed, level=5) == "" and not any(map(find_faults, parsed))


def test_a_quoted_name_takes_the_copula(unified):
    (word,) = [word for word in unified(LINES[0]).sentences[0].words if word.form == "라고"]
    assert (word.upos, word.deprel, word.lemma, word.xpos) == ("AUX", "cop", "이", "VCP+EC")


def test_the_batch_changes_no_analysis():
    nlp, given = gumun.load("unified"), [shuffled(seed, 12) for seed in range(20)]
    alone = [parsed.words for one in given for parsed in nlp.annotate([one])]
    assert [parsed.words for parsed in nlp.annotate(given)] == alone


def test_a_replacement_character_is_written_as_a_box_with_a_note(validation_errors):
    written = gumun.load("unified")("깨진 글자는 \ufffd 로 보인다.").to_conllu()
    assert validation_errors(written, level=5) == "" and "\t□\t" in written and r"Typed=\uFFFD" in written


def test_an_auxiliary_from_a_dictionary_keeps_its_stem_as_lemma(written, validation_errors):
    nlp = gumun.load("unified", dictionary=written("싶다\t싶/VX+다/EF\n"))
    assert validation_errors(nlp("밥을 먹고 싶다.").to_conllu(), level=5) == ""
