import io
import random
import struct
import zipfile
import zlib
from contextlib import suppress

import pytest
from hwpx.hwp5 import records
from hwpx.hwp5.cfb import build_compound_file
from hwpx.hwp5.controls import Dutmal
from hwpx.hwp5.fileheader import FLAG_BITS, FileHeader
from hypothesis import given
from hypothesis import strategies as st

from gumun.errors import InputError
from gumun.inputs.documents import hwp
from gumun.inputs.options import ReadOptions

SENTENCES = ["신청서는 민원실에 내십시오.", "기간\t다음 달 말일까지", "문의는 전화로\n받습니다 😀"]


class Hwpx:
    """Writes paragraphs from pieces, as `Hwp` does."""

    @staticmethod
    def text(text):
        marked = text.replace("\t", "<hp:tab/>").replace("\n", "<hp:lineBreak/>")
        return f"<hp:t>{marked.replace(' ', '<hp:fwSpace/>', 1)}</hp:t>"

    @staticmethod
    def ruby(text):
        return f"<hp:dutmal><hp:mainText>{text}</hp:mainText><hp:subText>덧말</hp:subText></hp:dutmal>"

    @staticmethod
    def deleted(text):
        return f"<hp:t><hp:deleteBegin/>{text}<hp:deleteEnd/></hp:t>"

    @staticmethod
    def holder(kind, *paragraphs):
        return f"<hp:{kind}><hp:subList>{''.join(paragraphs)}</hp:subList></hp:{kind}>"

    @staticmethod
    def paragraph(*pieces):
        return f"<hp:p>{''.join(f'<hp:run>{piece}</hp:run>' for piece in pieces)}</hp:p>"

    @staticmethod
    def file(*sections, manifest="<manifest/>"):
        file = io.BytesIO()
        with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("META-INF/manifest.xml", manifest)
            for number, paragraphs in enumerate(sections):
                names = " ".join(
                    f'xmlns:h{n[0]}="http://www.hancom.co.kr/hwpml/2011/{n}"' for n in ("section", "paragraph")
                )
                archive.writestr(f"Contents/section{number}.xml", f"<hs:sec {names}>{''.join(paragraphs)}</hs:sec>")
        return file.getvalue()


class Hwp:
    """A piece is its units of text, whether it is deleted, and its records. A record is (tag, level, payload)."""

    CONTROLS = {"tbl": b"tbl ", "footNote": b"fn  ", "rect": b"gso ", "header": b"head", "hiddenComment": b"tcmt"}  # noqa: RUF012

    @staticmethod
    def text(text):
        return text.replace("\t", "\t갂\0\t   \t").replace(" ", "\x1f", 1).encode("utf-16-le"), False, []

    @staticmethod
    def control(name, payload, below=()):
        units = b"\x17\0" + name[::-1] + bytes(8) + b"\x17\0"
        return units, False, [(records.CTRL_HEADER, 1, payload), *below]

    @classmethod
    def ruby(cls, text):
        return cls.control(b"tdut", Dutmal(text, "덧말").encode())

    @classmethod
    def deleted(cls, text):
        return cls.text(text)[0], True, []

    @classmethod
    def holder(cls, kind, *paragraphs):
        inner = [(tag, level + 2, payload) for paragraph in paragraphs for tag, level, payload in paragraph]
        return cls.control(cls.CONTROLS[kind], cls.CONTROLS[kind][::-1], [(records.LIST_HEADER, 2, bytes(8)), *inner])

    @staticmethod
    def paragraph(*pieces):
        text, ranges, below = b"", b"", []
        for units, is_deleted, more in pieces:
            ranges += struct.pack("<3I", len(text) // 2, len(text + units) // 2, (17 if is_deleted else 16) << 24)
            text += units
            below += more
        own = [(records.PARA_TEXT, 1, text + b"\r\0"), (records.PARA_RANGE_TAG, 1, ranges)]
        return [(records.PARA_HEADER, 0, bytes(22)), *own, *below]

    @staticmethod
    def file(*sections, flags=("compressed",), folder="BodyText", cut=None):
        streams = [("FileHeader", FileHeader((5, 0, 3, 0), sum(1 << FLAG_BITS[flag] for flag in flags)).to_bytes())]
        for number, paragraphs in enumerate(sections):
            data = records.serialize_records(records.Record(*record) for each in paragraphs for record in each)
            packed = zlib.compress(data, wbits=-15) if "compressed" in flags else data
            streams.append((f"{folder}/Section{number}", packed[:cut]))
        return build_compound_file(streams)


both = pytest.mark.parametrize("form", [Hwp, Hwpx])


def plain(form, text):
    return form.paragraph(form.text(text))


def read(data):
    return [passage.text for passage in hwp.read_hwp(io.BytesIO(data), "a.hwp", ReadOptions())]


@both
@given(texts=st.lists(st.sampled_from(SENTENCES), max_size=8), dice=st.randoms(use_true_random=True))
def test_known_prose_comes_back_from_any_markup(form, texts, dice):
    def paragraphs(texts):
        while texts:
            text, count = texts[0], dice.randrange(len(texts))
            held, texts = texts[1 : count + 1], texts[count + 1 :]
            pieces = [dice.choice([form.text, form.ruby])(text[:2]), *map(form.text, text[2:])]
            for unseen in (form.deleted("지운 말"), form.holder("hiddenComment", plain(form, "숨은 설명"))):
                pieces.insert(dice.randrange(len(pieces)), unseen)
            kind = dice.choice(["tbl", "footNote", "rect", "header"])
            pieces.insert(0 if kind == "tbl" else dice.randrange(len(pieces)), form.holder(kind, *paragraphs(held)))
            yield form.paragraph(*pieces)

    assert read(form.file(list(paragraphs(texts)))) == texts


@both
def test_sections_come_in_the_order_of_their_numbers(form, contents):
    data = form.file(*([plain(form, f"{number}장")] for number in range(1, 13)))
    found = [(part.record.place, part.text) for parts in contents(data, "a").texts for part in parts]
    assert found == [({"paragraph": number}, f"{number}장") for number in range(1, 13)]


@both
def test_a_table_parts_the_words_around_it(form):
    table = form.holder("tbl", plain(form, "칸"))
    assert read(form.file([form.paragraph(form.text("앞"), table, form.text("뒤"))])) == ["앞 뒤", "칸"]


@pytest.mark.parametrize(("flags", "folder"), [((), "BodyText"), (("compressed", "track_changes"), "ViewText")])
def test_other_ways_to_store_the_body(flags, folder):
    assert read(Hwp.file([plain(Hwp, "본문")], flags=flags, folder=folder)) == ["본문"]


def test_memos_are_left_out():
    memo = [(records.MEMO_LIST, 1, bytes(4)), *((tag, level + 1, data) for tag, level, data in plain(Hwp, "메모"))]
    assert read(Hwp.file([plain(Hwp, "본문") + memo])) == ["본문"]
    field = Hwpx.holder("fieldBegin", plain(Hwpx, "메모"))
    assert read(Hwpx.file([Hwpx.paragraph(field, Hwpx.text("본문"))])) == ["본문"]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (Hwp.file([], flags=["password"]), "password"),
        (Hwp.file([], flags=["distribution"]), "배포용"),
        (Hwp.file([], flags=["drm"]), "DRM"),
        (Hwpx.file([], manifest="<manifest><encryption-data/></manifest>"), "password"),
        (Hwp.file(), "sections is missing"),
        (Hwp.file([plain(Hwp, "본문")], cut=-2), "cut short"),
        (Hwp.file([plain(Hwp, "본문")], flags=[], cut=-2), "cut short"),
        (Hwpx.file([plain(Hwpx, "본문")], ["<hp:p>"]), "damaged"),
        (Hwp.file(*[[plain(Hwp, "가" * 300_000)]] * 2), "over 1 MB"),
        (Hwp.file(*[[plain(Hwp, "가" * 3000)] * 20] * 2), "over 100 records"),
    ],
    ids=["password", "distribution", "drm", "locked zip", "no body", "cut", "cut record", "open tag", "large", "many"],
)
def test_refusals(data, cause, monkeypatch):
    monkeypatch.setattr(hwp, "MAX_BODY", 1_000_000)
    monkeypatch.setattr(hwp, "MAX_RECORDS", 100)
    with pytest.raises(InputError, match=rf"a\.hwp: .*{cause}"):
        read(data)


@both
def test_a_damaged_file_gives_text_or_a_refusal(form):
    data, dice = form.file([plain(form, text) for text in SENTENCES]), random.Random(1)
    for at in range(0, len(data), 3):
        with suppress(InputError):
            assert read(data[:at]) == SENTENCES
        with suppress(InputError):
            assert all(text.encode() for text in read(data[:at] + dice.randbytes(1) + data[at + 1 :]))
