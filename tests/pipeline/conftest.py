import pytest

import gumun as package


@pytest.fixture(scope="session")
def nlp():
    return package.load("kaist")


@pytest.fixture(scope="session")
def gsd():
    return package.load("gsd")


@pytest.fixture
def written(tmp_path):
    def write(content, name="terms.tsv", encoding="utf-8"):
        (tmp_path / name).write_text(content, encoding)
        return tmp_path / name

    return write
