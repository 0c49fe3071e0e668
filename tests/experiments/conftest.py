import pytest


@pytest.fixture(scope="session")
def tagger():
    """The overrides of the quickest run there is."""
    return ["experiment=pkt_han_palmer", "logger=none", "limit.train=10", "limit.dev=2", "splits=[dev]"]
