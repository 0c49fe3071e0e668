import io
import sys
import tomllib
from pathlib import Path

import pytest

import gumun
from gumun.cli import main
from gumun.runtime import installation

ROOT = Path(__file__).parents[2]


def test_the_parser_alone_is_described_as_a_part_of_all_of_gumun():
    whole, part = (
        tomllib.loads((ROOT / folder / "pyproject.toml").read_text("utf-8")) for folder in (".", "src/parser")
    )
    assert part["tool"]["setuptools"]["package-data"] == whole["tool"]["setuptools"]["package-data"]
    whole, part = whole["project"], part["project"]
    assert (whole["version"], part["version"]) == (gumun.__version__, f"{gumun.__version__}+parser")
    assert set(part["dependencies"]) < set(whole["dependencies"])
    assert all(whole["optional-dependencies"][name] == extra for name, extra in part["optional-dependencies"].items())
    assert all(part[key] == whole[key] for key in ("name", "requires-python", "scripts", "entry-points"))


@pytest.mark.parametrize(
    ("origin", "command"),
    [
        ({"url": "file:///a/src/parser", "dir_info": {}}, "pip install file:///a"),
        (
            {
                "url": "https://example.org/g",
                "vcs_info": {"vcs": "git", "commit_id": "1f"},
                "subdirectory": "src/parser",
            },
            "pip install git+https://example.org/g@1f",
        ),
        ({}, "run pip install . in gumun's source folder"),
    ],
)
def test_the_parser_alone_says_what_to_install(monkeypatch, origin, command):
    monkeypatch.setattr(installation, "installed", lambda: ("0.1.0+parser", origin))
    with pytest.raises(gumun.errors.GumunError) as said, installation.naming_what_to_install():
        raise ModuleNotFoundError(name="torch.nn")
    assert "torch is missing" in str(said.value) and str(said.value).endswith(command)


def on_console(monkeypatch, encoding, *arguments):
    console = io.TextIOWrapper(io.BytesIO(), encoding, write_through=True)
    monkeypatch.setattr(sys, "stdout", console)
    with pytest.raises(SystemExit) as ended:
        main(list(arguments))
    assert ended.value.code == 0
    return console.buffer.getvalue().decode(encoding)


def test_the_version(monkeypatch):
    assert on_console(monkeypatch, "ascii", "--version") == f"gumun {gumun.__version__}\n"


def test_help_survives_a_console_without_hangul(monkeypatch):
    assert "\\uc874/NNP" in on_console(monkeypatch, "cp1252", "chart", "--help")
    assert "존/NNP" in on_console(monkeypatch, "cp949", "chart", "--help")
