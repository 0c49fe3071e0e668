"""Trees for a paper."""

import shutil
import subprocess
from xml.etree import ElementTree

import pytest

from gumun.errors import GumunError
from gumun.treebank.conllu import write_conllu
from gumun.treebank.drawing.figures import svg_figure, tikz_figure

ODD = r"a&b%$#_{}\input{x}~^--[]*<>|"


def texts(svg):
    return [node.text for node in ElementTree.fromstring(svg).iter("{http://www.w3.org/2000/svg}text")]


def test_tikz_has_the_chosen_rows_and_an_edge_for_each_word(gold):
    gold[1].words[0].set_misc("Gloss", "rain-NOM")
    figure = tikz_figure(gold[1:], "form,Gloss,Translit").replace(r"\footnotesize ", "")
    assert [line.strip() for line in figure.splitlines() if line.endswith(r"\\")][1:] == [r"rain-NOM \&  \&  \\"]
    edges = [line.rpartition("]")[2] for line in figure.splitlines() if r"\dep" in line]
    assert edges == ["{3}{1}{nsubj}", "{3}{2}{advmod}", "{3}{root}"]


def test_an_ampersand_in_a_word_starts_no_column(gold):
    gold[1].words[0].form = "R&D가"
    assert tikz_figure(gold[1:], "form").count(r"\&") == len(gold[1].words) - 1


def test_svg_is_one_file_for_all_sentences_with_the_chosen_rows(gold):
    gold[0].words[0].form = ODD
    found = texts(svg_figure(gold, ["form", "xpos"]))
    assert found[:4] == [ODD, "paa+etm", "고양이가", "ncn+jcs"] and "온다" in found and "NOUN" not in found
    with pytest.raises(GumunError, match="no row 'tags'"):
        svg_figure(gold, "form,tags")


def test_the_commands_take_the_format_from_the_name_of_the_file(gumun, gold, tmp_path):
    gold[1].set_comment("sent_id", "rain")
    write_conllu(gold, trees := tmp_path / "gold.conllu")
    gumun("draw", trees, "--sentence", "rain", "--rows", "lemma", "-o", tmp_path / "a.svg")
    assert texts((tmp_path / "a.svg").read_text("utf-8"))[:3] == ["비+가", "많이", "오+ㄴ다"]
    assert "no sentence snow" in gumun("draw", trees, "--sentence", "snow", check=False).stderr
    assert "no sentence in" in gumun("draw", stdin="", check=False).stderr
    gumun("parse", "--rows", "form,morphemes", "-o", tmp_path / "a.tex", stdin="비가 온다.")
    assert r"\footnotesize 비/NNG+가/JKS" in (tmp_path / "a.tex").read_text("utf-8")


@pytest.mark.slow
@pytest.mark.parametrize("program", ["pdflatex", "xelatex"])
def test_a_figure_with_hangul_and_every_special_character_compiles(program, gold, bracketed, tmp_path):
    packages = ["kpsewhich", "kotex.sty", "tikz-dependency.sty", "forest.sty"]
    if not all(map(shutil.which, (program, "pdftotext"))) or subprocess.run(packages, capture_output=True).returncode:
        pytest.skip(f"needs {program} with kotex, tikz-dependency and forest, and pdftotext")
    gold[1].words[0].form = gold[1].words[0].deprel = ODD
    phrases = bracketed("(S (NP-SBJ *pro*) (VP (NP-OBJ 책/NNC+을/PCA) 읽/VV+다/EFN ,/SCM))")
    body = tikz_figure([*gold, phrases], "id,form,morphemes")
    preamble = r"\documentclass{article}\usepackage{kotex,tikz-dependency,forest}\begin{document}"
    (tmp_path / "a.tex").write_text(f"{preamble}\n{body}\\end{{document}}\n", "utf-8")
    subprocess.run([program, "-halt-on-error", "-no-shell-escape", "a.tex"], cwd=tmp_path, check=True, timeout=300)
    printed = subprocess.run(["pdftotext", "a.pdf", "-"], cwd=tmp_path, capture_output=True, encoding="utf-8").stdout
    assert all(text in "".join(printed.split()) for text in ("고양이가", "nsubj", "NP-OBJ", "*pro*", "input{x}", "--["))
