"""The vocabulary, and the bins that stand for unknown morphemes (Chung et al. §3.1)."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Self

from gumun.classical.constituency.nodes import EMPTY_MARK
from gumun.korean.hangul import HANGUL, HANJA
from gumun.treebank.morphemes import Morpheme

# The first that matches names the bin. Korean words share one; Latin ones are told apart by case, as in Petrov et al.
SHAPES = {
    "<unk korean>": re.compile(f"{HANGUL.pattern}|[ㅣ-ㆎ{HANJA}]"),  # 예산안, 大韓
    "<unk number>": re.compile(r"\d"),  # 2.4
    "<unk capitals>": re.compile("^[^a-z]*[A-Z][^a-z]*$"),  # GDP
    "<unk capitalised>": re.compile("^[A-Z]"),  # Seoul
    "<unk lower>": re.compile("[a-z]"),  # km
    "<unk symbol>": re.compile(""),  # ※
}
# Outside Korean a terminal is a whole word, whose last letters tell much of its tag. Such a bin needs this many words.
LEAST_IN_SUFFIX_BIN = 10


@dataclass
class Vocabulary:
    """`tags` maps each terminal to its commonest tag, commonest terminal first. With `tagged`, 사/pvg is a terminal."""

    tags: dict[str, str]
    tagged: bool

    @classmethod
    def count(cls, morphemes: Iterable[Morpheme], *, min_count: int, tagged: bool, suffixes: bool = False) -> Self:
        seen = Counter(morphemes)
        spelling = cls({}, tagged)
        frequency: Counter[str] = Counter()
        for morpheme, count in seen.items():
            frequency[spelling._spell(morpheme.form, morpheme.tag)] += count
        rare = {
            morpheme
            for morpheme in seen
            if frequency[spelling._spell(morpheme.form, morpheme.tag)] < min_count
            and not morpheme.tag.startswith(EMPTY_MARK)
        }
        filled = Counter(name for morpheme in rare for name in spelling._suffix_bins(morpheme) if suffixes)
        pairs: Counter[tuple[str, str]] = Counter()
        for morpheme, count in seen.items():
            terminal = spelling._spell(morpheme.form, morpheme.tag)
            if morpheme in rare:
                finer = (name for name in spelling._suffix_bins(morpheme) if filled[name] >= LEAST_IN_SUFFIX_BIN)
                terminal = next(finer, spelling.bin(morpheme))
            pairs[terminal, morpheme.tag] += count
        tags: dict[str, str] = {}
        for (terminal, tag), _ in pairs.most_common():
            tags.setdefault(terminal, tag)
        return cls(tags, tagged)

    def _spell(self, form: str, tag: str) -> str:
        if tag.startswith(EMPTY_MARK) and (len(form) < 3 or form[0] != "*"):  # the empty `0` is not the numeral
            return tag
        return f"{form}/{tag}" if self.tagged else form

    def bin(self, morpheme: Morpheme) -> str:
        return self._spell(_shape(morpheme.form), morpheme.tag)

    def _suffix_bins(self, morpheme: Morpheme) -> list[str]:
        """`<unk lower -ed>`, then `<unk lower -d>`."""
        form, shape = morpheme.form, _shape(morpheme.form).removesuffix(">")
        suffixes = [form[-length:].lower() for length in (2, 1) if len(form) > length and form[-length:].isalpha()]
        return [self._spell(f"{shape} -{suffix}>", morpheme.tag) for suffix in suffixes]

    def terminal(self, morpheme: Morpheme) -> str:
        """The morpheme, or its bin, or, if training never filled that bin, the nearest terminal that it has."""
        if (spelled := self._spell(morpheme.form, morpheme.tag)) in self.tags:
            return spelled
        for binned in (*self._suffix_bins(morpheme), self.bin(morpheme)):
            if binned in self.tags:
                return binned
        return self._stand_ins.get(morpheme.tag if self.tagged else None, self._stand_ins[None])

    @cached_property
    def _stand_ins(self) -> dict[str | None, str]:
        found: dict[str | None, str] = {}
        for terminal in sorted(self.tags, key=lambda terminal: not is_bin(terminal)):
            found.setdefault(self.tags[terminal], terminal)
            if not self.tags[terminal].startswith(EMPTY_MARK):
                found.setdefault(None, terminal)
        return found


def _shape(form: str) -> str:
    return next(name for name, pattern in SHAPES.items() if pattern.search(form))


def is_bin(terminal: str) -> bool:
    return terminal.startswith("<unk ")
