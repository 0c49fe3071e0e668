import pytest
from hypothesis import given
from hypothesis import strategies as st

from gumun.neural.features.subwords import Splitter

forms = st.lists(st.text("아내가방산. \u200b\x07😀", min_size=1, max_size=5), min_size=1, max_size=12)


@pytest.fixture(scope="module")
def splitter(new_tokenizer):
    return Splitter(new_tokenizer(), unknown=3, padding=1, longest=10)


def pieces(splitter, *words):
    ids, of_character = splitter.split(words)
    return [splitter.tokenizer.id_to_token(number) for number in ids[of_character]]


def test_each_syllable_reads_the_subword_that_holds_it(splitter):
    assert pieces(splitter, "아내가", "산", "가방", ".") == ["아내", "아내", "##가", "산", "가방", "가방", "."]


def test_a_dropped_character_goes_with_its_own_word(splitter):
    assert pieces(splitter, "가\u200b", "\u200b산") == ["가", "가", "산", "산"]


def test_a_dropped_word_is_the_unknown_token(splitter):
    assert pieces(splitter, "\x07", "가", "\u200b\u200b", "산") == ["[UNK]", "가", "[UNK]", "[UNK]", "산"]
    assert pieces(splitter, "\u200b") == ["[UNK]"]


def test_a_special_token_in_the_text_is_text(splitter):
    assert "[SEP]" not in pieces(splitter, "[SEP]")


@given(st.lists(forms, min_size=1, max_size=4), st.booleans())
def test_windows_keep_every_character_on_its_subword_with_context(splitter, sentences, share_rows):
    split = [splitter.split(words) for words in sentences]
    assert [len(subwords.of_character) for subwords in split] == [len("".join(words)) for words in sentences]
    rows = splitter.arrange(split, share_rows)
    assert rows.positions.max() < 10
    ids, slots = rows.ids.ravel().tolist(), iter(rows.of_character)
    for subwords in split:
        whole = [0, *subwords.ids, 2]
        for place in subwords.of_character + 1:
            slot, before, after = next(slots), min(place, 2), min(len(whole) - place, 3)
            assert ids[slot - before : slot + after] == whole[place - before : place + after]
