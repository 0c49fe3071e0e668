import json
import multiprocessing
import os
import re
import shutil
from pathlib import Path

import pytest

from gumun.bulk import writing
from gumun.files.finding import list_files
from gumun.treebank.conllu import parse_conllu

RELEASED = Path(__file__).with_name("released")
GOLD = "# sent_id = a\n1\t비가\t_\t_\t_\tFoo=Bar\t2\tnsubj\t2:nsubj\t_\n2\t온다\t_\t_\t_\t_\t0\troot\t0:root\t_\n\n"


def records(output):
    return [json.loads(line) for line in output.splitlines()]


def test_each_row_is_a_document_that_keeps_its_fields(parse, write, validation_errors):
    write("a.csv", 'id,text\nx,"비가 온다. <b>눈</b>도 온다."\ny,\nz,춥다.\n')
    found = records(parse("a.csv", "--format", "jsonl")[0])
    assert [(r["sent_id"], r["row"], r["fields"], r["text"]) for r in found] == [
        ("1", 1, {"id": "x"}, "비가 온다."), ("2", 1, {"id": "x"}, "눈도 온다."), ("3", 3, {"id": "z"}, "춥다."),
    ]  # fmt: skip
    assert [(m["start"], m["end"]) for m in found[1]["words"][0]["morphemes"]] == [(10, 11), (15, 16)]
    output, _ = parse("a.csv")
    sentences = list(parse_conllu(output.splitlines()))
    assert [(s.comments[0] == "# newdoc", s.get_comment("row")) for s in sentences] == [(1, "1"), (0, "1"), (1, "3")]
    assert not validation_errors(output)


def test_a_cell_can_be_one_sentence(parse, write):
    write("a.jsonl", '{"글": "비가 온다.\\n춥다.", "반": "\\ud83d"}\n{"글": "\\u200b"}\n{"글": "덥다"}')
    found = records(parse("a.jsonl", "--input", "lines", "--column", "글", "--format", "jsonl")[0])
    assert [(r["row"], r["text"], r["words"][0]["start"]) for r in found] == [
        (1, "비가 온다. 춥다.", 0),
        (3, "덥다", 0),
    ]
    assert found[0]["fields"] == {"반": "\ud83d"}


@pytest.mark.parametrize(
    ("name", "piece", "options"),
    [
        ("a.txt", "아내가 산 가방을 보았다. ", ()),
        ("a.txt", "아내가 산 가방을 보았다.\n\n\n", ("--input", "lines")),
        ("a.md", "- 아내가 [산](a.html) **가방을** 보았다.\n", ()),
    ],
)
def test_batches_cut_no_sentence_and_offsets_point_into_the_file(parse, write, name, piece, options):
    text = piece * 60
    found = records(parse(write(name, text), "--format", "jsonl", *options)[0])
    assert [(r["sent_id"], r["text"]) for r in found] == [(str(n), "아내가 산 가방을 보았다.") for n in range(1, 61)]
    words = [word for record in found for word in record["words"]]
    assert all(text[word["start"] : word["end"]] == word["form"] for word in words)
    assert [record["words"][0]["start"] // len(piece) for record in found] == list(range(60))
    assert all(text[m["start"] : m["end"]] == m["form"] for word in words[2::5] for m in word["morphemes"])


def test_gold_columns_are_cleared_unless_they_are_asked_for(parse, write):
    write("a.conllu", GOLD * 80)
    kept, said = parse("a.conllu", "--no-clear")
    assert kept.count("2:nsubj") == kept.count("# sent_id = a\n") == 80 and not said
    cleared, said = parse("a.conllu", "--model", "kaist")
    assert "Foo=Bar" not in cleared and "2:nsubj" not in cleared and not said


def test_processes_give_the_output_and_notices_of_one(parse, write):
    write("a.csv", "id,text\n" + "".join(f"{n},{n}명이 왔다. 비가 온다.\n" for n in range(40)))
    write("b.txt", "비가 온다. " * 70 + "a" * 150)
    write("c.conllu", GOLD)
    one, many = (parse("a.csv", "b.txt", "c.conllu", "--format", "jsonl", "--jobs", jobs) for jobs in (1, 2))
    assert many[0] == one[0] and {record["source"] for record in records(one[0])} == {"a.csv", "b.txt", "c.conllu"}
    assert many[1].count("Words longer than the limit") == 1


def test_a_process_that_is_killed_is_named_and_leaves_the_old_output(parse, write, after_batch):
    write("a.txt", "비가 온다.\n\n" * 3000)
    write("out.conllu", GOLD)
    others = set(multiprocessing.active_children())

    def kill_the_pool():
        for process in set(multiprocessing.active_children()) - others:
            process.kill()

    after_batch(2, kill_the_pool)
    assert "a worker process was killed" in parse("a.txt", "--jobs", 2, "-o", "out.conllu", fails=True)[1]
    assert sorted(path.name for path in Path().iterdir()) == ["a.txt", "out.conllu"]
    assert Path("out.conllu").read_text("utf-8") == GOLD


def test_a_rerun_parses_only_what_is_not_whole(parse, write):
    for name in ("a.txt", "a.md", "deep/b.txt", "c.txt", "d.txt"):
        write(f"in/{name}", "비가 온다.")
    write("in/empty.txt", "")
    parse("in", "-o", "out/")
    outputs = {path.relative_to("out").as_posix(): path for path in Path("out").rglob("*.conllu")}
    whole = parse("in/a.txt")[0]
    assert {name: path.read_text("utf-8") for name, path in outputs.items()} == {
        f"{name}.conllu": whole for name in ("a.txt", "a.md", "deep/b.txt", "c.txt", "d.txt")
    } | {"empty.txt.conllu": ""}
    outputs["c.txt.conllu"].unlink()
    stamp = Path("in/d.txt").stat()
    os.utime(write("in/d.txt", "눈이 온다."), ns=(stamp.st_atime_ns, stamp.st_mtime_ns))
    write("out/deep/.gone.txt.conllu.0123abcd.tmp", "half")
    os.utime(outputs["a.md.conllu"], (1, 1))
    assert "4 of 6 outputs are whole" in parse("in", "-o", "out")[1]
    assert outputs["c.txt.conllu"].read_text("utf-8") == whole
    assert "눈이" in outputs["d.txt.conllu"].read_text("utf-8") and outputs["a.md.conllu"].stat().st_mtime == 1
    assert not list(Path("out").rglob(".*.tmp"))
    assert "whole" not in parse("in", "-o", "out", "--input", "lines")[1]


def test_a_corrected_or_foreign_output_stays_and_keeps_no_other_from_its_own(parse, write):
    write("in/a.txt", "비가 온다.")
    parse("in", "-o", "out/")
    corrected = Path("out/a.txt.conllu").read_text("utf-8").replace("nsubj", "csubj")
    for name, text in {
        "out/a.txt.conllu": corrected,
        "out/b.txt.conllu": GOLD,
        "in/b.txt": "비",
        "in/c.txt": "눈",
    }.items():
        write(name, text)
    _, said = parse("in", "-o", "out/", "--input", "lines", fails=True)
    assert "a.txt.conllu has changed since gumun wrote it" in said and "b.txt.conllu is not gumun's" in said
    assert [Path(f"out/{name}.txt.conllu").read_text("utf-8") for name in "ab"] == [corrected, GOLD]
    assert "눈" in Path("out/c.txt.conllu").read_text("utf-8")


def test_a_folder_of_outputs_of_an_earlier_release_is_completed(parse):
    shutil.copytree(RELEASED, Path(), dirs_exist_ok=True)
    for moment, name in enumerate(("a.txt.conllu", "b.txt.conllu", "c.txt.conllu", ".gumun-parsed.jsonl"), 1):
        os.utime(f"out/{name}", (moment, moment))
    corrected = Path("out/b.txt.conllu").read_text("utf-8").replace("nsubj", "csubj")
    Path("out/b.txt.conllu").write_text(corrected, "utf-8")
    assert "b.txt.conllu may have changed" in parse("in", "-o", "out/", "--model", "gsd", fails=True)[1]
    assert Path("out/b.txt.conllu").read_text("utf-8") == corrected
    assert "NNG" in Path("out/c.txt.conllu").read_text("utf-8")
    # The one before the corrected file is in doubt too, until the old model gives it again.
    assert "1 of 3 files got no new output" in parse("in", "-o", "out/", "--model", "kaist", fails=True)[1]


def test_a_late_correction_in_such_a_folder_stays_although_a_later_run_added_to_it(parse):
    shutil.copytree(RELEASED, Path(), dirs_exist_ok=True)
    corrected = Path("out/b.txt.conllu").read_text("utf-8").replace("nsubj", "csubj")
    Path("out/b.txt.conllu").write_text(corrected, "utf-8")
    for name, moment in {
        "a.txt.conllu": 1,
        "b.txt.conllu": 900,
        "c.txt.conllu": 901,
        ".gumun-parsed.jsonl": 901,
    }.items():
        os.utime(f"out/{name}", (moment, moment))
    parse("in", "-o", "out/", fails=True)
    assert Path("out/b.txt.conllu").read_text("utf-8") == corrected


@pytest.mark.parametrize("attributes", [True, False], ids=["with extended attributes", "without"])
def test_a_parse_beside_the_users_files_is_left_out_until_it_is_corrected(parse, write, monkeypatch, attributes):
    if not attributes:
        monkeypatch.delattr(os, "setxattr", raising=False)
    write("trees/gold.conllu", GOLD)
    parse(write("news.txt", "비가 온다."), "-o", "trees/news.conllu")
    parse("news.txt", "-o", "trees/")
    assert list_files(["trees"], (".conllu",)) == [Path("trees/gold.conllu")]
    write("trees/news.conllu", GOLD)
    assert list_files(["trees"], (".conllu",)) == [Path("trees/gold.conllu"), Path("trees/news.conllu")]


def test_a_bad_file_gets_no_output_and_keeps_no_other_from_its_own(parse, write):
    write("in/a.csv", "id,text\n" + "1,비가 온다\n" * 3 + "2,춥고, 덥다\n")
    write("in/b.conllu", GOLD + "1\t비\n")
    write("in/c.txt", "비가 온다.")
    _, said = parse("in", "-o", "in/out/", fails=True)
    assert "a.csv:5: the row has 3 cells" in said and "b.conllu:5:" in said and "2 of 3 files" in said
    assert [path.name for path in Path("in/out").glob("[!.]*")] == ["c.txt.conllu"]
    assert "1 of 3 outputs are whole" in parse("in", "-o", "in/out/", fails=True)[1]


def test_a_folder_stands_for_all_its_text_but_what_is_hidden_or_gumuns(parse, write):
    write("in/a.txt", "비가 온다.")
    write("in/b.md", "읽어 보세요.")
    write("in/.ipynb_checkpoints/a-checkpoint.txt", "비가 온다.")
    write("in/c.png", "")
    first, said = parse("in")
    assert first.count("# text") == 2 and "(1 .png)" in said
    for output in ("in/parsed/", "in/all.conllu", "in/all.jsonl", "in/all.conllu"):
        parse("in", "-o", output)
    assert parse("in")[0] == Path("in/all.conllu").read_text("utf-8") == first
    assert parse("in/parsed")[0].count("# text") == 2
    write("in/all.conllu", GOLD)
    assert "is an input too" in parse("in", "-o", "in/all.conllu", fails=True)[1]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("--device", "cuda:0"), "choose the engine torch"),
        (("--jobs", 2, "--scheduler", "tcp://127.0.0.1:0"), "--jobs is for this machine"),
        (("--no-clear", "--input", "text"), "--no-clear is for CoNLL-U"),
        (("--column", "text", "--input", "html"), "is for tables"),
        (("-o", "a.txt"), "is an input too"),
        (("--model", "gsd", "--model", "kaist"), "do not fit together in an ensemble"),
        (("--engine", "fast", "--engine", "torch"), "--engine can be given only once"),
        (("--clear", "--no-clear"), "--clear or --no-clear can be given only once"),
        (("-", "-o", "out/"), "standard input has no name"),
    ],
)
def test_settings_that_cannot_hold_are_refused(parse, write, arguments, cause):
    assert cause in parse(write("a.txt", "비가 온다."), *arguments, fails=True)[1]


def test_long_work_shows_its_progress(parse, write, monkeypatch):
    monkeypatch.setattr(writing, "PROGRESS_SECONDS", 0)
    assert re.fullmatch(r"1 sentence in \d+ s, 100% read\n", parse(write("a.txt", "비가 온다."))[1])


def test_a_row_too_long_for_a_batch_stays_one_row(parse, write):
    write("a.jsonl", json.dumps({"text": "비가 <i>온다</i>. " * 80}))
    output, _ = parse("a.jsonl")
    assert output.count("# newdoc") == 1 and output.count("# text = 비가 온다.\n# row = 1\n") == 80
