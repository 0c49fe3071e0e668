"""What the named entities of a sentence demand of its arcs in the unified scheme.

The rules are stated for the head-final order, where each of RULES bears on one arc alone: 조 is the `flat` of 바이든.
"""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple

from gumun.korean.tagsets import NOUNS, common_tag
from gumun.treebank.entities import Extent
from gumun.treebank.validity.tree import universal

# The labels of people: KLUE's, CoNLL's and OntoNotes'.
PEOPLE = frozenset({"PS", "PER", "PERSON"})
_OF_NOUNS = NOUNS | {"XPF", "XSF"}


class Names:
    """Words count from 1, as in a Tree, whose `xpos` this takes."""

    def __init__(self, extents: Sequence[Extent], xpos: Sequence[str]) -> None:
        self.xpos = xpos
        self._of_word: dict[int, list[Extent]] = {}
        for extent in extents:
            for word in range(extent.first + 1, extent.last + 2):
                self._of_word.setdefault(word, []).append(extent)

    def allow(self, word: int, head: int, deprel: str) -> bool:
        return self.broken_rule(word, head, deprel) is None

    def broken_rule(self, word: int, head: int, deprel: str) -> str | None:
        if word not in self._of_word and head not in self._of_word:
            return None
        label = universal(deprel)
        return next((rule.name for rule in RULES if rule.is_broken(self, word, head, label)), None)

    def against(self, heads: Sequence[int], deprels: Sequence[str]) -> list[int]:
        """The words whose arcs break a rule."""
        suspects = self._of_word.keys() | {word for word, deprel in enumerate(deprels) if deprel.startswith("flat")}
        broken = {word for word in suspects if not self.allow(word, heads[word], deprels[word])}
        flat = {word for word in suspects if deprels[word].startswith("flat")}
        for word in range(len(heads) - 1, 0, -1) if flat else ():
            # In UD's order a first conjunct has the arc of the last, so 형과 cannot hang from the 조 of 조 바이든.
            if deprels[word].startswith("conj") and heads[word] in flat:
                flat.add(word)
                broken.update([word] if self.at(word) or self.at(heads[word]) else [])
        return sorted(broken)

    def at(self, word: int) -> Sequence[Extent]:
        return self._of_word.get(word, ())

    def share_one(self, word: int, other: int) -> bool:
        return any(extent.first < other <= extent.last + 1 for extent in self.at(word))

    def is_person(self, word: int) -> bool:
        return any(extent.label in PEOPLE for extent in self.at(word)[-1:])

    def runs_on(self, word: int) -> bool:
        """Whether it is a bare noun, and another noun follows."""
        return word + 1 < len(self.xpos) and _is_bare(self.xpos[word]) and _is_bare(self.xpos[word + 1].split("+")[0])

    def goes_on(self, word: int) -> bool:
        """Whether its name goes on in such a row of nouns."""
        return self.share_one(word, word + 1) and self.runs_on(word)

    def is_part_of_person(self, word: int) -> bool:
        """Whether a person's name goes on with a proper noun. A number or a title is no `flat`: 루이 14세, 박 시장."""
        goes_on = self.is_person(word) and self.goes_on(word)
        return goes_on and common_tag(self.xpos[word + 1].split("+")[0]) in ("NPR", "NFW")


@lru_cache(maxsize=1 << 10)
def _is_bare(xpos: str) -> bool:
    return _OF_NOUNS.issuperset(map(common_tag, xpos.split("+")))


def _flat_across_edge(names: Names, word: int, head: int, label: str) -> bool:
    return label == "flat" and not names.share_one(word, head)


def _person_in_pieces(names: Names, word: int, head: int, label: str) -> bool:
    return label != "flat" and names.is_part_of_person(word)


def _name_in_pieces(names: Names, word: int, head: int, _: str) -> bool:
    return not (head > word and names.share_one(word, head)) and names.goes_on(word)


def _person_on_affiliation(names: Names, word: int, head: int, label: str) -> bool:
    if label in ("conj", "appos") or head < word or not names.at(head) or names.is_person(head):
        return False
    return names.is_person(word) and names.runs_on(word) and names.runs_on(names.at(head)[-1].last + 1)


class NameRule(NamedTuple):
    name: str
    # Of a word, its head and its label, where one of the two words is in a name.
    is_broken: Callable[[Names, int, int, str], bool]
    example: str


# Each example shows an arc that breaks the rule.
RULES = (
    NameRule("flat-across-edge", _flat_across_edge, "바이든 as the flat of 미국 in 조 바이든 미국 대통령"),
    NameRule("person-in-pieces", _person_in_pieces, "조 as the nummod of 바이든"),
    NameRule("name-in-pieces", _name_in_pieces, "한국 as the compound of 사장 in 한국 전력 사장"),
    NameRule("person-on-affiliation", _person_on_affiliation, "바이든 as the compound of 미국, and not of 대통령"),
)
