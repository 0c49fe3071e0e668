import pytest

from gumun.reports.papers.results_page import main, results_page
from gumun.text.records import write_json

COMMON = {"format_version": 1, "hardware": {"cpu": "Xeon", "cores": 2}, "seconds": 300, "seed": 1, "notice": None}


@pytest.fixture
def page(tmp_path):
    def result(name, experiment, *overrides, **entries):
        data = {"name": "gsd", "release": "2.10", "hash": "00"}
        record = {"experiment": experiment, "overrides": [f"experiment={experiment}", *overrides], "data": data}
        write_json(tmp_path / f"{name}.json", COMMON | record | entries)

    scores = {"dev": {"LAS": 80}, "test": {"LAS": 79.5}, "test_raw": {"LAS": 77.25}, "test_unseen": {"LAS": 78.0}}
    result("gsd_biaffine", "gsd_biaffine", "data.root=/자료/새 폴더", **scores)
    result("pcfg", "pcfg", test={"F1": 60.0}, test_details={"rules": 812, "top": ["S"]}, notice="Derived.", sample=True)
    for size in (100, 50):
        for seed in (1, 2):
            entries = {"test": {"UnitUAS": size / 2 + seed}, "test_details": {"coverage": 98.5}, "seed": seed}
            result(f"grid/{size}_{seed}", "triplet", f"data.korean={size}", f"seed={seed}", **entries)
    main([str(tmp_path), "-o", str(tmp_path / "results.md")])
    return (tmp_path / "results.md").read_text("utf-8")


def test_an_experiment_has_its_command_data_hardware_time_and_score_sets(page):
    section = page.partition("## Dependency parsing")[2].partition("\n## ")[0]
    assert "gumun train experiment=gsd_biaffine 'data.root=/자료/새 폴더'" in section
    assert "- Data: gsd, release 2.10\n- Hardware: Xeon, 2 cores\n- Time: 5 min\n" in section
    assert "| dev | 80.00 |\n| test | 79.50 |\n| test_raw | 77.25 |\n| test_unseen | 78.00 |" in section


def test_notices_samples_and_details_are_shown(page):
    section = page.partition("## Phrase structure")[2]
    for expected in ("> Derived.", "embedded sample", "| rules | 812 |"):
        assert expected in section


def test_a_grid_has_a_row_for_each_cell(page):
    assert "gumun train experiment=triplet data.korean=... seed=..." in page
    assert "| 50 | 2 | 26.50 ± 0.71 |\n| 100 | 2 | 51.50 ± 0.71 |" in page
    assert "| test/coverage | 98.5 |" in page
    assert "20 min for 4 runs" in page


def test_a_folder_without_results_is_refused(tmp_path):
    with pytest.raises(SystemExit, match="holds no"):
        main([str(tmp_path)])


def test_one_score_over_two_settings_is_a_crossed_table(tmp_path):
    for japanese, korean in ((0, 50), (0, 100), (2500, 0), (2500, 100)):
        result = {"overrides": [f"ja={japanese}", f"ko={korean}"], "test": {"UnitUAS": japanese / 100 + korean / 2}}
        write_json(tmp_path / "grid" / f"{japanese}_{korean}.json", COMMON | result)
    assert results_page(tmp_path).splitlines()[-6:] == [
        "test/UnitUAS by ko:",
        "",
        "| ja | 0 | 50 | 100 |",
        "|---:|---:|---:|---:|",
        "| 0 |  | 25.00 | 50.00 |",
        "| 2500 | 25.00 |  | 75.00 |",
    ]
