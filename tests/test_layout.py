from collections import Counter
from pathlib import Path

ROOT = Path(__file__).parents[1]


def test_no_folder_is_crowded():
    modules = [path for source in ("src/gumun", "conversion") for path in (ROOT / source).rglob("*.py")]
    loose = Counter(path.parent for path in modules if path.name != "__init__.py")
    assert {folder: count for folder, count in loose.items() if count > 14} == {}
    assert 0 < len(list((ROOT / "src/gumun").glob("*.py"))) <= 8
