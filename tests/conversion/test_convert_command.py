import subprocess
import sys

import pytest
from typer.testing import CliRunner

from gumun.cli import build_app
from gumun.errors import GumunError
from gumun.treebank.conllu import parse_conllu

GOOD = ";;1:{}: 감과 배~.\n(NP (NP 감/NNC+과/PCJ) (NP 배/NNC) ./SFN)\n\n"
BAD = ";;1:2: 비\n(NP (NP 비/NNC)\n\n"


def convert(*arguments, stdin=None):
    done = CliRunner().invoke(build_app("convert"), ["convert", *map(str, arguments)], stdin, catch_exceptions=False)
    assert done.exit_code == 0, done.output
    return done.stdout


def heads(conllu):
    return [[word.head for word in sentence.words] for sentence in parse_conllu(conllu.splitlines())]


def test_both_orders():
    in_ud_order = convert("--from", "pkt", stdin=GOOD.format(1))
    head_final = convert("--from", "pkt", "--head-final", "-", stdin=GOOD.format(1))
    assert (heads(in_ud_order), heads(head_final)) == ([[0, 1, 2]], [[2, 0, 2]])
    assert convert("--from", "ud", stdin=head_final) == in_ud_order
    assert convert("--from", "ud", "--head-final", stdin=in_ud_order) == head_final


def test_a_bad_tree_stops_the_run_and_keeps_the_old_output(gumun, tmp_path):
    (tmp_path / "a.fid").write_text(GOOD.format(1) + BAD, "euc-kr")
    (tmp_path / "out").write_text("old")
    done = gumun("convert", "--from", "pkt", "a.fid", "-o", "out", cwd=tmp_path, check=False)
    assert "a.fid:5: unbalanced brackets" in done.stderr
    assert (tmp_path / "out").read_text() == "old"


def test_a_reject_is_counted_and_can_be_mended(gumun, tmp_path):
    done = gumun("convert", "--from", "pkt", "--skip-bad", stdin=GOOD.format(1) + BAD + GOOD.format(3), cwd=tmp_path)
    assert len(heads(done.stdout)) == 2
    assert "skipped 1 bad sentence: see convert.rejects" in done.stderr
    rejected = (tmp_path / "convert.rejects").read_text("utf-8")
    assert rejected.startswith("<+ rejected <stdin>:5: unbalanced")
    assert heads(convert("--from", "pkt", stdin=rejected.replace("NNC)", "NNC))"))) == [[0]]


def test_rejects_are_those_of_the_last_run(tmp_path):
    arguments = "--from", "pkt", "--skip-bad", "-o", tmp_path / "out"
    with pytest.raises(GumunError, match="no sentence"):
        convert(*arguments, stdin=BAD)
    assert BAD in (tmp_path / "out.rejects").read_text("utf-8")
    convert(*arguments, stdin=GOOD.format(1))
    assert [file.name for file in tmp_path.iterdir()] == ["out"]


def test_rejects_that_somebody_has_mended_stay(tmp_path):
    arguments, rejects = ("--from", "pkt", "--skip-bad", "-o", tmp_path / "out"), tmp_path / "out.rejects"
    convert(*arguments, stdin=GOOD.format(1) + BAD)
    rejects.write_text(mended := rejects.read_text("utf-8").replace("NNC)", "NNC))"), "utf-8")
    with pytest.raises(GumunError, match=r"out\.rejects has changed since gumun wrote it"):
        convert(*arguments, stdin=GOOD.format(1))
    assert rejects.read_text("utf-8") == mended


def test_the_papers_treebanks_come_out_in_todays_ud_unless_asked_otherwise():
    tree = "(S (NP-SBJ 비/NNC+이/PCA) (VP (VP 오/VV+고/EAU) 있/VX+다/EFN) ./SFN)"
    today, paper = convert("--from", "pkt", stdin=tree), convert("--from", "pkt", "--no-modernize", stdin=tree)
    assert ("\t있\tAUX" in today, "\t있+다\tAUX" in paper) == (True, True)
    assert convert("--from", "ud", "--modernize", stdin=paper) == today
    assert convert("--from", "ud", stdin=paper) == paper


def test_rejects_never_replace_the_input(tmp_path):
    (tmp_path / "a.fid").write_text(BAD, "utf-8")
    with pytest.raises(GumunError, match="name another file"):
        convert("--from", "pkt", "--skip-bad", "--rejects", tmp_path / "a.fid", tmp_path)


def test_derived_trees_convert_back():
    conllu = convert("--from", "kaist", stdin="(S (VP (NP 비/ncn+가/jcs) 오/pvg+ㄴ다/ef) ./sf)")
    trees = convert("--from", "ud", "--derive-trees", stdin=conllu)
    assert trees == "; 비가 온다.\n(S (VP (NP-SBJ 비/ncn+가/jcs) 오/pvg+ㄴ다/ef) ./sf)\n\n"
    assert convert("--from", "kaist", stdin=trees) == conllu


def test_no_converter_imports_torch():
    check = "import sys, gumun.conversion.treebanks, gumun.corpora.pkt; sys.exit('torch' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", check], check=False).returncode == 0
