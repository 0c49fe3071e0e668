import gzip
import io
import sys
import zipfile
from importlib import import_module

import pandas as pd
import pytest

from gumun.errors import GumunError, InputError
from gumun.inputs.options import ReadOptions
from gumun.inputs.reading import read_file


@pytest.mark.parametrize(("saved", "named"), [("johab", "johab"), ("cp949", "EUC-KR"), ("utf-8-sig", "utf8")])
def test_an_encoding_that_is_given_overrules_the_guess(contents, saved, named):
    assert [line.text for line in contents("치킨\n똠".encode(saved), "a", "lines", encoding=named).lines] == [
        "치킨",
        "똠",
    ]


def test_an_encoding_that_is_given_must_fit(units):
    with pytest.raises(InputError, match=r"a:2: byte 0xB0 is not valid utf-8"):
        units("a\n가".encode("cp949"), "a", encoding="utf-8")
    for name in ("hangul", "zip"):
        with pytest.raises(GumunError, match=f"--encoding {name} is unknown"):
            units("가", "a", encoding=name)


def zipped(name):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        archive.writestr(name, "가")
    return out.getvalue()


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (zipped("a.txt"), {}, "is an archive"),
        (gzip.compress(zipped("content.xml"), mtime=0), {}, "is an OpenDocument file"),
        (zipped("a.txt")[:-10], {}, "is damaged"),
        (b"\xd0\xcf\x11\xe0" + bytes(2000), {}, "is damaged"),
        (b"%PDF-1.7", {"kind": "html"}, "is PDF; leave out --input html"),
        (b"%PDF-1.7", {"column": "text"}, "is PDF, which has no columns; leave out --column"),
        ("비가 온다.", {"kind": "pdf"}, "is text, not PDF"),
    ],
    ids=range(7),
)
def test_a_file_that_is_not_what_it_should_be_is_named(rows, content, options, message):
    with pytest.raises(InputError, match=f"a.csv: {message}"):
        rows(content, **options)


def test_a_file_that_needs_the_extra_names_it(rows, monkeypatch):
    monkeypatch.delitem(sys.modules, "gumun.inputs.documents.word", raising=False)
    monkeypatch.setitem(sys.modules, "docx.opc.pkgreader", None)
    with pytest.raises(InputError, match=r"a\.docx: this needs docx, which comes with the extra 'files'"):
        rows(zipped("word/document.xml"), "a.docx")


class Trickle(io.BytesIO):
    """A pipe whose writer flushes each byte."""

    def readinto(self, buffer):
        return super().readinto(memoryview(buffer)[:1])

    def seekable(self):
        return False


@pytest.mark.parametrize("form", ["parquet", "gzip", "bz2", "utf-8", "utf-16", "cp949"])
def test_a_format_is_told_however_a_pipe_cuts_its_start(form):
    text = "비가 오는 날이다."
    if form == "parquet":
        data = pd.DataFrame({"text": [text]}).to_parquet()
    else:
        data = import_module(form).compress(text.encode()) if form in ("gzip", "bz2") else text.encode(form)
    texts = read_file(io.BufferedReader(Trickle(data)), "<stdin>", ReadOptions()).texts
    assert [part.text for parts in texts for part in parts] == [text]
