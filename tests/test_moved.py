import pickle
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest
from hydra.utils import get_object

from gumun.moved import MOVED, present_name

# A line for each module of release 0.1.0: its name, then its public functions and classes.
RELEASED = [line.split() for line in Path(__file__).with_name("released_names.txt").read_text().splitlines()]


def test_every_released_function_and_class_is_found_under_its_released_name():
    modules = {module: import_module(module) for module, *_ in RELEASED}
    assert [
        f"{module}.{name}" for module, *names in RELEASED for name in names if not hasattr(modules[module], name)
    ] == []


@pytest.mark.parametrize(("old", "new"), MOVED.items())
def test_an_old_name_gives_the_very_module_that_moved(old, new):
    assert import_module(old) is import_module(new)
    assert import_module(old).__spec__.name == new
    assert present_name(new) == new


def test_a_stored_target_and_a_pickle_find_a_moved_class():
    from gumun.reports.runs.dashboard import Dashboard

    assert get_object("gumun.reports.dashboard.Dashboard") is Dashboard
    assert pickle.loads(b"cgumun.reports.dashboard\nDashboard\n.") is Dashboard


def test_a_moved_package_takes_its_modules_along(monkeypatch):
    monkeypatch.setitem(MOVED, "gumun.older", "gumun.text")
    from gumun.older.files import read_lines
    from gumun.text import files

    assert read_lines is files.read_lines
    assert present_name("gumun.older_still") == "gumun.older_still"
    with pytest.raises(ModuleNotFoundError, match="nothing"):
        import_module("gumun.older.nothing")


def test_a_moved_module_runs_as_a_program_under_its_old_name():
    done = subprocess.run([sys.executable, "-m", "gumun.reports.results_page", "-h"], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    assert "page of results" in done.stdout
