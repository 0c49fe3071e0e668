import csv
import gzip
import io
import json
import os
import sys
from functools import partial
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from gumun.bulk.tables import parquet, spool, workbook
from gumun.classical.constituency.subtrees.systems import TreebankParser
from gumun.corpora.corpus import Corpus
from gumun.system import Run
from gumun.treebank.formats.table_rows import columns_of, rows_of
from gumun.treebank.morphemes import Morpheme
from gumun.treebank.phrase import Empty, Phrase, Token
from gumun.treebank.sentence import Sentence, Word

FORMATS = ("csv", "tsv", "xlsx", "parquet", "json")
REVIEWS = "id,text\n007,비가 온다. 춥다.\nb,\nc,가방을 샀다.\n"
WORD_COLUMNS = ["sent_id", *columns_of("word")]
with_fixtures = settings(max_examples=25, suppress_health_check=[HealthCheck.function_scoped_fixture])


def read(name):
    """The header and the rows."""
    match Path(name).suffix:
        case ".csv" | ".tsv" as suffix:
            with Path(name).open(encoding="utf-8-sig", newline="") as stream:
                return list(csv.reader(stream, delimiter="," if suffix == ".csv" else "\t"))
        case ".xlsx":
            return pd.read_excel(name, header=None, dtype=object, na_filter=False, engine="calamine").values.tolist()
        case ".parquet":
            table = pq.read_table(name)
            return [table.column_names, *(list(row.values()) for row in table.to_pylist())]
    rows = json.loads(Path(name).read_bytes())
    return [list(rows[0]), *(list(row.values()) for row in rows)]


def columns(name):
    return {title: cells for title, *cells in zip(*read(name), strict=True)}


@pytest.fixture
def records(write):
    return lambda *rows: write("in.jsonl", "".join(json.dumps({"글": "비"} | row) + "\n" for row in rows))


@pytest.mark.parametrize("layout", FORMATS)
def test_pandas_reads_a_row_for_each_word_beside_the_users_columns(parse, write, layout):
    parse(write("a.csv", REVIEWS), "-o", name := f"x.{layout}")
    read_excel = partial(pd.read_excel, engine="calamine")
    reader = {"csv": pd.read_csv, "tsv": pd.read_table, "xlsx": read_excel, "json": pd.read_json}.get(layout)
    table = reader(name, dtype={"id": str}) if reader else pd.read_parquet(name)
    assert list(table) == ["row", "id", *WORD_COLUMNS]
    assert table.iloc[0].drop(["probability", "entity"]).tolist() == [
        1, "007", 1, 1, "비가", "비+가", "NOUN", "NNG+JKS", "Case=Nom", 2, "온다", "nsubj", 0, 2,
    ]  # fmt: skip
    assert table[["row", "sent_id"]].to_numpy().tolist() == [[1, 1]] * 3 + [[1, 2]] * 2 + [[3, 3]] * 3
    assert table.probability.between(0.5, 1).all() and table.head_form.isna().sum() == 3


def test_a_row_can_be_a_morpheme_or_a_sentence(parse, write):
    write("a.txt", "춥다.\n가방을 샀다.")
    units = ("morpheme", "sentence")
    morphemes, sentences = (json.loads(parse("a.txt", "--format", "json", "--rows", unit)[0]) for unit in units)
    assert [list(row.values()) for row in morphemes[5:7]] == [
        [2, 2, "샀다", 1, "사", "VV", 8, 9, None], [2, 2, "샀다", 2, "었", "EP", 8, 9, None],
    ]  # fmt: skip
    assert sentences[1] == {
        "sent_id": 2, "text": "가방을 샀다.", "tokens": "가방을 샀다 .",
        "morphemes": "가방/NNG 을/JKO 사/VV 었/EP 다/EF ./SF", "start": 4, "end": 11, "entities": None,
    }  # fmt: skip


def test_a_phrase_tree_is_in_the_rows_and_a_word_without_morphemes_keeps_its_own():
    rain, comes = Token([Morpheme("비", "ncn"), Morpheme("가", "jcs")]), Token([], "온다")
    tree = Phrase("S", [Phrase("NP", [rain], ("SBJ",)), Phrase("VP", [Phrase("NP", [Empty("*pro*")]), comes])])
    sentence = Sentence([Word(1, "비가", "비+가", xpos="ncn+jcs"), Word(2, "온다")], tree=tree)
    assert rows_of(sentence, "word", phrases=True)[1] == (2, "온다", *[None] * 11, "S VP")
    assert [(row[3], row[4], row[-1]) for row in rows_of(sentence, "morpheme", phrases=True)] == [
        ("비", "ncn", "S NP-SBJ"), ("가", "jcs", "S NP-SBJ"), ("온다", None, "S VP"),
    ]  # fmt: skip
    assert rows_of(sentence, "sentence", phrases=True)[0][-1].startswith("(S (NP-SBJ 비/ncn+가/jcs)")


@pytest.mark.parametrize("layout", FORMATS)
def test_the_users_columns_keep_their_names_however_late_they_come(parse, write, records, layout):
    late = dict.fromkeys(("id", "text", "form", "gumun_form", "row", "source"), "mine")
    sources = (write("a.txt", "눈"), records(*[{}] * 30, late))
    parse(*sources, "-o", name := f"x.{layout}")
    found = columns(name)
    assert list(found)[:9] == ["gumun_source", "gumun_row", *late, "sent_id"]
    assert all(found[title][-1] == "mine" and not any(found[title][:-1]) for title in late)
    assert found["gumun_gumun_form"] == ["눈"] + ["비"] * 31 and found["gumun_source"][:2] == list(sources)


@pytest.mark.parametrize("layout", FORMATS)
def test_an_empty_input_gives_an_empty_table(parse, write, layout):
    parse(write("a.txt", ""), "-o", name := f"x.{layout}")
    assert json.loads(Path(name).read_bytes()) == [] if layout == "json" else read(name) == [WORD_COLUMNS]


@pytest.mark.parametrize("layout", FORMATS)
def test_a_folder_and_standard_output_get_the_same_bytes(parse, write, monkeypatch, layout):
    parse(write("a.csv", REVIEWS), "-o", f"x.{layout}")
    parse("a.csv", "-o", "out/", "--format", layout)
    assert "1 of 1 outputs are whole" in parse("a.csv", "-o", "out/", "--format", layout)[1]
    assert Path(f"out/a.csv.{layout}").read_bytes() == Path(f"x.{layout}").read_bytes()
    assert "whole" not in parse("a.csv", "-o", "out/", "--format", layout, "--rows", "sentence")[1]
    reading, writing = os.pipe()
    with os.fdopen(writing, "w") as pipe, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", pipe)
        parse("a.csv", "--format", layout)
    with os.fdopen(reading, "rb") as pipe:
        assert pipe.read() == Path(f"x.{layout}").read_bytes()


def test_processes_and_compression_change_no_row(parse, write):
    write("a.csv", "id,text\n" + "".join(f"{n},{n}명이 왔다.\n" for n in range(60)))
    parse("a.csv", "--jobs", 2, "-o", "x.csv.gz")
    assert gzip.decompress(Path("x.csv.gz").read_bytes()).decode() == parse("a.csv", "--format", "csv")[0]


def test_conllu_gives_its_ids_and_the_fields_that_it_kept(parse, write):
    conllu = parse(write("a.csv", REVIEWS))[0].replace("# sent_id = 1\n", "# sent_id = 01\n")
    parse(write("a.conllu", conllu), write("b.txt", "눈"), "-o", "x.parquet", "--rows", "sentence")
    found = columns("x.parquet")
    assert (found["sent_id"], found["row"]) == (["01", "2", "3", "4"], [1, 1, 3, None])
    assert found["id"] == ["007", "007", "c", None]


@pytest.mark.parametrize("layout", ["csv", "tsv"])
def test_only_what_a_spreadsheet_would_compute_gets_an_apostrophe(parse, records, layout):
    plain = ["-", "+", "=", "@", "-5", "+1.5e-3", "007", "a=1", "'비'", "a\rb", 'a"\n\t,']
    formulas = ["=1+1", "+A1", "-5+1", "@kim", "-_-", "\t=1", "'=1", "'-5"]
    source = records(*({"=a": cell} for cell in [*plain, *formulas, -5, [1]]))
    parse(source, "--column", "글", "-o", name := f"x.{layout}")
    assert Path(name).read_bytes().startswith(b"\xef\xbb\xbfrow")
    assert columns(name)["'=a"] == [*plain, *(f"'{cell}" for cell in formulas), "-5", "[1]"]


def test_a_workbook_keeps_text_as_text_and_numbers_as_numbers(parse, records):
    texts = ["=1+1", "{=1}", "#N/A", "007", " a\x0b\x01\r\n", "_x0041_", "<r>a</r>", "https://a.b", "😀" * 16_383]
    others = [-5, 0.5, True, 10**16 + 1, {"a": [1]}]
    parse(records(*({"=a": cell} for cell in texts + others)), "--column", "글", "-o", "x.xlsx")
    assert columns("x.xlsx")["=a"] == [*texts, -5, 0.5, True, "10000000000000001", '{"a": [1]}']


@pytest.mark.parametrize(
    ("values", "kind", "expected"),
    [
        ([None, 1, 2**60], pa.int64(), None),
        ([1, 0.5], pa.float64(), None),
        ([None], pa.string(), None),
        ([[], [1], None], pa.list_(pa.int64()), None),
        ([{"a": 1}, {"b": ["x"]}], pa.struct({"a": pa.int64(), "b": pa.list_(pa.string())}),
         [{"a": 1, "b": None}, {"a": None, "b": ["x"]}]),
        ([1, "007", True, [1]], pa.string(), ["1", "007", "true", "[1]"]),
        ([2**60 + 1, 0.5], pa.string(), [str(2**60 + 1), "0.5"]),
        ([2**70], pa.string(), [str(2**70)]),
        ([{}], pa.string(), ["{}"]),
    ],
)  # fmt: skip
def test_a_parquet_column_has_the_type_that_holds_all_its_values(parse, records, monkeypatch, values, kind, expected):
    monkeypatch.setattr(parquet, "_GROUP", 1)
    parse(records(*({"a": value} for value in values)), "-o", "x.parquet")
    column = pq.read_table("x.parquet")["a"]
    assert (column.type, column.to_pylist()) == (kind, expected or values)


json_values = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats(allow_nan=False, allow_infinity=False) | st.text(max_size=3),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.sampled_from(["a", "b", ""]), inner, max_size=2),
    max_leaves=5,
)


def holds(cell, value):
    if isinstance(cell, str) and not isinstance(value, str):
        return json.loads(cell) == value
    if isinstance(value, dict):
        return value.keys() <= cell.keys() and all(holds(cell[key], value.get(key)) for key in cell)
    return len(cell) == len(value) and all(map(holds, cell, value)) if isinstance(value, list) else cell == value


@with_fixtures
@given(values=st.lists(json_values, min_size=1, max_size=4))
def test_any_values_survive_in_json_and_parquet(parse, records, values):
    for name in ("x.json", "x.parquet"):
        parse(records(*({"a": value} for value in values)), "--column", "글", "-o", name)
    assert columns("x.json")["a"] == values
    assert all(holds(*pair) for pair in zip(columns("x.parquet")["a"], values, strict=True))


@pytest.mark.parametrize(
    ("layout", "row", "cause"),
    [
        ("xlsx", {"a": "😀" * 16_384}, "row 2: the cell that starts with '😀"),
        ("xlsx", {"a" * 32_768: 1}, "longer than Excel's 32,767 characters"),
        ("xlsx", {"글": "비가 온다. " * 20}, "row 2: here the table grows past the 50 rows"),
        ("xlsx", dict.fromkeys(map(str, range(30)), 1), "row 2: the table would have over 40 columns"),
        ("xlsx", {"a": "\ud83d"}, "row 2: the column 'a' has half of a character"),
        ("csv", {"\ud83d": 1}, "half of a character"),
        ("parquet", {"a": [{"b": "\ud83d"}]}, "half of a character"),
    ],
)
def test_what_a_format_cannot_hold_ends_the_parsing_and_replaces_nothing(
    parse, write, records, monkeypatch, after_batch, layout, row, cause
):
    monkeypatch.setattr(workbook, "MAX_ROWS", 50)
    monkeypatch.setattr(spool, "MAX_COLUMNS", 40)
    after_batch(3, lambda: pytest.fail("the parsing went on"))
    said = parse(records({}, row, *[{}] * 100), "--column", "글", "-o", write(f"x.{layout}", "old"), fails=True)[1]
    assert "in.jsonl: row 2" in said and cause in said
    assert sorted(path.name for path in Path().iterdir()) == ["in.jsonl", f"x.{layout}"]
    assert Path(f"x.{layout}").read_text() == "old"


def test_json_holds_half_of_a_character(parse, records):
    parse(records({"a": "\ud83d"}), "-o", "x.json")
    assert columns("x.json")["a"] == ["\ud83d"]


def test_json_lines_can_still_go_into_a_json_file(parse, write):
    parse(write("a.txt", "비가 온다."), "--format", "jsonl", "-o", "x.json")
    assert json.loads(Path("x.json").read_bytes())["text"] == "비가 온다."


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("--rows", "word"), "--rows is for a table"),
        (("--rows", "sentence", "-o", "x.jsonl"), "not for jsonl"),
        (("--format", "json", "-o", "x.jsonl"), "cannot be written as .jsonl"),
        (("-o", "x.parquet.gz"), "it is compressed already"),
    ],
)
def test_options_that_give_no_table_are_refused(parse, write, arguments, cause):
    assert cause in parse(write("a.txt", "비가 온다."), *arguments, fails=True)[1]


def test_a_terminal_gets_no_binary_format(parse, write, monkeypatch):
    class Terminal(io.BytesIO):
        def isatty(self):
            return True

    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(screen := Terminal()))
    assert "no output for a terminal" in parse(write("a.txt", "비"), "--format", "xlsx", fails=True)[1]
    assert not screen.getvalue()


def test_a_missing_library_is_named_before_the_parsing(parse, write, monkeypatch, after_batch):
    monkeypatch.delitem(sys.modules, parquet.__name__)
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    after_batch(0, lambda: pytest.fail("the parsing began"))
    assert "the extra 'files'" in parse(write("a.txt", "비"), "-o", "out/", "--format", "parquet", fails=True)[1]
    assert not Path("out").exists()


def test_a_phrase_model_fills_a_table_and_notes_the_spacing(parse, write, bracketed):
    tree = "(S (NP 정부/NNC+이/PCA) (VP (NP 금리/NNC+을/PCA) 내리/VV+었/EPF+다/EFN) ./SFN)"
    system = TreebankParser()
    corpus = Corpus("toy", {"train": lambda: [bracketed(tree)] * 2})
    system.fit(corpus, Run(Path("run"), 1, lambda *sides: {}, lambda point: None))
    system.save(model := Path("model").resolve())
    arguments = (write("a.txt", "정부가  금리를 내렸다."), "--model", model, "--format")
    words = json.loads(parse(*arguments, "json")[0])
    assert [(row["phrases"], row["start"]) for row in words] == [
        ("S NP", 0),
        ("S VP NP", 5),
        ("S VP", 9),
        ("S", 12),
    ]
    assert json.loads(parse(*arguments, "json", "--rows", "sentence")[0])[0]["phrase_tree"] == tree
    assert "SpacesAfter=\\s\\s\n2\t" in parse(*arguments, "conllu")[0]
