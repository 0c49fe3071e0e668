"""A batch stays in columns until its words are read, and nobody can tell."""

import copy
import dataclasses
import json
import pickle

import pytest

from gumun.korean.features import fill_columns
from gumun.neural.predictor.decoders.morpheme_search import learn_stems
from gumun.pipeline import windows
from gumun.treebank.conllu import format_conllu
from gumun.treebank.document import format_record
from gumun.treebank.morphemes import Morpheme
from gumun.treebank.running_text import move_offsets
from gumun.treebank.sentence import Word

TEXT = '철수와 영희가 "C++\\책"을 읽고 있다ㅋㅋ 1. 값은 3.5%다.[2] 좋아요👍 #독서'


def read(document):
    for sentence in document.sentences:
        assert sentence.words
    return document


def written(document):
    return document.to_conllu(), list(map(format_record, document.sentences))


def test_writing_makes_no_word_and_gives_what_the_words_would(nlp):
    unread, done = nlp(TEXT), read(nlp(TEXT))
    for sentence in (*unread.sentences, *done.sentences):
        move_offsets(sentence, 7)
    assert written(unread) == written(done)
    assert all(sentence.unread_rows for sentence in unread.sentences)
    assert unread == done


def test_json_is_what_the_json_module_writes(nlp):
    for sentence in nlp(TEXT).sentences:
        line = format_record(sentence, {"row": 1})
        assert line == json.dumps(json.loads(line), ensure_ascii=False)
        for record, word in zip(json.loads(format_record(sentence))["words"], sentence.words, strict=True):
            assert record.pop("morphemes") == [morpheme._asdict() for morpheme in word.morphemes]
            assert record == {name: getattr(word, name) for name in record}


def test_the_result_does_not_depend_on_how_many_batches_are_decoded_together(nlp, monkeypatch):
    text = "\n".join([TEXT, "비가 온다.", "아내가 산 가방을 친구에게 보여 주었다."] * 90)
    together = written(nlp(text))
    monkeypatch.setattr(nlp.system.model.engine, "batches_together", 2)
    assert written(nlp(text)) == together


def test_changes_show_in_the_output_and_stay_in_their_sentence(nlp):
    first, second, third = nlp("비가 온다. 비가 온다. 비가 온다.").sentences
    first.words[0].upos = "X"
    second.words = [Word(1, "눈")]
    assert "\tX\t" in format_conllu(first) and first.words is first.words
    assert format_conllu(second).endswith("\n1\t눈" + "\t_" * 8 + "\n\n")
    assert [word.upos for word in third.words] == ["NOUN", "VERB", "PUNCT"]


@pytest.mark.parametrize(
    "duplicate", [copy.copy, copy.deepcopy, dataclasses.replace, lambda s: pickle.loads(pickle.dumps(s))]
)
def test_an_unread_sentence_can_be_copied(nlp, duplicate):
    sentence, expected = (nlp(TEXT).sentences[0] for _ in range(2))
    twin = duplicate(sentence)
    assert twin == expected and [w.morphemes for w in twin.words] == [w.morphemes for w in expected.words]


def test_a_pickle_holds_one_sentence_and_not_its_batch(nlp):
    alone, among_many = (nlp("비가 온다. " * count).sentences[0] for count in (1, 200))
    assert len(pickle.dumps(among_many)) < 1.2 * len(pickle.dumps(alone))


def test_cached_features_are_those_that_the_rule_gives_each_word(gsd, monkeypatch):
    text = (
        "학생들이 우리 학교의 책을 읽고 있었다. 저는 두 권을 안 샀습니다. 누가 도와 주세요. 그것이 사용되겠다고 했다."
    )
    monkeypatch.setattr(gsd.system.model, "habits", gsd.system.model.habits._replace(stem_lemmas=False))
    expected = [word for sentence in gsd(text).sentences for word in sentence.words]
    for word in expected:
        fill_columns(word)
    monkeypatch.setattr(gsd.system.model, "habits", gsd.system.model.habits._replace(word_rule="unified"))
    sentences = gsd(text).sentences
    assert json.loads(format_record(sentences[0]))["words"][0]["feats"] == "Case=Nom|Number=Plur"
    assert [(w.lemma, w.feats, w.get_misc("OrigLemma")) for sentence in sentences for w in sentence.words] == [
        (w.lemma, w.feats, w.get_misc("OrigLemma")) for w in expected
    ]


def test_a_stream_knows_that_its_window_starts_inside_a_wrapped_paragraph(nlp, monkeypatch):
    lines = [
        "비가 오는 날에는 집에서 쉰다. 책을 읽거나",
        "영화를 보며 하루를 조용하게 보낸다. 가끔",
        "창밖을 내다보기도 하고 차도 마신다. 그리고",
    ]
    text = "\n".join(lines * 110) + " 잔다."
    whole = nlp(text).to_conllu()
    monkeypatch.setattr(windows, "WINDOW", 3000)
    assert nlp(text).to_conllu() == whole


@pytest.mark.parametrize("text", ["그는 “집”에 갔다．", "쌀，콩【특가】", "--비가 왔다…", "봄ㆍ여름이 좋다~~"])
def test_no_mark_is_tagged_as_a_word(nlp, gsd, text):
    for model in (nlp, gsd):
        for word in model(text).sentences[0].words:
            is_mark = not word.form.isalnum() or word.form == "ㆍ"
            assert (word.upos == "PUNCT", word.deprel == "punct", word.xpos[0] in "sS") == (is_mark,) * 3


@pytest.mark.parametrize("arae_a", "ㆍ\u119e")
def test_arae_a_between_words_is_analysed_as_the_middle_dot(nlp, arae_a):
    def analysis(dot):
        (sentence,) = nlp(f"경제{dot}사회{dot}환경 문제를 다룬다.").sentences
        assert [word.form for word in sentence.words[:4]] == ["경제", dot, "사회", dot]
        return [(word.upos, word.xpos, word.head, word.deprel) for word in sentence.words]

    assert analysis(arae_a) == analysis("·")


def test_asides_hang_from_the_root_and_change_no_other_arc(nlp, gsd):
    for model in (nlp, gsd):
        plain, decorated = model.parse_lines(["아이가 책을 읽었다.", "가. 아이가 책을 읽었다.[3] ㅋㅋ #독서"])
        marker, *words, opening, number, closing, laugh, hashtag = decorated.words
        assert [(w.xpos, w.head and w.head - 1, w.deprel) for w in words] == [
            (w.xpos, w.head, w.deprel) for w in plain.words
        ]
        assert [(w.upos, w.head, w.deprel) for w in (marker, laugh, hashtag)] == [
            (upos, 4, "discourse") for upos in ("NUM", "SYM", "SYM")
        ]
        assert (opening.head, number.head, closing.head) == (number.id, 4, number.id)


def test_a_stem_that_exists_is_preferred(nlp):
    assert [s.words[1].morphemes[0].form for s in nlp("물을 부었다. 축제를 연다.").sentences] == ["붓", "열"]


def test_a_rare_stem_of_a_large_text_is_taken_for_a_slip():
    counts = {Morpheme("붓", "VV"): 5, Morpheme("부", "VV"): 2, Morpheme("부", "NNG"): 90}
    assert (learn_stems(counts, 50_000), learn_stems(counts, 3_000_000)) == (["부", "붓"], ["붓"])
