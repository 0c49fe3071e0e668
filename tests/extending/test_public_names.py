"""docs/python.md is the list of public names."""

import inspect
import json
import re
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

import pytest

import gumun

ROOT = Path(__file__).parents[2]
LIST = (ROOT / "docs" / "python.md").read_text("utf-8")
LISTED = {
    (module, name)
    for module, names in re.findall(r"^\| `([\w.]+)` \| (.*?) \|", LIST, re.M)
    for name in re.findall(r"`([\w.]+)`", names)
}
PROGRAM = re.compile(r"-m (gumun(?:\.\w+)*)")
PROGRAMS = set(PROGRAM.findall(LIST))
ENTRY_POINT_GROUPS = {"gumun.heads", "gumun.encoders", "gumun.models"}
PUBLIC = {module for module, _ in LISTED} | {f"{module}.{name}" for module, name in LISTED} | ENTRY_POINT_GROUPS
# architecture.md maps the inner packages, and the changelog names what is gone, so neither teaches a name.
PAGES = [
    ROOT / "README.md",
    *sorted(ROOT.glob("src/gumun/**/README.md")),
    *sorted(page for page in ROOT.glob("docs/*.md") if page.name != "architecture.md"),
    *sorted(ROOT.glob("notebooks/*.ipynb")),
]


def exists(module, name):
    owner, _, member = name.partition(".")
    found = getattr(import_module(module), owner, None)
    return found is not None and (not member or hasattr(found, member) or member in inspect.get_annotations(found))


def can_be_run(module):
    spec = find_spec(module)
    if spec.submodule_search_locations:
        return find_spec(f"{module}.__main__") is not None
    return '__name__ == "__main__"' in Path(spec.origin).read_text("utf-8")


def text_of(page):
    text = page.read_text("utf-8")
    return "\n".join("".join(cell["source"]) for cell in json.loads(text)["cells"]) if page.suffix == ".ipynb" else text


def unlisted_names(text):
    named = set(re.findall(r"(?<![\w./])gumun(?:\.\w+)+", PROGRAM.sub("", text)))
    for module, names in re.findall(r"from (gumun[\w.]*) import (\([^)]*\)|[\w, ]+)", text):
        named |= {f"{module}.{name}" for name in re.findall(r"(\w+)(?: as \w+)?", names)}
    return (named - PUBLIC) | (set(PROGRAM.findall(text)) - PROGRAMS)


def test_every_listed_name_exists():
    assert len(LISTED) > 50 and [pair for pair in sorted(LISTED) if not exists(*pair)] == []


def test_every_listed_program_can_be_run():
    assert PROGRAMS and [module for module in sorted(PROGRAMS) if not can_be_run(module)] == []


def test_every_function_of_the_package_is_listed():
    own = {name for name, value in vars(gumun).items() if inspect.isfunction(value) and value.__module__ == "gumun"}
    assert {name for name in own if not name.startswith("_")} == {name for module, name in LISTED if module == "gumun"}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_a_page_teaches_only_listed_names(page):
    assert unlisted_names(text_of(page)) == set()


@pytest.mark.parametrize(
    ("text", "unlisted"),
    [
        ("Call `gumun.load()`, and then `gumun.system.secret`.", "gumun.system.secret"),
        ("from gumun.system import System as Base, secret", "gumun.system.secret"),
        ("from gumun.system import (\n    System,\n    secret,\n)", "gumun.system.secret"),
        ("import gumun.secret  # beside src/gumun.egg and user.gumun.sha256", "gumun.secret"),
        ("python -m gumun.teaching; python -m gumun.system", "gumun.system"),
    ],
)
def test_an_unlisted_name_is_found_however_it_is_written(text, unlisted):
    assert unlisted_names(text) == {unlisted}
