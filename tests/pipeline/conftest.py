import pytest

import gumun as package


@pytest.fixture(scope="session")
def nlp():
    return package.load("kaist")


@pytest.fixture(scope="session")
def gsd():
    return package.load("gsd")
