"""What the compact encoder reads of a word: its characters, their pairs, and the word with its affixes."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import repeat
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gumun.neural.features.alphabet import Alphabet
from gumun.neural.features.key_table import LAST_KEY, SPREADER, Keys, KeyTable
from gumun.neural.features.vocabulary import Vocabulary, frequent, index_of
from gumun.text.letters import code_points
from gumun.treebank.sentence import Word

# An eojeol starts with its stem and ends with its particles, so affixes stand in for morphemes.
_AFFIX_SIZES = np.array([2, 3])
_PREFIX, _SUFFIX = "<>"
# Three code points fit into one number.
_LONGEST_PIECE, _CODE_BITS = 3, 21
# The bit that is left tells a suffix from a prefix, and a third character that is no code point tells a pair.
_SUFFIX_BITS, _PAIR_BITS = np.uint64(1 << 63), np.uint64((1 << _CODE_BITS) - 1)
# By the length of a piece, the bits of its characters.
_KEPT_BITS = np.array([2**63 - 2 ** (_CODE_BITS * (_LONGEST_PIECE - size)) for size in range(4)], np.uint64)


class Features(NamedTuple):
    spelling: NDArray[np.int32]  # [characters, 6]
    pairs: NDArray[np.int32]  # [characters]
    lexical: NDArray[np.int32]  # [words, lexical features]
    lengths: NDArray[np.int32]  # [words]
    codes: NDArray[np.uint32]  # [characters], their code points


def _tag_features(word: Word) -> list[str]:
    return [f"u{word.upos}", f"f{word.xpos.partition('+')[0]}", f"l{word.xpos.rpartition('+')[2]}", f"x{word.xpos}"]


def learn_words(words: Iterable[Word], min_count: int, gold_tags: bool) -> Vocabulary:
    """Goes through the words once."""
    forms: Counter[str] = Counter()
    lexical: Counter[str] = Counter()
    for word in words:
        forms[word.form] += 1
        if gold_tags:
            lexical.update(_tag_features(word))
    characters: Counter[str] = Counter()
    pairs: Counter[str] = Counter()
    for form, count in forms.items():
        if count >= min_count:
            lexical[f"={form}"] = count
        for size in _AFFIX_SIZES.tolist():
            lexical[_PREFIX + form[:size]] += count
            lexical[_SUFFIX + form[-size:]] += count
        for at, character in enumerate(form):
            characters[character] += count
            # Each character with the next one in its word; the last stands alone.
            pairs[form[at : at + 2]] += count
    return {
        "characters": frequent(characters, 2),
        "pairs": frequent(pairs, min_count),
        "lexical": frequent(lexical, min_count),
    }


def _piece_table(pairs: Sequence[str], lexical: Sequence[str]) -> KeyTable:
    """The rows of pairs, prefixes and suffixes, so that one search finds all three."""
    pair_codes, codes = (
        np.array(items, f"U{width}").view(np.uint32).reshape(-1, width).astype(np.uint64).T
        for items, width in ((pairs, _LONGEST_PIECE), (lexical, 1 + _LONGEST_PIECE))
    )
    prefixes, suffixes = (np.flatnonzero(codes[0] == ord(mark)) for mark in (_PREFIX, _SUFFIX))
    pieces = _keys(*pair_codes) | _PAIR_BITS, _keys(*codes[1:, prefixes]), _keys(*codes[1:, suffixes]) | _SUFFIX_BITS
    keys, rows = (
        np.concatenate(pieces) * np.uint64(SPREADER),
        np.concatenate([np.arange(len(pairs)), prefixes, suffixes]),
    )
    order = keys.argsort()
    return KeyTable(np.append(keys[order], np.uint64(LAST_KEY)), np.append(rows[order] + 1, 0).astype(np.int32))


def _keys(first: Keys, second: Keys, third: Keys) -> Keys:
    keys: NDArray[Any] = (first << _CODE_BITS | second) << _CODE_BITS | third
    return keys


class WordReader:
    """Row 0 of each table stands for what is unknown or hidden."""

    def __init__(self, vocabulary: Vocabulary, gold_tags: bool) -> None:
        self.alphabet = Alphabet(vocabulary["characters"])
        self.pair_rows, self.lexical_rows = len(vocabulary["pairs"]) + 1, len(vocabulary["lexical"]) + 1
        self.pieces = _piece_table(vocabulary["pairs"], vocabulary["lexical"])
        self.lexical = index_of(vocabulary["lexical"], 1)
        self.gold_tags = gold_tags
        self.lexical_features = 1 + 2 * len(_AFFIX_SIZES) + gold_tags * len(_tag_features(Word(1, "가")))
        self.reads = ("upos", "morphemes") if gold_tags else ()

    def read(self, words: Sequence[Word]) -> Features:
        features = self.read_forms([word.form for word in words])
        if not self.gold_tags:
            return features
        tags = self._look_up([feature for word in words for feature in _tag_features(word)]).reshape(len(words), -1)
        return features._replace(lexical=np.concatenate([features.lexical, tags], axis=1))

    def read_forms(self, forms: Sequence[str]) -> Features:
        spelling, lengths = self.alphabet.spell_words(forms)
        points = code_points("".join(forms) + "\0\0")
        codes, ends = points.astype(np.uint64), lengths.cumsum()
        triples = _keys(codes[:-2], codes[1:-1], codes[2:])
        pairs = triples | _PAIR_BITS
        pairs[ends - 1] &= _KEPT_BITS[1] | _PAIR_BITS
        sizes = np.minimum(lengths[:, None], _AFFIX_SIZES)
        kept = _KEPT_BITS[sizes]
        affixes = [triples[ends - lengths][:, None] & kept, triples[ends[:, None] - sizes] & kept | _SUFFIX_BITS]
        rows = self.pieces.find(np.concatenate([pairs, np.concatenate(affixes, axis=1).ravel()]) * np.uint64(SPREADER))
        lexical = self._look_up(["=" + form for form in forms])[:, None], rows[len(pairs) :].reshape(len(forms), -1)
        return Features(spelling, rows[: len(pairs)].copy(), np.concatenate(lexical, axis=1), lengths, points[:-2])

    def _look_up(self, features: Sequence[str]) -> NDArray[np.int32]:
        return np.fromiter(map(self.lexical.get, features, repeat(0)), np.int32, len(features))
