"""The vocabulary, and the bins that stand for unknown morphemes (Chung et al. §3.1)."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Self

from gumun.classical.constituency.nodes import EMPTY_MARK
from gumun.treebank.morphemes import Morpheme

# The first that matches names the bin. Korean words share one; Latin ones are told apart by case, as in Petrov et al.
SHAPES = {
    "<unk korean>": re.compile("[가-힣ㄱ-ㆎ\u1100-\u11ff\u3400-\u9fff\uf900-\ufaff]"),  # 예산안, 大韓
    "<unk number>": re.compile(r"\d"),  # 2.4
    "<unk capitals>": re.compile("^[^a-z]*[A-Z][^a-z]*$"),  # GDP
    "<unk capitalised>": re.compile("^[A-Z]"),  # Seoul
    "<unk lower>": re.compile("[a-z]"),  # km
    "<unk symbol>": re.compile(""),  # ※
}


@dataclass
class Vocabulary:
    """`tags` maps each terminal to its commonest tag, commonest terminal first. With `tagged`, 사/pvg is a terminal."""

    tags: dict[str, str]
    tagged: bool

    @classmethod
    def count(cls, morphemes: Iterable[Morpheme], *, min_count: int, tagged: bool) -> Self:
        seen = Counter(morphemes)
        spelling = cls({}, tagged)
        frequency: Counter[str] = Counter()
        for morpheme, count in seen.items():
            frequency[spelling._spell(morpheme.form, morpheme.tag)] += count
        pairs: Counter[tuple[str, str]] = Counter()
        for morpheme, count in seen.items():
            terminal = spelling._spell(morpheme.form, morpheme.tag)
            known = frequency[terminal] >= min_count or morpheme.tag.startswith(EMPTY_MARK)
            pairs[terminal if known else spelling.bin(morpheme), morpheme.tag] += count
        tags: dict[str, str] = {}
        for (terminal, tag), _ in pairs.most_common():
            tags.setdefault(terminal, tag)
        return cls(tags, tagged)

    def _spell(self, form: str, tag: str) -> str:
        return f"{form}/{tag}" if self.tagged else form

    def bin(self, morpheme: Morpheme) -> str:
        shape = next(name for name, pattern in SHAPES.items() if pattern.search(morpheme.form))
        return self._spell(shape, morpheme.tag)

    def terminal(self, morpheme: Morpheme) -> str:
        """The morpheme, or its bin, or, if training never filled that bin, the nearest terminal that it has."""
        if (spelled := self._spell(morpheme.form, morpheme.tag)) in self.tags:
            return spelled
        if (binned := self.bin(morpheme)) in self.tags:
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


def is_bin(terminal: str) -> bool:
    return terminal.startswith("<unk ")
