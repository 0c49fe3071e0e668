"""Every command against an input, links to it and a folder of somebody's own. A new command joins by itself."""

import gc
import os
import shutil
from pathlib import Path

import pytest
import typer

from gumun.cli import build_app, main

COMMANDS = typer.main.get_command(build_app()).commands
GOLD = (
    "# sent_id = 1\n# text = 비가 온다\n"
    "1\t비가\t비+가\tNOUN\tNNG+JKS\t_\t2\tnsubj\t_\t_\n2\t온다\t오+ㄴ다\tVERB\tVV+EF\t_\t0\troot\t_\t_\n\n"
)
# What a command reads, unless it is enough to give it the gold file for each of its arguments.
READING = {
    "chart": ["text.txt", "--dictionary", "terms.txt"],
    "compare": ["trees/dev.conllu", "trees/train.conllu", "--gold", "gold.conllu", "--resamples", "100"],
    "convert": ["--from", "ud", "trees"],
    "dashboard": ["runs"],
    "evaluate": ["model=run", "split=dev"],
    "pack": ["run"],
    "parse": ["text.txt", "trees", "--dictionary", "terms.txt"],
    "report": ["trees/dev.conllu", "--gold", "gold.conllu", "--train", "trees/train.conllu"],
    "train": ["experiment=pkt_han_palmer", "data=conllu", "data.root=trees", "splits=[dev]", "logger=none"],
}
# The files that it reads although no argument names them.
ALSO_READ = {
    "dashboard": ["runs/1/run.json", "runs/1/metrics.json"],
    "pack": ["run/run.json", "run/model/config.json", "run/model/tables.json"],
    "evaluate": ["run/model/config.json", "run/model/tables.json", "run/gold/dev.conllu", "trees/dev.conllu"],
}
# Hydra's commands have no options to look up.
FILE_KEYS, FOLDER_KEYS = {"evaluate": ["output="]}, {"train": ["hydra.run.dir="]}


def reading(name):
    arguments = [one for one in COMMANDS[name].params if one.param_type_name == "argument"]
    return READING.get(name, ["gold.conllu"] * len(arguments))


def writing_files(name):
    return FILE_KEYS.get(name, ["--output=" for one in COMMANDS[name].params if "--output" in one.opts])


def writing_folders(name):
    options = [one for one in COMMANDS[name].params if "DIR" in (one.metavar or "") and one.name != "published"]
    return FOLDER_KEYS.get(name, [f"{max(one.opts, key=len)}=" for one in options])


def contents(folder):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


def run(*arguments):
    """What it ended with: nothing, or the message."""
    with pytest.raises(SystemExit) as ended:
        main(list(arguments))
    return ended.value.code or ""


@pytest.fixture(scope="module")
def workplace(tmp_path_factory):
    folder, threshold = tmp_path_factory.mktemp("commands"), gc.get_threshold()
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        Path("trees").mkdir()
        for name in ("gold.conllu", "trees/train.conllu", "trees/dev.conllu"):
            Path(name).write_text(GOLD, "utf-8")
        Path("text.txt").write_text("비가 온다.\n", "utf-8")
        Path("terms.txt").write_text("마라탕\n", "utf-8")
        assert run("train", *READING["train"], "hydra.run.dir=run") == ""
        (shutil.copytree("run", Path("runs/1")) / "curves.jsonl").write_text('{"epoch": 1, "loss": 2}')
        yield folder
    gc.unfreeze()
    gc.set_threshold(*threshold)


@pytest.mark.parametrize("name", COMMANDS)
def test_a_command_never_replaces_what_it_reads_or_did_not_write(workplace, name):
    command = [name, *reading(name)]
    named = [Path(word.rpartition("=")[2]) for word in reading(name)]
    inputs = [path for path in named if path.is_file()] + list(map(Path, ALSO_READ.get(name, ())))
    inputs += list(Path("trees").iterdir()) if Path("trees") in named else []
    assert inputs and writing_files(name) + writing_folders(name)

    for option in writing_files(name):
        assert run(*command, f"{option}result") == "" and Path("result").stat().st_size
        Path("result").unlink()
        before = contents(workplace)
        for path in inputs:
            assert run(*command, f"{option}{path}")
            for link in (os.symlink, os.link):
                link(path, "link")
                said = run(*command, f"{option}link")
                Path("link").unlink()
                assert "link is the input" in said
        for suffix in (".xls", ".docx", ".xlsx.gz"):
            assert "cannot be written as" in run(*command, f"{option}result{suffix}")
        assert contents(workplace) == before

    for option in writing_folders(name):
        assert run(*command, f"{option}own/") == ""
        names = [path.relative_to("own") for path in contents("own") if not path.name.startswith(".")]
        assert names
        for taken in names:
            (foreign := Path("foreign", taken)).parent.mkdir(parents=True)
            foreign.write_text("mine")
            assert run(*command, f"{option}foreign/")
            assert foreign.read_text() == "mine"
            shutil.rmtree("foreign")
        shutil.rmtree("own")
