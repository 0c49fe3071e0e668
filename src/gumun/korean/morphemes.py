"""A morpheme with its tag."""

from typing import NamedTuple

# The form of a morpheme whose word is not known, such as a Japanese noun in a sentence with Korean function words.
LEFT_OUT = "*"


class Morpheme(NamedTuple):
    """A base form and its tag. Parsed text also gives the span of the input that spells it."""

    form: str
    tag: str
    start: int | None = None
    end: int | None = None

    def __str__(self) -> str:
        return f"{self.form}/{self.tag}"


def read_morphemes(line: str) -> list[Morpheme]:
    """The reverse of joining them with spaces: `사/VV ㄴ/ETM`."""
    return [Morpheme(form, tag) for form, _, tag in (item.rpartition("/") for item in line.split())]
