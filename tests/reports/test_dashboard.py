import signal

import pytest

from gumun.cli import main
from gumun.errors import GumunError
from gumun.reports.runs.dashboard import Dashboard
from gumun.reports.summaries import RunSummary, command


def column(table, name):
    return {row[0]: row[table.columns.index(name)] for row in table.rows}


def test_only_the_settings_that_differ_are_shown(sweep):
    columns = Dashboard(sweep).runs_table().columns
    assert columns == ["run", "experiment", "status", "dev/LAS", "model.lr", "seed", "seconds"]


def test_a_setting_of_one_system_alone_is_no_difference(make_run):
    make_run("a", experiment="pcfg", config={"data": {"name": "kaist"}, "model": {"_target_": "x.Pcfg", "order": 2}})
    folder = make_run("b", experiment="span", config={"data": {"name": "kaist"}, "model": {"_target_": "x.Neural"}})
    assert Dashboard(folder.parent).settings == ["model"]


def test_mean_and_deviation_count_each_finished_seed_once(sweep, make_run):
    config = {"seed": 1, "model": {"lr": 0.001, "layers": 3}}
    make_run("older", config=config, started="2025", dev={"LAS": 1.0})
    make_run("on_the_sample", config=config, sample=True, dev={"LAS": 2.0})
    assert sorted(Dashboard(sweep).seeds_table(joined=False).export("csv").splitlines()[1:]) == [
        "toy (sample),1,2.00,,1,0.001",
        "toy,3,50.33,35.37,3,0.01",
        "toy,3,81.00,1.00,3,0.001",
    ]


def test_a_mean_over_fewer_runs_than_its_row_says_so(make_run):
    for seed, scores in enumerate([{"UAS": 90.0, "LAS": 80.0}, {"UAS": 90.0, "LAS": 82.0}, {"UAS": 90.0}]):
        board = Dashboard(make_run(str(seed), config={"seed": seed}, dev=scores).parent)
    assert board.page_data(board.root)["tables"]["seeds"]["texts"] == [
        ["toy", "3", "90.00 ± 0.00", "81.00 ± 1.41 (n=2)"]
    ]
    assert board.seeds_table(joined=False).export("csv").splitlines()[1] == "toy,3,90.00,0.00,3,81.00,1.41,2"


@pytest.mark.parametrize(("corpus", "expected"), [("conllu", [(2, "aa"), (1, "bb")]), ("ja_ko_kaist", [(3, "toy")])])
def test_runs_on_changed_data_are_no_seeds_of_one_setting_unless_the_seed_draws_it(make_run, corpus, expected):
    for seed, digest in enumerate(["aa", "aa", "bb"]):
        data = {"name": corpus, "splits": ["dev", "train"], "hash": digest}
        run = make_run(str(seed), config={"seed": seed}, data=data, dev={"LAS": 80.0})
    table = Dashboard(run.parent).seeds_table()
    assert [(row[1], row[-1 if "data hash" in table.columns else 0]) for row in table.rows] == expected


@pytest.mark.parametrize("record", ['{"format_', "[]", '{"format_version": 99}', '{"format_version": 1, "config": 3}'])
def test_failed_unfinished_and_unreadable_runs_show_as_such(sweep, record):
    (sweep / "lr0.01" / "1" / "run.json").write_text(record)
    (sweep / "never_started" / ".hydra").mkdir(parents=True)
    statuses = column(Dashboard(sweep).runs_table(), "status")
    names = ("broken", "killed", "never_started", "lr0.01/1", "lr0.01/2")
    assert [statuses[name] for name in names] == ["failed", "dead", "unfinished", "unreadable", "finished"]


def test_a_linked_folder_is_read_once(sweep):
    (sweep / "latest").symlink_to(sweep / "killed")
    (sweep / "loop").symlink_to(sweep)
    names = [run.name for run in Dashboard(sweep).runs]
    assert len(names) == 8
    assert "killed" in names


def test_mistakes_get_a_message(sweep, tmp_path):
    with pytest.raises(GumunError, match="no run has the score LAS; try dev/LAS"):
        Dashboard(sweep, ["LAS"])
    with pytest.raises(GumunError, match="does not exist"):
        Dashboard(tmp_path / "nothing")
    (tmp_path / "empty").mkdir()
    with pytest.raises(GumunError, match="holds no run"):
        Dashboard(tmp_path / "empty")


def test_the_command_reads_runs_by_default_and_exports(gumun, sweep):
    gumun("dashboard", cwd=sweep.parent)
    assert "lr0.001/3" in (sweep / "dashboard.html").read_text("utf-8")
    exported = gumun("dashboard", sweep, "--table", "seeds", "--format", "markdown", "--score", "dev/UPOS").stdout
    assert "| toy | 3 | 95.00 ± 0.00 | 0.001 |" in exported


def test_copies_of_a_setting_and_the_keys_of_another_encoder_are_not_swept(make_run):
    encoders = [{"_target_": "x.Compact", "layers": 3}, {"_target_": "x.Transformer", "name": "xlmr"}]
    for number, encoder in enumerate(encoders):
        for seed in (1, 2):
            config = {"seed": seed, "data": {"seed": seed}, "encoder": encoder, "model": {"encoder": encoder}}
            folder = make_run(f"{number}_{seed}", config=config)
    dashboard = Dashboard(folder.parent)
    assert dashboard.settings == ["encoder", "seed"]
    assert list(map(len, dashboard.groups)) == [2, 2]


def test_a_table_that_is_asked_for_is_printed(gumun, sweep):
    assert "81.00 ± 1.00" in gumun("dashboard", sweep, "--table", "seeds").stdout
    assert not (sweep / "dashboard.html").exists()


def test_an_entry_of_a_mapping_that_is_empty_by_default_is_a_setting(make_run):
    make_run("alone", config={"seed": 1, "model": {"taught": {}}})
    folder = make_run("taught", config={"seed": 1, "model": {"taught": {"gsd": "taught.conllu"}}})
    assert Dashboard(folder.parent).settings == ["model.taught.gsd"]


def test_a_watched_table_waits_for_the_first_run_and_is_printed_when_it_changes(
    make_run, tmp_path, monkeypatch, capsys
):
    def steps():
        yield make_run("a", dev={"LAS": 71.0})
        yield
        yield make_run("b", dev={"LAS": 72.0})
        raise KeyboardInterrupt

    between_looks = steps()
    monkeypatch.setattr("gumun.reports.runs.watch.sleep", lambda _: next(between_looks))
    with pytest.raises(SystemExit, match=r"^0$"):
        main(["dashboard", str(tmp_path / "runs"), "--watch", "--format", "csv"])
    assert [line.split(",")[0] for line in capsys.readouterr().out.splitlines()] == ["run", "a", "run", "a", "b"]


def test_a_watch_that_is_told_to_end_takes_its_feed_away_and_ends_well(sweep, monkeypatch):
    monkeypatch.setattr("gumun.reports.runs.watch.sleep", lambda _: signal.raise_signal(signal.SIGTERM))
    with pytest.raises(SystemExit, match=r"^0$"):
        main(["dashboard", str(sweep), "--watch"])
    assert [file.name for file in sweep.glob("dashboard*")] == ["dashboard.html"]


@pytest.mark.parametrize(
    ("overrides", "expected"),
    [
        (
            ["experiment=pkt_pcfg", "data.root=/자료/새 폴더"],
            "gumun train experiment=pkt_pcfg 'data.root=/자료/새 폴더'",
        ),
        (["seed=3", "sweep=seeds", "hydra/launcher=slurm"], "gumun train seed=3 sweep=seeds hydra.mode=RUN"),
    ],
)
def test_the_command_of_a_run_repeats_it_alone_and_needs_no_checkout(overrides, expected):
    assert command(RunSummary("a", "toy", "finished", overrides=overrides)) == expected
