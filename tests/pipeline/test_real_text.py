"""Text as people really write it."""

import json
import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gumun.pipeline import windows
from gumun.text.segmentation import MAX_SENTENCE_WORDS, MAX_WORD_LETTERS
from gumun.treebank.conllu import format_conllu, parse_conllu
from gumun.treebank.sentence import find_tree_fault

EMOJI = ["👨‍👩‍👧‍👦", "👍🏽", "🇰🇷", "❤️", "☀️", "©️", "1️⃣"]
PIECES = [
    *EMOJI, "아내가", "산", "보여", "주었다", ".", "?", "ㅋㅋㅋ", "똠뷁", "漢字", "\uf90a", "Seoul", "e\u0301",
    "+", "C++", "#", "_", "|", "3.14", "https://example.org/a.b", "a@example.org",
    " ", " ", "\t", "\n", "\r\n", "\n\n", "\u00a0", "\u3000", "\u200b", "\u200d", "\ufeff", "\x00", "\x1b", "\u2028",
    "\u1112\u1161\u11ab", "\u11ab", "\u0301",
]  # fmt: skip
texts = st.lists(st.sampled_from(PIECES) | st.characters(), max_size=25).map("".join)


def visible(text):
    decomposed = unicodedata.normalize("NFD", text)
    hidden = ("Cc", "Cf", "Cs", "Zs", "Zl", "Zp")
    return sorted(
        c for c in decomposed if unicodedata.category(c) not in hidden and "VARIATION" not in unicodedata.name(c, "")
    )


def check(text, sentences):
    words = [word for sentence in sentences for word in sentence.words]
    assert visible("".join(word.form for word in words)) == visible(text)
    end = 0
    for word in words:
        assert end <= word.start < word.end
        end = word.end
        assert unicodedata.normalize("NFC", text[word.start : word.end]) == word.form
        assert all(word.start <= morpheme.start < morpheme.end <= word.end for morpheme in word.morphemes)
        assert len(word.morphemes) == len(word.xpos.split("+"))
    assert not any(find_tree_fault(sentence.words) for sentence in sentences)
    conllu = "".join(map(format_conllu, sentences))
    assert [word.form for sentence in parse_conllu(conllu.split("\n")) for word in sentence.words] == [
        w.form for w in words
    ]


def decisions(sentences):
    return [[(w.form, w.lemma, w.xpos, w.upos, w.head, w.deprel) for w in sentence.words] for sentence in sentences]


@given(text=texts)
def test_any_text_gives_valid_trees_and_true_offsets(nlp, validation_errors, text):
    document = nlp(text)
    check(text, document.sentences)
    assert not document.sentences or not validation_errors(document.to_conllu())


@given(text=texts, tokenized=st.booleans())
def test_so_does_any_text_read_by_lines(nlp, text, tokenized):
    check(text, list(nlp.parse_lines(text.split("\n"), tokenized=tokenized)))


@given(text=texts)
def test_decomposed_text_parses_like_composed(nlp, text):
    composed, decomposed = (nlp(unicodedata.normalize(form, text)) for form in ("NFC", "NFD"))
    assert list(map(format_conllu, decomposed.sentences)) == list(map(format_conllu, composed.sentences))


@given(batch=st.lists(texts, max_size=4))
def test_a_result_does_not_depend_on_the_batch(nlp, batch):
    assert [decisions(document.sentences) for document in nlp.pipe(batch)] == [
        decisions(nlp(t).sentences) for t in batch
    ]


@pytest.mark.parametrize("text", ["", " ", "\t\n\u3000\u200b\x00"])
def test_nothing_visible_gives_no_sentence(nlp, text):
    assert nlp(text).sentences == []


@pytest.mark.parametrize(
    "whole",
    [
        *EMOJI,
        "https://example.org/a.b?c=1",
        "www.example.org",
        "kim.a@example.co.kr",
        "홍길동@예시.kr",
        "https://예시.한국/2024-서울-여행/a",
        "https://example.org/배_(과일)",
        "https://example.org/q?x[0]=1",
        "example.me/5abc",
        "https://example.org/" + "%EA%B0%80" * 150,
    ],
)
def test_an_emoji_or_address_is_one_word_and_one_morpheme(nlp, whole):
    (sentence,) = nlp(f"그는 {whole}를 보냈다.").sentences
    assert [morpheme.form for morpheme in sentence.words[1].morphemes] == [sentence.words[1].form] == [whole]


@pytest.mark.parametrize("dotted", ["3.14", "2024.3.15.", "2024. 3. 15.", "3. 15.", "1,234.5"])
def test_the_dots_of_numbers_and_dates_end_no_sentence(nlp, gsd, dotted):
    for model in (nlp, gsd):
        assert len(model(f"회의는 {dotted} 오전에 열렸다.").sentences) == 1


@pytest.mark.parametrize("text", ["사과 " * 2000, "a" * 100_000], ids=["2000 words", "no space"])
def test_long_input_is_split_with_a_notice(nlp, caplog, text):
    sentences = nlp(text).sentences
    check(text, sentences)
    assert max(len(sentence.words) for sentence in sentences) <= MAX_SENTENCE_WORDS
    assert max(len(word.form) for sentence in sentences for word in sentence.words) <= MAX_WORD_LETTERS
    assert "limit" in caplog.text


def test_given_tokens_stay_one_sentence_however_long(nlp):
    line = "가" * 500 + " 사과" * 450
    (sentence,) = nlp.parse_lines([line], tokenized=True)
    check(line, [sentence])
    assert len(sentence.words) == 451


@pytest.mark.parametrize("threads", [1, 3])
def test_a_stream_gives_sentences_before_it_ends_and_cuts_none(nlp, monkeypatch, threads):
    monkeypatch.setattr(nlp, "threads", threads)
    monkeypatch.setattr(windows, "WINDOW", 5000)
    text = "아내가 산 가방을 친구에게 보여 주었다. " * 1000
    chunks = (text[start : start + 777] for start in range(0, len(text), 777))
    stream = nlp.stream(chunks)
    first = next(stream)
    assert chunks.gi_frame is not None
    sentences = [first, *stream]
    check(text, sentences)
    assert decisions(sentences) == decisions([first]) * 1000


def test_a_closing_quotation_mark_starts_no_sentence(nlp, gsd):
    for model in (nlp, gsd):
        sentences = model('그는 "안녕하세요. 반갑습니다."라고 말했다.').sentences
        assert sentences[-1].text.endswith('반갑습니다."라고 말했다.')


def test_a_particle_after_a_closing_mark_is_a_token_of_its_own(nlp, gsd):
    for model in (nlp, gsd):
        (sentence,) = model('삼성(주)은 「토지」를 "사랑"이라고 했다.').sentences
        assert " ".join(word.form for word in sentence.words) == '삼성 ( 주 ) 은 「 토지 」 를 " 사랑 " 이라고 했다 .'


def test_the_suffix_of_the_output_names_its_format(gumun, tmp_path):
    gumun("parse", "-o", tmp_path / "out.jsonl", stdin="비가 온다.")
    assert json.loads((tmp_path / "out.jsonl").read_text("utf-8"))["text"] == "비가 온다."
