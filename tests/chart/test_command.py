import subprocess
import sys

import pytest
from typer.testing import CliRunner

from gumun.cli import build_app
from gumun.errors import GumunError, InputError
from gumun.treebank.conllu import parse_conllu

TAGGED = "존/NNP+이/JKS 학교/NNG+에/JKB 가/VV+았/EP+다/EF+고/JKQ 말하/VV+다/EF"


def chart(*arguments, stdin=None):
    command = ["chart", "--tagged", "--no-ranking", *arguments]
    return CliRunner().invoke(build_app("chart"), command, input=stdin, catch_exceptions=False).stdout


def test_counting_tagged_input_loads_no_model():
    command = [sys.executable, "-X", "importtime", "-m", "gumun", "chart", "--tagged", "--count", TAGGED]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=True)
    assert done.stdout == "2\n"
    assert not any(module in done.stderr for module in ("numpy", "torch", "gumun.pipeline"))


def test_text_shows_each_reading_and_what_it_leaves_out():
    assert chart(TAGGED).splitlines()[:7] == [
        "존이 학교에 갔다고 말하다: 2 readings (morphemes: 10, edges: 32)",
        "1. [[존이 학교에 갔다고] 말하다]",
        "   존이 -nsubj-> 갔다고, 학교에 -obl-> 갔다고, 갔다고 -ccomp-> 말하다",
        "   the subject of 말하다 is left out",
        "2. [존이 [학교에 갔다고] 말하다]",
        "   존이 -nsubj-> 말하다, 학교에 -obl-> 갔다고, 갔다고 -ccomp-> 말하다",
        "   the subject of 갔다고 is left out",
    ]


def test_conllu_is_valid_even_with_a_trace_or_without_a_parse(validation_errors):
    output = chart("--format", "conllu", "--trace", stdin=f"{TAGGED}\n\n책/NNG+을/JKO 새/MM\n")
    sentences = list(parse_conllu(output.splitlines()))
    assert [(s.sent_id, s.get_comment("readings")) for s in sentences] == [("1-1", "2"), ("1-2", "2"), ("2-1", "0")]
    assert sentences[1].get_comment("gaps") == "the subject of 갔다고 is left out"
    assert validation_errors(output) == ""


@pytest.mark.parametrize(("options", "listed"), [([], 20), (["-k", "3"], 3), (["--all"], 42)])
def test_how_many_readings_are_listed(options, listed):
    assert chart("--format", "conllu", *options, "책/NNG " * 6).count("# sent_id") == listed


def test_a_page_draws_each_reading_and_keeps_text_as_text(tmp_path):
    chart("--format", "html", "-o", str(tmp_path / "page.html"), TAGGED.replace("존", "<marquee>"))
    page = (tmp_path / "page.html").read_text("utf-8")
    assert page.count("<svg") == 2
    assert "<marquee>" not in page


def test_switches_reach_the_parser():
    assert chart("--count", "--no-unification", TAGGED) == "3\n"
    assert "edges: 39)" in chart("--no-packing", "책/NNG " * 5)
    assert "step 2: 이/JKS\n  inactive: (존)\n  active:   (이), ((존), 이)\n" in chart("--trace", TAGGED)


def test_mistakes_are_named():
    with pytest.raises(InputError, match="<stdin>:2: word 1, '존이'"):
        chart(stdin=f"{TAGGED}\n존이\n")
    with pytest.raises(GumunError, match="empty"):
        chart(" ")


def test_a_file_gives_its_lines_and_its_name_is_never_parsed(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.txt").write_text("책/NNG\n책/NNG 책/NNG 책/NNG\n", "cp949")
    assert chart("--count", "a.txt") == "1\n2\n"
    with pytest.raises(GumunError, match=r"b\.txt: cannot be read"):
        chart("--count", "b.txt")
