"""Most benchmarks are too slow to run in a test, so a name that has moved would go unnoticed."""

import ast
from pathlib import Path
from pkgutil import resolve_name

import pytest

FOLDER = Path(__file__).parents[2] / "benchmarks"


@pytest.mark.parametrize("script", sorted(FOLDER.rglob("*.py")), ids=lambda path: path.relative_to(FOLDER).as_posix())
def test_what_a_benchmark_imports_from_gumun_exists(script):
    for node in ast.walk(ast.parse(script.read_text("utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.module.partition(".")[0] == "gumun":
            for name in node.names:
                resolve_name(f"{node.module}.{name.name}")
