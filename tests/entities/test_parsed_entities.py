"""Entities in what a user gets: documents, files, tables and spaCy."""

import csv
import io
import json
import pickle
import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

import gumun as package
from gumun.pipeline import windows
from gumun.treebank.conllu import parse_conllu
from gumun.treebank.document import format_record
from gumun.treebank.formats.table_rows import columns_of, rows_of

NAMES = {"조바이든": "PS", "서울": "LC", "한": "LC", "미": "LC", "KBS": "OG", "러시아": "LC", "푸른바다": "OG"}
TEXT = "비가 온다. 조 바이든은 서울에서 한미 회담을 열었다."
FOUND = [("조 바이든", "PS", 7, 12), ("서울", "LC", 14, 16), ("한", "LC", 19, 20), ("미", "LC", 20, 21)]


@pytest.fixture(scope="module")
def nlp(knowing):
    return knowing(NAMES)


def test_a_document_and_its_sentences_have_entities(nlp):
    doc = nlp(TEXT)
    assert (doc.entities, [sentence.entities for sentence in doc.sentences]) == (FOUND, [[], FOUND])
    assert all(sentence.unread_rows for sentence in doc.sentences)
    assert [one.entities for one in nlp.pipe(["서울", "", TEXT])] == [[("서울", "LC", 0, 2)], [], FOUND]


def test_a_model_without_the_head_finds_none(knowing):
    doc = knowing({})(TEXT)
    assert (doc.entities, json.loads(format_record(doc.sentences[1]))["entities"]) == ([], [])


def test_conllu_notes_only_the_words_in_entities(nlp, validation_errors):
    conllu = nlp(TEXT).to_conllu()
    words = [word for sentence in parse_conllu(conllu.splitlines(), "<test>") for word in sentence.words]
    assert {word.form: item for word in words if (item := word.get_misc("NER"))} == {
        "조": "B-PS", "바이든은": "I-PS:0-3", "서울에서": "B-LC:0-2", "한미": "B-LC:0-1,B-LC:1-2",
    }  # fmt: skip
    assert validation_errors(conllu, level=5) == ""


@pytest.mark.parametrize(
    ("before", "name", "after"),
    [
        ("어제 ", unicodedata.normalize("NFD", "조 바이든"), unicodedata.normalize("NFD", "은 웃었다.")),
        ("어제 ", "조 \t 바이든", "은 웃었다."),
        ("어제 ", "서\u200b울", "에 갔다."),
        ("가. ", "ＫＢＳ", "가 왔다 ㅋㅋ"),
        ("👍를 “", "서울", "”에서 눌렀다."),
    ],
)
def test_an_entity_is_as_it_was_typed(nlp, before, name, after):
    doc = nlp(before + name + after)
    for one in (doc, pickle.loads(pickle.dumps(doc)), doc.sentences[0].copy()):
        assert [(e.text, e.start, e.end) for e in one.entities] == [(name, len(before), len(before + name))]


def test_an_aside_is_no_part_of_a_name(nlp):
    (sentence,) = nlp.parse_lines(["조 ㅋㅋ 바이든은 웃었다"])
    assert [word.get_misc("NER") for word in sentence.words] == ["B-PS", None, "B-PS:0-3", None]


@given(
    st.lists(st.sampled_from([*NAMES, "조 ", "바이든", "에서", " ", "\n", ".", "\u200b", "한", "👍", "ＫＢＳ", "ㅋㅋ"]))
)
def test_offsets_hold_in_any_text(nlp, pieces):
    doc = nlp("".join(pieces))
    assert all(entity.text and doc.text[entity.start : entity.end] == entity.text for entity in doc.entities)


def test_a_long_text_keeps_its_offsets(nlp, monkeypatch):
    monkeypatch.setattr(windows, "WINDOW", 5000)
    doc = nlp("조  바이든은 서울에 왔다. " * 400)
    assert (
        [doc.text[e.start : e.end] for e in doc.entities]
        == [e.text for e in doc.entities]
        == ["조  바이든", "서울"] * 400
    )


def test_given_tokens_get_entities_in_their_text(nlp):
    lines = nlp.parse_lines(["비", "조 바이든 은 " + "가" * 150 + "서울에"], tokenized=True)
    assert [one.entities for one in lines] == [[], [("조 바이든", "PS", 2, 7), ("서울", "LC", 160, 162)]]


@pytest.mark.parametrize(
    ("names", "clear", "found"),
    [(NAMES, True, ["서울"]), (NAMES, False, ["서울"]), ({}, True, []), ({}, False, ["비"])],
)
def test_entities_of_the_input_give_way_like_its_other_columns(knowing, names, clear, found):
    rows = ["1\t서울에\t_\t_\t_\t_\t_\t_\t_\t_", "2\t비가\t_\t_\t_\t_\t_\t_\t_\tNER=B-PS:0-1"]
    (sentence,) = knowing(names).annotate(parse_conllu(rows, "<test>"), clear=clear)
    assert [entity.text for entity in sentence.entities] == found


def test_a_term_is_judged_as_it_was_typed_and_a_name_is_not_cut(knowing, tmp_path):
    (tmp_path / "terms.tsv").write_text("구름배\tNNP\n푸른 바다 수산\tNNP\n바이든\tNNP\n", "utf-8")
    doc = knowing(NAMES, dictionary=tmp_path / "terms.tsv")("조 바이든은 구름배를 푸른 바다\t수산에 보냈다.")
    assert doc.entities == [("조 바이든", "PS", 0, 5), ("푸른 바다\t수산", "OG", 12, 20)]
    assert [(word.head, word.deprel) for word in doc.sentences[0].words][1] == (1, "flat")


def test_json_and_tables_have_them(nlp):
    (sentence,) = nlp("조 바이든은 서울에 왔다").sentences
    assert json.loads(format_record(sentence))["entities"][1] == {"text": "서울", "label": "LC", "start": 7, "end": 9}
    assert list(columns_of("entity")) == ["word_id", "entity", "label", "start", "end"]
    assert rows_of(sentence, "entity") == [(1, "조 바이든", "PS", 0, 5), (3, "서울", "LC", 7, 9)]
    assert [row[-1] for row in rows_of(sentence, "word")] == ["B-PS", "I-PS:0-3", "B-LC:0-2", None]
    assert [row[-1] for row in rows_of(sentence, "morpheme")][:5] == ["B-PS", "I-PS", None, "B-LC", None]
    assert rows_of(sentence, "sentence")[0][-1] == "조 바이든/PS; 서울/LC"


def test_a_trained_model_gives_offsets_in_the_file(gumun, tiny_run, tmp_path):
    page = "<p>오늘은 비가 온다.</p><p><b>조</b> 바이든은 <i>뉴욕</i>에서 친구를 만났다.</p>"
    (tmp_path / "a.html").write_text(page, "utf-8")
    done = gumun("parse", "a.html", "--model", tiny_run.folder, "--rows", "entity", "--format", "csv", cwd=tmp_path)
    rows = csv.DictReader(io.StringIO(done.stdout.lstrip("\ufeff")))
    assert [(row["entity"], row["label"], page[int(row["start"]) : int(row["end"])]) for row in rows] == [
        ("조 바이든", "PS", "조</b> 바이든"),
        ("뉴욕", "LC", "뉴욕"),
    ]


def test_a_pickled_pipeline_finds_them(tiny_run):
    nlp = pickle.loads(pickle.dumps(package.load(tiny_run.folder)))
    assert nlp("김민수의 책을 읽었다.").entities == [("김민수", "PS", 0, 3)]


@pytest.mark.slow  # spaCy takes long to import
@pytest.mark.parametrize(
    ("cut", "ents"), [(True, ["조 바이든", "서울", "한", "미"]), (False, ["조 바이든은", "서울에서", "한미"])]
)
def test_spacy_has_them_as_ents(nlp, cut, ents):
    from gumun import spacy_pipeline

    spacy_nlp = spacy_pipeline.load(cut_names=cut)
    spacy_nlp.get_pipe("gumun").pipeline = nlp
    doc = spacy_nlp(TEXT)
    assert (doc.text, [span.text for span in doc.ents], doc.ents[0].label_) == (TEXT, ents, "PS")
    if cut:
        pieces = [(t.text, t.lemma_, t.pos_, t.tag_, t.dep_, t.head.text) for t in doc.char_span(14, 18)]
        assert pieces == [
            ("서울", "서울", "PROPN", "NNP", "obl", "열었다"),
            ("에서", "에서", "ADP", "JKB", "case", "서울"),
        ]
