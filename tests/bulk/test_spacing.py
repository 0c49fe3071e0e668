"""A text can be rebuilt from its CoNLL-U, and so can the fields of a row."""

import json
import re
import unicodedata
from pathlib import Path

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import gumun
from gumun.bulk import batches
from gumun.inputs.passages import Passage, Record
from gumun.inputs.reading import Contents
from gumun.treebank.conllu import parse_conllu
from gumun.treebank.sentence import Word

PIECES = [
    "비가", "온다", "온다.", "춥다.", "?", "(", "ㅋㅋ", "👨‍👩‍👧", "_", "|", "\\s", "\uf90a", "e\u0301", "=", "\u0338",
    "\u1112\u1161\u11ab", "\u11ab", "한\u1100\u1173\u11af", " ", " ", "  ", "\t", "\n", "\n\n", " \n \n ", "\u00a0",
    "\u3000", "\u2000", "\u200b", "\u200d", "\ufe0f", "\U000e0001", "\x00", "\x1b", "\x85", "\u2028", "\u2029",
]  # fmt: skip
ESCAPES = {"s": " ", "t": "\t", "r": "\r", "n": "\n", "p": "|", "\\": "\\"}
with_fixtures = settings(max_examples=40, suppress_health_check=[HealthCheck.function_scoped_fixture])


def texts(*more):
    return st.lists(st.sampled_from([*PIECES, *more]), max_size=40).map("".join)


def unescaped(note):
    return re.sub(r"\\(u.{4}|U.{8}|.)", lambda found: ESCAPES.get(found[1]) or chr(int(found[1][1:], 16)), note)


def read(conllu):
    return list(parse_conllu(conllu.split("\n")))


def rebuilt(conllu):
    """The text of each document."""
    documents = []
    for sentence in read(conllu):
        if "# newdoc" in sentence.comments or not documents:
            documents.append([])
        documents[-1] += sentence.words
    return ["".join(as_typed(word, word is words[-1]) for word in words) for words in documents]


def as_typed(word, last):
    before, typed, after = map(word.get_misc, ("SpacesBefore", "Typed", "SpacesAfter"))
    form = unicodedata.normalize("NFD", word.form) if typed == "NFD" else unescaped(typed or "") or word.form
    gap = " " * (word.space_after and not last) if after is None else unescaped(after)
    return unescaped(before or "") + form + gap


@pytest.fixture(scope="module")
def nlp():
    return gumun.load()


@pytest.fixture
def tiny_batches(parse, monkeypatch):
    monkeypatch.setattr(batches, "BATCH", 40)
    monkeypatch.setattr(batches, "_PROBE", 20)


@given(text=texts("\r\n", "\r", "\ufeff", "\ud83d"))
def test_a_document_gives_its_text_again(nlp, validation_errors, text):
    conllu = nlp(text).to_conllu()
    assert rebuilt(conllu) == [text] * bool(conllu)
    assert not conllu or not validation_errors(conllu)


@with_fixtures
@given(text=texts(" " * 90, "\n" * 50), kind=st.sampled_from(["text", "lines", "tokens"]))
def test_the_command_does_too_wherever_the_batches_are_cut(parse, tiny_batches, validation_errors, text, kind):
    text = "\n".join([text, "끝이다.", text]) + "\n" * (kind != "text")
    Path("a.txt").write_bytes(text.replace("\0", "\x01").encode("utf-8-sig"))
    conllu, _ = parse("a.txt", "--input", kind)
    assert rebuilt(conllu) == [text.replace("\0", "\x01")]
    assert not validation_errors(conllu)


values = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats(allow_nan=False, allow_infinity=False) | texts("\ud83d"),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(texts(), inner, max_size=3),
    max_leaves=4,
)
fields = st.dictionaries(texts() | st.sampled_from(["text", "sent_id", "row", "newpar", "a = b"]), values, max_size=3)


@with_fixtures
@given(rows=st.lists(st.tuples(texts().map("{0}비{0}".format), fields), min_size=1, max_size=3))
def test_each_row_comes_back_with_its_fields(parse, write, tiny_batches, validation_errors, rows):
    write("a.jsonl", "".join(json.dumps({"글": text, **own}) + "\n" for text, own in rows))
    conllu, _ = parse("a.jsonl", "--column", "글", "--input", "text")
    assert rebuilt(conllu) == [text for text, _ in rows] and not validation_errors(conllu)
    assert conllu.splitlines() == conllu.split("\n")[:-1]
    for sentence in read(conllu):
        assert json.loads(sentence.get_comment("fields") or "{}") == rows[int(sentence.get_comment("row")) - 1][1]
    again = parse(write("a.conllu", conllu), "--format", "jsonl")[0].split("\n")[:-1]
    assert all(record["fields"] == rows[record["row"] - 1][1] for record in map(json.loads, again))


def test_the_notes_are_those_of_ud(nlp):
    sentences = read(nlp(" 비가  온다.춥다.\n\n덥다.\u00a0눈이 온다.").to_conllu())
    assert ["# newpar" in sentence.comments for sentence in sentences] == [True, False, True, False]
    assert [[re.sub(r"\|?ArcProb=.{5}\|?", "", word.misc) for word in s.words] for s in sentences] == [
        [r"SpacesAfter=\s\s|SpacesBefore=\s", "SpaceAfter=No", "SpaceAfter=No"],
        ["SpaceAfter=No", r"SpacesAfter=\n\n"],
        ["SpaceAfter=No", r"SpacesAfter=\u00A0"],
        ["", "SpaceAfter=No", ""],
    ]


def test_what_a_program_takes_out_of_a_document_stays_out(nlp):
    document = nlp("비가 온다. 눈이 많이 온다. 춥다. 덥다.")
    del document.sentences[0]
    document.sentences[0].words[1].form = "조금"
    document.sentences[1].words = [Word(1, "시원하다")]
    conllu = document.to_conllu()
    assert "Spaces" not in conllu and "Typed" not in conllu and len(read(conllu)) == 3


def test_batches_and_processes_change_no_note_and_parsing_again_keeps_them(parse, write, nlp):
    text = "  비가\t온다.춥다.\n \n\n\u3000눈이 \uf90a처럼 온다.\n\n" * 40
    conllu, _ = parse(write("a.txt", text))
    assert conllu == nlp(text).to_conllu() == parse("a.txt", "--jobs", 2)[0]
    again, _ = parse(write("a.conllu", conllu))
    assert rebuilt(again) == [text] and [s.comments for s in read(again)] == [s.comments for s in read(conllu)]


def test_files_that_share_an_output_are_documents(parse, write, validation_errors):
    conllu, _ = parse(write("a.txt", "비가 온다."), write("b.txt", "춥다. "), write("c.csv", "id,text\n1,덥다.\n"))
    assert rebuilt(conllu) == ["비가 온다.", "춥다. ", "덥다."] and not validation_errors(conllu)


def test_a_paragraph_is_no_document_but_a_message_is(parse, write, monkeypatch, validation_errors):
    def parse_records(passages, *options):
        monkeypatch.setattr(batches, "read_file", lambda *_: Contents(texts=[[passage] for passage in passages]))
        return parse(write("a.txt", ""), *options)[0]

    paragraphs = [Passage("비가 온다. 춥다.", 0, Record({"page": 2, "paragraph": n}, {})) for n in (7, 8)]
    conllu = parse_records(paragraphs)
    assert rebuilt(conllu) == ["비가 온다. 춥다.\n\n비가 온다. 춥다."] and not validation_errors(conllu)
    assert [s.comments[0] for s in read(conllu)] == ["# newpar", "# sent_id = 2", "# newpar", "# sent_id = 4"]
    messages = [Passage("비가  와", 40 * n, Record({"row": n}, {"speaker": "지수"})) for n in (1, 2)]
    assert rebuilt(parse_records(messages)) == ["비가  와"] * 2
    rows = json.loads(parse_records(messages, "--format", "json"))
    assert [(row["speaker"], row["start"]) for row in rows] == [("지수", start) for start in (40, 44, 80, 84)]


def test_the_sentence_before_a_bad_row_is_written(parse, write):
    write("a.jsonl", '{"text": "비가 온다."}\n{"text": "춥다.", "deep": ' + "[" * 300 + "]" * 300 + "}")
    conllu, said = parse("a.jsonl", fails=True)
    assert rebuilt(conllu) == ["비가 온다."] and "a.jsonl: row 2 is nested over 200 levels deep" in said
