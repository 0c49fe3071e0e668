import textwrap

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gumun.text import boundary_rules
from gumun.text.boundary_rules import RULES
from gumun.text.mark_tags import shape_of
from gumun.text.segmentation import JOINED, by_punctuation, find_sentences

PROSE = (
    "시는 내년부터 도서관의 문을 밤 열 시까지 열기로 했다. 퇴근한 뒤에는 책을 빌릴 곳이 없다는 민원이 많았기 때문이다. "
    "사서를 더 뽑는 데 드는 돈은 축제 예산을 줄여서 마련한다. 시민들은 대체로 반기는 분위기라고 담당자는 전했다."
)


def cut(text, finder=by_punctuation):
    return " ‖ ".join(" ".join(text[a:b] for a, b in spans) for spans in find_sentences([text], finder)[0])


def proposing(boundary):
    return lambda paragraphs: [np.where(gaps > 0, boundary, 0) for _, gaps in paragraphs]


@pytest.mark.parametrize("rule", RULES, ids=lambda rule: rule.name)
def test_each_rule_gives_its_example_and_is_needed_for_it(rule, monkeypatch):
    with_rule = cut(rule.example), cut(rule.example, proposing(0))
    assert with_rule[0] == rule.result
    monkeypatch.setattr(boundary_rules, "RULES", [other for other in RULES if other is not rule])
    assert (cut(rule.example), cut(rule.example, proposing(0))) != with_rule


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("그는 “돈이 없다”고 했다.", "그는 “ 돈이 없다 ” 고 했다 ."),
        ("기상청(KMA)은 확률(12.5%)을 냈다.", "기상청 ( KMA ) 은 확률 ( 12.5 % ) 을 냈다 ."),
        ("쌀，콩을 샀다．또 갔다。끝！", "쌀 ， 콩을 샀다 ． ‖ 또 갔다 。 ‖ 끝 ！"),
        ("시ㆍ도지사와 7ㆍ4 성명", "시 ㆍ 도지사와 7ㆍ4 성명"),
        ("경제\u119e사회\u119e환경 문제", "경제 \u119e 사회 \u119e 환경 문제"),
        ("\u1112\u119e\u11ab글과 \u1112\u119e다", "\u1112\u119e\u11ab글과 \u1112\u119e다"),
        ("기관(학교를 말한다. 이하 같다)은 쉰다.", "기관 ( 학교를 말한다 . 이하 같다 ) 은 쉰다 ."),
        ("“왔니? 앉아라.” 하고 웃었다.", "“ 왔니 ? 앉아라 . ” 하고 웃었다 ."),
        ("“왔니? 앉아라.” 등산은 끝났다.", "“ 왔니 ? ‖ 앉아라 . ” ‖ 등산은 끝났다 ."),
        ("“그가 ‘가자. 늦었다.’라고 했어.” 나는 놀랐다.", "“ 그가 ‘ 가자 . 늦었다 . ’ 라고 했어 . ” ‖ 나는 놀랐다 ."),
        ('"어디 가요" "집에 가요"', '" 어디 가요 " ‖ " 집에 가요 "'),
        ('그는 "간다. 비가 왔다. 나는 "싫다"고 했다.', '그는 " 간다 . ‖ 비가 왔다 . ‖ 나는 " 싫다 " 고 했다 .'),
        ("다 끝났다.(웃음) 이제 쉰다.", "다 끝났다 . ( 웃음 ) ‖ 이제 쉰다 ."),
        ("그랬다. ...그래서 갔다.", "그랬다 . ‖ ... 그래서 갔다 ."),
        ("아. 진짜 좋다.", "아 . ‖ 진짜 좋다 ."),
        ("사. 낸다.\n아. 받는다.", "사. 낸다 . ‖ 아. 받는다 ."),
        ("준비물\n- 연필\n- 지우개", "준비물 ‖ - 연필 ‖ - 지우개"),
        ("J. K. 롤링의 책 p. 12를 봐.", "J. K. 롤링의 책 p. 12를 봐 ."),
        ("값은 3.5. 다음은 4다.", "값은 3.5 . ‖ 다음은 4다 ."),
        ("C#과 #1, ㅇㅋ와 ㅎ받침", "C# 과 # 1 , ㅇㅋ와 ㅎ받침"),
        ("좋다. #여행 #바다\n#맛집 추천", "좋다 . #여행 #바다 ‖ #맛집 추천"),
        ("슬퍼ㅠ_ㅠ 힝 -_-;; 웃자 :)", "슬퍼 ㅠ_ㅠ 힝 -_-;; 웃자 :)"),
        ("오늘 뭐 해\n나는 집에 있어\n그럼 놀러 갈게", "오늘 뭐 해 ‖ 나는 집에 있어 ‖ 그럼 놀러 갈게"),
    ],
)
def test_by_rule_alone(text, expected):
    assert cut(text) == expected


@pytest.mark.parametrize("width", [20, 27, 40])
@pytest.mark.parametrize("anywhere", [False, True])
def test_wrapping_changes_no_sentence(width, anywhere):
    lines = [PROSE[at : at + width] for at in range(0, len(PROSE), width)] if anywhere else textwrap.wrap(PROSE, width)
    found = cut("도서관 소식\n" + "\n".join(lines))
    assert found.replace(" ", "") == "도서관소식‖" + cut(PROSE).replace(" ", "")


def test_a_model_that_ends_sentences_everywhere_cannot_part_what_belongs_together():
    assert cut("가. 그는 “네 갑니다” 라고 함 ㅋㅋ", proposing(2)) == "가. 그는 ‖ “ 네 갑니다 ” 라고 ‖ 함 ㅋㅋ"


def test_a_bracket_that_ends_in_a_verb_does_not_end_the_sentence_around_it():
    assert cut("법(이하 같다) 제3조", proposing(2)) == "법 ( 이하 같다 ) 제3조"


def test_no_rule_cuts_a_joined_term():
    def finder(paragraphs):
        return [np.array([JOINED] * 3 + [0] * 2)]

    assert cut("가! 나다라", finder) == "가! 나다라"
    assert len(find_sentences(["가! 나다라"], finder)[0][0]) == 1


PIECES = [*"가다요.?\"'“”()[]#@^ㅋ1A,-&;<>  \n", "\n\n", "라고", "&quot;", "<b>", "😀"]
texts = st.lists(st.sampled_from(PIECES), max_size=20).map("".join)


@given(st.lists(texts, max_size=4))
def test_tokens_spell_the_text_whatever_stands_beside_it(batch):
    found = find_sentences(batch)
    assert found == [find_sentences([text])[0] for text in batch]
    for text, sentences in zip(batch, found, strict=True):
        assert "".join(text[a:b] for spans in sentences for a, b in spans) == "".join(text.split())


@pytest.mark.parametrize(
    ("forms", "upos", "tags"),
    [
        ("“ 「 （ 【", "PUNCT", ("sl", "SS")),
        ("， ㆍ \u119e", "PUNCT", ("sp", "SP")),
        ("． ?!", "PUNCT", ("sf", "SF")),
        ("ㅠㅠ ^^ ㅋ 😀 ♡ #한강 @kim_01 ㎡ <br>", "SYM", ("su", "SW")),
        ("2021. 가. ①", "NUM", ("nnc", "SN")),
    ],
)
def test_shapes_have_tags_in_each_set(forms, upos, tags):
    kaist, sejong = {"sl", "sr", "sp", "sf", "su", "nnc"}, {"SS", "SP", "SF", "SW", "SN"}
    for shape in map(shape_of, forms.split()):
        assert (shape.upos, shape.tag(kaist), shape.tag(sejong)) == (upos, *tags)


@pytest.mark.parametrize("word", ["사과", "3.5", "S&P", "e-mail", "ㅇㅋ", "漢字", "a@example.org", "1,200원", "C++"])
def test_a_word_has_no_shape(word):
    assert shape_of(word) is None
