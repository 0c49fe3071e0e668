import unicodedata

import regex
from hypothesis import given
from hypothesis import strategies as st

from gumun.text.addresses import find_addresses
from gumun.text.letters import Gap, is_plain, read_letters, visible_runs, without_invisible

PIECES = [
    "가",
    "a",
    "1",
    "漢",
    "“",
    " ",
    "\n",
    "\u00a0",
    "\u200b",
    "\u200d",
    "\u0301",
    "\u1112",
    "\u1161",
    "\u11ab",
    "👍",
    "🏽",
    "🇰",
    "\u0600",
]


@given(st.lists(st.sampled_from(PIECES), max_size=12).map("".join))
def test_letters_are_the_visible_grapheme_clusters_of_each_run(text):
    clusters = [
        (start + found.start(), start + found.end())
        for start, end in visible_runs(text)
        for found in regex.finditer(r"\X", text[start:end])
        if without_invisible(found.group())
    ]
    letters = read_letters(text)
    assert list(zip(letters.starts, letters.ends, strict=True)) == clusters
    assert letters.text == "".join(unicodedata.normalize("NFC", text[start:end])[0] for start, end in clusters)


def test_gaps():
    gaps = read_letters("가나 다\u200b라\t마\r\n바\n \n사").gaps
    assert gaps.tolist() == [Gap.NONE, Gap.SPACE, Gap.NONE, Gap.SPACE, Gap.LINE, Gap.PARAGRAPH, Gap.PARAGRAPH]


def test_each_plain_character_is_a_letter_of_its_own():
    plain = "".join(filter(is_plain, map(chr, range(0x10000))))
    assert unicodedata.is_normalized("NFC", plain)
    assert regex.findall(r"\X", "".join(character * 2 for character in plain)) == [c for c in plain for _ in range(2)]
    assert without_invisible(plain) == plain and not any(map(str.isspace, plain))


def test_addresses_are_found_wherever_they_stand():
    text = "www.예시.한국 그리고 a@b.kr에, (https://c) 끝.ok 또 example.org"
    assert [text[a:b] for a, b in find_addresses(text)] == ["www.예시.한국", "a@b.kr", "https://c", "example.org"]
