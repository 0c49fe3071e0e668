import gzip
import io
import json
import os
import pty
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from gumun.errors import GumunError
from gumun.files.finding import list_files
from gumun.files.formats import choose_format
from gumun.files.own_folder import OwnFolder
from gumun.files.writing import open_output
from gumun.system import load_system
from gumun.text.lines import read_lines
from gumun.treebank.conllu import read_conllu, write_conllu

GUMUN = [sys.executable, "-m", "gumun"]
TREE = "1\t{}\t_\tNOUN\t_\t_\t0\t{}\t_\t_\n\n"
RELEASED_MODEL = Path(__file__).parents[1] / "neural" / "released" / "model"


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("a.conllu").write_text(TREE.format("비", "root"), "utf-8")


def write(path, text="new"):
    with open_output(path) as stream:
        stream.write(text)


def test_a_file_keeps_its_mode_from_the_first_byte_and_a_link_stays_a_link():
    Path("secret").touch(0o600)
    Path("link").symlink_to("secret")
    with open_output("link") as stream:
        stream.write("new")
        assert [file.stat().st_mode & 0o777 for file in Path().glob(".*.tmp")] == [0o600]
    assert (Path("link").is_symlink(), Path("secret").read_text(), Path("secret").stat().st_mode & 0o777) == (
        True, "new", 0o600,
    )  # fmt: skip


@pytest.mark.parametrize("output", ["/dev/stdout", "/dev/fd/1", "link"])
def test_standard_output_by_its_name_adds_to_a_log(output):
    Path("log").write_text("earlier\n")
    Path("link").symlink_to("/dev/stdout")
    with Path("log").open("a") as log:
        subprocess.run([*GUMUN, "score", "a.conllu", "a.conllu", "-o", output], stdout=log, check=True)
    assert Path("log").read_text().startswith("earlier\nTokens")


@pytest.mark.parametrize("arguments", [("-o", "a.conllu"), ()], ids=["named", "appended to"])
def test_the_file_behind_standard_input_is_an_input(arguments):
    before = Path("a.conllu").read_bytes()
    with Path("a.conllu").open() as given, Path("log" if arguments else "a.conllu").open("a") as out:
        command = [*GUMUN, "convert", "--from", "ud", *arguments]
        done = subprocess.run(command, stdin=given, stdout=out, stderr=subprocess.PIPE, text=True, check=False)
    assert "is standard input too" in done.stderr and Path("a.conllu").read_bytes() == before


def test_a_program_cannot_stream_a_file_onto_itself():
    with pytest.raises(GumunError, match="is an input too"):
        write_conllu(read_conllu("a.conllu"), "a.conllu")


def test_scratch_of_a_killed_writer_goes_and_that_of_a_live_one_stays():
    Path(".out.0123abcd.tmp").write_text("half")
    Path(".other.0123abcd.tmp").write_text("half")
    with open_output("out") as first:
        first.write("first")
        write("out", "second")
    assert Path("out").read_text() == "first"
    assert [file.name for file in Path().glob(".*")] == [".other.0123abcd.tmp"]


def test_a_command_that_is_told_to_end_leaves_no_scratch():
    with subprocess.Popen([*GUMUN, "convert", "--from", "ud", "-o", "out"], stdin=subprocess.PIPE) as process:
        while process.poll() is None and not list(Path().glob(".*.tmp")):
            time.sleep(0.02)
        process.send_signal(signal.SIGTERM)
        assert process.wait() == 128 + signal.SIGTERM
    assert os.listdir() == ["a.conllu"]  # noqa: PTH208


@pytest.mark.parametrize("packing", [".gz", ".bz2", ".xz"])
def test_a_packed_suffix_packs(packing):
    write(f"a.txt{packing}", "비\n" * 100)
    assert Path(f"a.txt{packing}").stat().st_size < 100 and list(read_lines(f"a.txt{packing}")) == ["비"] * 100


def test_a_suffix_gets_its_format(gumun):
    gumun("parse", "-o", "x.jsonl.gz", stdin="비가 온다.")
    assert json.loads(gzip.decompress(Path("x.jsonl.gz").read_bytes()))["text"] == "비가 온다."
    gumun("score", "a.conllu", "a.conllu", "-o", "x.JSON")
    assert json.loads(Path("x.JSON").read_text())["LAS"] == 100


@pytest.mark.parametrize(
    ("output", "asked", "chosen"),
    [("x", None, "conllu"), ("x.txt", None, "conllu"), ("x.txt", "jsonl", "jsonl"), ("x.json", "jsonl", "jsonl")],
)
def test_a_suffix_that_promises_nothing_else_takes_the_format(output, asked, chosen):
    assert choose_format(output, ["conllu", "jsonl"], "conllu", asked) == chosen


@pytest.mark.parametrize(("output", "asked"), [("x.json", None), ("x.tex", None), ("x.conllu", "jsonl")])
def test_a_suffix_that_promises_another_format_is_refused(output, asked):
    with pytest.raises(GumunError, match=r"cannot be written as .*\.jsonl"):
        choose_format(output, ["conllu", "jsonl"], "conllu", asked)


def test_saving_replaces_only_an_unchanged_model_and_keeps_all_else():
    system = load_system(RELEASED_MODEL, "cpu")
    system.save(Path())
    Path("model.safetensors").chmod(0o600)
    system.save(Path())
    assert Path("a.conllu").exists() and Path("model.safetensors").stat().st_mode & 0o777 == 0o600
    assert load_system(".", "cpu").tags == system.tags
    Path("config.json").write_text(edited := Path("config.json").read_text() + "\n")
    with pytest.raises(GumunError, match=r"config\.json has changed since gumun wrote it"):
        system.save(Path())
    assert Path("config.json").read_text() == edited
    Path("theirs").mkdir()
    Path("theirs/model.safetensors").write_text("mine")
    with pytest.raises(GumunError, match=r"model\.safetensors is not gumun's"):
        system.save(Path("theirs"))
    assert {file.name: file.read_text() for file in Path("theirs").glob("[!.]*")} == {"model.safetensors": "mine"}


def test_a_ledger_cannot_name_a_file_outside_its_folder():
    with OwnFolder(Path("out")).open("../note") as stream:
        stream.write("mine")
    assert OwnFolder(Path("out")).results() == []


def test_one_process_writes_to_a_folder_at_a_time():
    with OwnFolder(Path("out")).locked(), pytest.raises(GumunError, match="another process is writing to out"):
        OwnFolder(Path("out")).locked().__enter__()


def test_a_folder_does_not_stand_for_the_file_that_the_shell_made_for_the_output(monkeypatch):
    with Path("out.conllu").open("w") as out:
        monkeypatch.setattr("sys.stdout", out)
        assert list_files(["."], (".conllu",)) == [Path("a.conllu")]


@pytest.mark.parametrize(
    "arguments",
    [("convert", "--from", "ud", "-o", "/dev/stdout"), ("convert", "--from", "ud"), ("stats",), ("score", "a.conllu"),
     ("parse", "--input", "csv"), ("stats", "\x1b[2Jmissing")],
)  # fmt: skip
def test_no_escape_sequence_reaches_a_terminal(arguments):
    Path(name := "\x1b]0;title\x07.conllu").write_text(TREE.format("\x1b[31m비", "root\x9b2J"), "utf-8")
    reader, terminal = pty.openpty()
    with subprocess.Popen([*GUMUN, *arguments, name], stdout=terminal, stderr=terminal):
        os.close(terminal)
        shown = io.BytesIO()
        with pytest.raises(OSError):  # which is how a terminal ends
            while shown.write(os.read(reader, 1 << 16)):
                pass
    os.close(reader)
    text = shown.getvalue().decode()
    assert "\\u001b" in text and not set(text) & set("\x1b\x07\x9b")
