"""A dictionary's examples as partial labels: people chose the headword, so they overrule Kiwi on that one word."""

import zlib


def is_held_out(text: str) -> bool:
    """A quarter of the examples are never taught, so that they can test the model."""
    return zlib.crc32(text.encode()) % 4 == 0
