"""docs/python.md is the list of public names."""

import inspect
import re
from importlib import import_module
from pathlib import Path

import gumun

DOCS = Path(__file__).parents[2] / "docs"
LISTED = {
    (module, name)
    for module, names in re.findall(r"^\| `([\w.]+)` \| (.*?) \|", (DOCS / "python.md").read_text("utf-8"), re.M)
    for name in re.findall(r"`([\w.]+)`", names)
}


def exists(module, name):
    owner, _, member = name.partition(".")
    found = getattr(import_module(module), owner, None)
    return found is not None and (not member or hasattr(found, member) or member in inspect.get_annotations(found))


def test_every_listed_name_exists():
    assert len(LISTED) > 50 and [pair for pair in sorted(LISTED) if not exists(*pair)] == []


def test_every_function_of_the_package_is_listed():
    own = {name for name, value in vars(gumun).items() if inspect.isfunction(value) and value.__module__ == "gumun"}
    assert {name for name in own if not name.startswith("_")} == {name for module, name in LISTED if module == "gumun"}


def test_the_plug_in_imports_only_listed_names():
    imports = re.findall(r"^from (gumun\S*) import (.+)", (DOCS / "extending.md").read_text("utf-8"), re.M)
    assert imports and {(module, name) for module, names in imports for name in names.split(", ")} <= LISTED
