from pathlib import Path

import pytest

from gumun.corpora.ready import RELEASE
from gumun.files.records import write_json
from gumun.reports.papers.results_page import main, results_page

ROOT = Path(__file__).parents[2]


@pytest.fixture
def add(tmp_path):
    def result(name, experiment, *overrides, corpus="gsd", **entries):
        overrides = [f"experiment={experiment}", *overrides, "logger=none"]
        record = {"experiment": experiment, "overrides": overrides, "data": {"name": corpus, "release": "2.2"}}
        write_json(tmp_path / f"{name}.json", {"format_version": 1, "cpu_seconds": 300, "seed": 1} | record | entries)

    return result


def rows(folder, title):
    section = results_page(folder).partition(f"## {title}\n")[2].partition("\n## ")[0]
    return [[cell.strip() for cell in line[1:-1].split("|")] for line in section.splitlines() if line[:2] == "| "][1:]


def test_a_parser_of_raw_text_stands_among_its_peers_with_its_score_outside_train(add, tmp_path):
    sets = {"test": 88.0, "test_unseen": 87.5, "test_raw": 87.0, "test_raw_unseen": 85.5, "dev_raw": 84.0}
    add("best", "gsd_best", **{name: {"LAS": las} for name, las in sets.items()})
    add("tokens", "gsd_biaffine", test={"LAS": 99.0, "UPOS": 95.0})
    add("tags", "gsd_biaffine", "encoder.gold_tags=true", test={"LAS": 99.5, "UPOS": 100.0})
    found = rows(tmp_path, "Dependency parsing")
    assert [row[1] for row in found[:3]] == ["Trankit, XLM-R large †", "gsd_best", "UDParse, XLM-R †"]
    assert found[1] == ["GSD 2.2", "gsd_best", "raw text", "", "87.00", "85.50", "84.00", "5"]
    assert [row[1:3] for row in found[6:8]] == [
        ["gsd_biaffine", "gold tokens"],
        ["gsd_biaffine encoder.gold_tags=true", "gold tokens and tags"],
    ]
    assert not any(row[0].startswith("Kaist") for row in found)


def test_seeds_share_a_row_and_a_run_on_dev_alone_has_no_test_score(add, tmp_path):
    for seed in (1, 2):
        add(f"crf/{seed}", "crf", f"seed={seed}", "splits=[dev]", corpus="mine", seed=seed, dev={"LAS": 80 + seed})
    (row,) = rows(tmp_path, "Dependency parsing")
    assert row == ["mine 2.2", "crf", "gold tokens", "", "", "", "81.50 ± 0.71 (n=2)", "5"]


def test_an_ensemble_is_marked_as_one(add, tmp_path):
    add("all", "gsd_best_ensemble", "model.members=a", corpus="mine", test={"LAS": 88.0}, test_details={"members": 3})
    (row,) = rows(tmp_path, "Dependency parsing")
    assert (row[1], row[-1]) == ("gsd_best_ensemble, an ensemble of 3", "")


def test_seeds_on_other_data_have_rows_of_their_own(add, tmp_path):
    for seed, digest in enumerate(["aa", "bb"]):
        add(f"crf/{seed}", "crf", seed=seed, data={"name": "mine", "hash": digest}, test={"LAS": 80.0})
    assert [row[1] for row in rows(tmp_path, "Dependency parsing")] == ["crf, data aa", "crf, data bb"]


def test_each_part_of_a_corpus_of_several_treebanks_has_a_row_of_its_own(add, tmp_path):
    add("both", "both", corpus="unified", test={"LAS": 80.0}, gsd_test={"LAS": 70.0})
    found = [(row[0], row[4]) for row in rows(tmp_path, "Dependency parsing")]
    assert found == [("unified 2.2", "80.00"), ("unified 2.2, gsd", "70.00")]


def test_a_run_on_the_unified_treebanks_has_one_row_for_all_of_them(add, tmp_path):
    def scores(*las):
        return {split: {"LAS": one} for split, one in zip(("kaist_test", "gsd_test", "klue_dev"), las, strict=True)}

    add("u/both", "unified_biaffine", corpus="kaist+gsd", dev={"LAS": 9.0}, **scores(88.0, 87.0, 83.0))
    add("u/gsd", "unified_biaffine", "data.x=gsd", dev={"LAS": 9.0}, **scores(82.0, 86.0, 80.0))
    assert rows(tmp_path, "Across treebanks") == [
        ["Kaist and GSD", "unified_biaffine", "88.00", "87.00", "83.00"],
        ["GSD", "unified_biaffine data.x=gsd", "82.00", "86.00", "80.00"],
    ]
    assert not rows(tmp_path, "Dependency parsing")


def test_the_student_goes_by_its_command_and_its_test_sets(add, tmp_path):
    scores = {"test": {"LAS": 88.0}, "gsd_test": {"LAS": 85.0}}
    command = "make ready 'READY_FLAGS=--tree-words=9 --jobs=1'"
    add("ready", "ready_student", command=command, data={"name": "ready", "release": RELEASE}, **scores)
    add("best", "gsd_best", "encoder.cache_file=states.sqlite", test={"LAS": 87.0})
    assert [row[:2] for row in rows(tmp_path, "Dependency parsing") if "†" not in row[1]] == [
        ["Kaist 2.16", "make ready"],
        ["GSD 2.2", "gsd_best"],
        ["GSD 2.17", "make ready"],
    ]


def test_a_grammar_has_the_figure_of_the_paper_and_says_what_it_is_given(add, tmp_path):
    add(
        "a",
        "pkt_null_traces",
        corpus="pkt",
        test={"F1": 60.0},
        test_details={"given": "morphemes, traces"},
        notice="Derived.",
    )
    (row,) = rows(tmp_path, "Phrase structure")
    assert (row[2], row[3], row[-2]) == ("gold morphemes, traces", "60.00", "55.88")
    assert "> pkt_null_traces: Derived." in results_page(tmp_path)


def test_figures_that_mean_nothing_are_dropped_and_a_new_metric_is_not(add, tmp_path):
    add("chart", "kaist_chart", test={"UAS": 90.8, "LAS": 69.13}, test_details={"gold_in_forest": 82.9})
    add("sample", "pkt_biaffine", sample=True, test={"LAS": 72.97})
    add("names", "names", test={"NameF1": 55.5})
    page = results_page(tmp_path)
    assert [figure for figure in ("90.80", "69.13", "72.97", "55.50") if figure in page] == ["90.80", "55.50"]


def test_a_folder_without_results_is_refused(tmp_path):
    with pytest.raises(SystemExit, match="holds no"):
        main([str(tmp_path)])


def test_the_page_in_the_docs_is_that_of_the_results():
    page = results_page(ROOT / "results")
    assert (ROOT / "docs" / "results.md").read_text("utf-8") == page, "python -m gumun.reports.papers.results_page"
    assert len(page.splitlines()) < 300
