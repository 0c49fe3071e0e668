import io

import pytest

from gumun.inputs.formats import Input
from gumun.inputs.options import ReadOptions
from gumun.inputs.reading import read_file


@pytest.fixture
def contents():
    def open_as(content, name, kind="auto", **options):
        data = content.encode() if isinstance(content, str) else content
        return read_file(io.BufferedReader(io.BytesIO(data)), name, ReadOptions(Input(kind), **options))

    return open_as


@pytest.fixture
def rows(contents):
    """Each row's number, text and other fields."""

    def read(content, name="a.csv", **options):
        passages = [passage for parts in contents(content, name, **options).texts for passage in parts]
        return [(passage.record.place["row"], passage.text.strip(), passage.record.fields) for passage in passages]

    return read


@pytest.fixture
def units(contents):
    """The paragraphs that are left of a file, after a check that their letters point at themselves in it."""

    def read(content, name, **options):
        (parts,) = contents(content, name, **options).texts
        text, done = "", 0
        for part in parts:
            for character, start, end in zip(part.text, *part.spans, strict=True):
                if not character.isspace():
                    assert content[start:end] == character or content[start] == "&"
                    assert end >= done
                    done = end
            text += part.text
        return [" ".join(unit.split()) for unit in text.split("\n\n") if unit.strip()]

    return read
