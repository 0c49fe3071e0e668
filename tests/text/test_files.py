import io
import unicodedata
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gumun.errors import GumunError, InputError
from gumun.files.paths import user_path
from gumun.files.writing import open_output
from gumun.text.encodings import CHUNK_BYTES
from gumun.text.lines import read_lines

LINES = ["# 첫째 줄", "똠방각하가 왔다", "", "last line"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp949", "euc-kr"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("closed", [True, False])
def test_every_way_of_saving_reads_the_same(tmp_path, encoding, newline, closed):
    path = tmp_path / "파일 하나.txt"
    path.write_bytes((newline.join(LINES) + newline * closed).encode(encoding))
    assert list(read_lines(path)) == LINES


def test_decomposed_hangul_is_composed_and_compatibility_ideographs_stay(tmp_path):
    path = tmp_path / "a.txt"
    path.write_text(unicodedata.normalize("NFD", "한글 café") + " \uf90a", "utf-8")
    assert list(read_lines(path)) == ["한글 café \uf90a"]


@given(
    lines=st.lists(st.text("가똠힣 a\t#", max_size=12), min_size=1, max_size=6),
    encoding=st.sampled_from(["utf-8", "utf-16", "cp949", "euc-kr"]),
    padding=st.integers(0, 24),
)
def test_the_edge_of_a_chunk_changes_nothing(tmp_path, lines, encoding, padding):
    lines = ["x" * (CHUNK_BYTES - padding), *lines]
    path = tmp_path / "a.txt"
    path.write_bytes("".join(f"{line}\r\n" for line in lines).encode(encoding))
    assert list(read_lines(path)) == lines


def test_a_bad_byte_is_named_with_its_line(tmp_path):
    path = tmp_path / "a.txt"
    path.write_bytes("첫째 줄\n둘째 줄\n".encode() + b"\xff\n")
    with pytest.raises(InputError, match=r"a\.txt:3: byte 0xFF is not valid utf-8"):
        list(read_lines(path))


@pytest.mark.parametrize(
    "content", [b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), bytes(500), b"\x7fELF\2\1\1" + bytes(9)]
)
def test_a_binary_file_is_refused(tmp_path, content):
    (tmp_path / "a.bin").write_bytes(content)
    with pytest.raises(InputError, match="binary"):
        list(read_lines(tmp_path / "a.bin"))


def test_a_bad_byte_in_cp949_is_named_with_its_line(tmp_path):
    (tmp_path / "a.txt").write_bytes("첫째 줄\n둘째 줄\n".encode("cp949") + b"\xff\n")
    with pytest.raises(InputError, match=r"a\.txt:3: byte 0xFF is not valid cp949"):
        list(read_lines(tmp_path / "a.txt"))


@pytest.mark.parametrize("padding", range(4))
def test_utf16_is_told_where_the_first_chunk_ends_inside_an_emoji(tmp_path, padding):
    line = "가 " * (CHUNK_BYTES // 4 - 2) + "나" * padding + "😀😀"
    (tmp_path / "a.txt").write_bytes(line.encode("utf-16"))
    assert list(read_lines(tmp_path / "a.txt")) == [line]


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(InputError, match=r"없음\.txt: cannot be read"):
        list(read_lines(tmp_path / "없음.txt"))


def test_a_file_is_replaced_only_by_a_complete_one(tmp_path):
    path = tmp_path / "out.txt"
    path.write_text("old")
    with pytest.raises(GumunError), open_output(path) as stream:
        stream.write("half")
        raise GumunError("stop")
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("치킨집", "cp949"),
        ("같다.", "utf-8"),
        ("😀 좋다", "utf-32"),
        ("상", "utf-16"),
        ("café 5°", "utf-8"),
        ("ㅋㅋㅋ 웃기다 ㅠㅠ", "utf-16-le"),
        ("안녕하세요.", "utf-16-be"),
    ],
)
def test_a_few_words_are_enough_to_tell_the_encoding(tmp_path, text, encoding):
    (tmp_path / "a.txt").write_bytes(f"{text}\n".encode(encoding))
    assert list(read_lines(tmp_path / "a.txt")) == [text]


def test_a_tilde_that_names_nobody_is_part_of_the_name():
    assert user_path("~/a") == Path.home() / "a"
    assert user_path("~no-such-user/a") == Path("~no-such-user/a")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
def test_a_full_disk_behind_standard_output_gets_a_message(monkeypatch):
    with Path("/dev/full").open("wb", buffering=0) as full:
        monkeypatch.setattr("sys.stdout", io.TextIOWrapper(full))
        with pytest.raises(GumunError, match="standard output: cannot be written"), open_output(None) as stream:
            stream.write("가")
