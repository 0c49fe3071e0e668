"""From a sweep to its test, its table, its page and its figures."""

import csv
import io
import re
from xml.etree import ElementTree

import pytest

from gumun.errors import GumunError
from gumun.reports.error_analysis.comparison import Comparison
from gumun.reports.error_analysis.comparison_page import comparison_page
from gumun.reports.runs.dashboard import Dashboard

PUBLIC = {"_target_": "gumun.corpora.ud.published", "root": None}
# For each number of layers and each seed, in how many of the 30 long sentences it has two mistakes.
WRONG = {1: (20, 22, 21), 2: (4, 2, 3), 3: (26, 10, 18)}


@pytest.fixture
def layers(make_run, gold, predicted):
    for count, wrong in WRONG.items():
        for seed, number in enumerate(wrong, 1):
            config = {"seed": seed, "data": PUBLIC, "encoder": {"layers": count, "size": 8}}
            found = predicted * number + gold * (30 - number)
            folder = make_run(f"{count}{seed}", gold * 30, found, config=config)
    return folder.parent


def las(wrong):
    return 100 - 200 * sum(wrong) / len(wrong) / 210


def test_each_value_of_a_setting_is_set_against_the_first_over_its_seeds(layers):
    second, third = Comparison.by(layers, "layers")
    assert "encoder.layers=2 (B, 3 runs) against encoder.layers=1 (A, 3 runs)" in second.title
    sure, unsure = second.differences()["LAS"], third.differences()["LAS"]
    assert (sure.a, sure.b, unsure.b) == pytest.approx([las(wrong) for wrong in WRONG.values()])
    assert sure.low > 0 and sure.p_value < 0.01 and unsure.p_value > 0.5
    # One pair of the same runs would let an author pick.
    assert Comparison(layers / "12", layers / "32").differences()["LAS"].p_value < 0.01
    assert sum(row[-1].value for row in second.labels().rows) == pytest.approx(sure.difference)


def test_two_lists_of_runs_are_one_uncorrected_comparison(gumun, layers):
    sides = [*(layers / f"1{seed}" for seed in (1, 2, 3)), "vs", *(layers / f"2{seed}" for seed in (1, 2, 3))]
    assert "2 more (A, 3 runs)" in gumun("compare", *sides).stdout
    alone = Comparison(sides[:3], sides[4:]).differences()["LAS"]
    assert 2 * alone.p_value == pytest.approx(Comparison.by(layers, "layers")[0].differences()["LAS"].p_value)


def test_the_baseline_is_chosen_by_its_value(layers):
    assert [one.b.name for one in Comparison.by(layers, "encoder.layers", baseline="2")] == [
        "encoder.layers=1",
        "encoder.layers=3",
    ]


def test_runs_that_differ_in_more_than_the_seed_are_never_pooled(layers, make_run, gold):
    with pytest.raises(GumunError, match=r"differ in more than the seed: encoder\.layers"):
        Comparison(layers, layers / "11")
    with pytest.raises(GumunError, match=r"no run has the setting depth; try encoder\.layers"):
        Comparison.by(layers, "depth")
    with pytest.raises(GumunError, match="joins its seeds"):
        Comparison.by(layers, ["seed", "layers"])
    with pytest.raises(GumunError, match="baseline 7 fits none"):
        Comparison.by(layers, "layers", baseline="7")
    make_run("wide", gold * 30, gold * 30, config={"seed": 1, "data": PUBLIC, "encoder": {"layers": 1, "size": 9}})
    with pytest.raises(GumunError, match=r"encoder\.layers=1 also differ in encoder\.size"):
        Comparison.by(layers, "layers")
    assert len(Comparison.by(layers, ["layers", "size"])) == 3


def test_a_repeated_seed_and_another_commit_are_named(layers, make_run, gold, caplog):
    config = {"seed": 1, "data": PUBLIC, "encoder": {"layers": 1, "size": 8}}
    make_run("again", gold * 30, gold * 30, config=config, started="2027", commit="abc")
    assert len(Comparison.by(layers, "layers")[0].a.outputs) == 3
    assert "11 is left out: a later run has its seed" in caplog.text and "other commits of gumun" in caplog.text


def test_the_seeds_table_has_the_same_test_as_the_comparison(gumun, layers, make_run, gold):
    comparisons = Comparison.by(layers, "layers")
    make_run("other gold", gold, gold, experiment="else")
    rows = list(csv.DictReader(io.StringIO(gumun("dashboard", layers, "--table", "seeds", "--format", "csv").stdout)))
    columns = [f"dev/LAS {part}" for part in ("difference", "95% from", "95% to", "p")]
    for row, comparison in zip(rows[1:3], comparisons, strict=True):
        assert [float(row[name]) for name in columns] == pytest.approx(comparison.differences()["LAS"][2:], abs=0.005)
    assert [row[columns[0]] for row in (rows[0], rows[3])] == ["", ""]
    table = Dashboard(layers, baseline="layers=2").seeds_table()
    assert [row[-3].text for row in table.rows[:2]] == ["-17.14", "baseline"]
    with pytest.raises(GumunError, match="no row can be tested against else"):
        Dashboard(layers, baseline="else").seeds_table()


def test_the_page_says_which_is_better_and_draws_where(layers):
    sure, unsure = comparison_page(Comparison.by(layers, "layers")).split("<article>")[1:]
    assert "encoder.layers=2 (B) is better, by 17.14 LAS" in sure and "Neither is surely better" in unsure
    assert "B is better on 20 sentences" in sure and "A is better" not in sure
    assert "작은 고양이가 생선을 먹었다" in sure and "비가 많이 온다" not in sure
    assert re.findall(r'<tr><td class="">(\w+)</td>(?:(?!</tr>).)*interval B', sure.split("By label")[1], re.S) == [
        "nsubj",
        "amod",
        "obj",
    ]


def test_the_page_shows_no_licensed_text_unless_asked(make_run, gold, predicted):
    config = {"seed": 1, "data": PUBLIC | {"root": "/mine"}}
    both = [Comparison(make_run("a", gold, predicted, config=config), make_run("b", gold, gold, config=config))]
    assert "고양이" not in comparison_page(both) and "고양이" in comparison_page(both, show_text=True)


def test_learning_and_size_curves_are_means_over_the_seeds(gumun, make_run, tmp_path):
    for limit, size in ((100, 100), (400, 400), (None, 900)):
        for seed in (1, 2):
            curve = [{"epoch": epoch, "dev/LAS": 10.0 * epoch + seed} for epoch in range(1, 3 + seed)]
            scores = {"dev": {"LAS": size / 10 + seed}, "data": {"train_sentences": size}}
            make_run(f"{size}{seed}", config={"seed": seed, "limit": {"train": limit}}, curve=curve, **scores)
    figures = Dashboard(tmp_path / "runs").figures()
    assert figures["dev_LAS_by_epoch"].axes[0].lines[0].get_xydata().tolist() == [[1, 11.5], [2, 21.5], [3, 31.5]]
    (by_size,) = figures["dev_LAS_by_limit_train"].axes[0].lines
    assert by_size.get_xydata().tolist() == [[100, 11.5], [400, 41.5], [900, 91.5]]
    gumun("dashboard", tmp_path / "runs", "--plots", tmp_path / "plots")
    for name in figures:
        assert (tmp_path / f"plots/{name}.pdf").read_bytes().startswith(b"%PDF")
        assert "dev LAS" in "".join(ElementTree.parse(tmp_path / f"plots/{name}.svg").getroot().itertext())
