"""A sentence, whose words may stay in the columns of their batch until they are read."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import accumulate, chain, pairwise
from operator import attrgetter
from typing import TYPE_CHECKING, Any

from gumun.decoding.cycles import find_cycle
from gumun.errors import InputError, Place
from gumun.treebank.columns import FIELDS, Columns, Rows, picker
from gumun.treebank.entities import Entity, Extent, locate, read_extents
from gumun.treebank.phrase import Phrase
from gumun.treebank.word import Word

# To convert a tree, or to learn from one, takes time that grows with the square of its length.
MAX_TREE_WORDS = 1_000


@dataclass(slots=True, frozen=True)
class MultiwordToken:
    """A row such as `1-2`; `columns` runs from FORM to MISC."""

    first: int
    last: int
    columns: tuple[str, ...]


@dataclass(slots=True, frozen=True)
class EmptyNode:
    """A row such as `3.1`; `columns` runs from FORM to MISC."""

    after: int
    number: int
    columns: tuple[str, ...]


class _Deferring:
    """Gives Sentence slots that are no dataclass fields, so `==`, `repr` and `replace` skip them."""

    __slots__ = ("_rows", "_typed")
    _rows: Rows | None
    # The entities as the document has them, where the words do not tell. Spans count from their first word's start.
    _typed: dict[Extent, Entity] | None


@dataclass(slots=True)
class Sentence(_Deferring):
    """Words with their comment lines, `#` included. The overt leaves of `tree` match the words one to one."""

    words: list[Word]
    comments: list[str] = field(default_factory=list)
    multiword_tokens: list[MultiwordToken] = field(default_factory=list)
    empty_nodes: list[EmptyNode] = field(default_factory=list)
    tree: Phrase | None = None
    place: Place = field(default=Place("<memory>"), compare=False)

    @classmethod
    def deferred(cls, columns: Columns, comments: Iterable[list[str]]) -> list[Sentence]:
        """The sentences of these columns. Each makes its words when they are first read, so the columns must stay."""
        sentences = [cls([], own) for own in comments]
        for sentence, span in zip(sentences, pairwise(columns.firsts), strict=True):
            del sentence.words
            sentence._rows = Rows(columns, *span)  # type: ignore[misc]
        return sentences

    if not TYPE_CHECKING:  # or any misspelt attribute would pass the type checker

        def __getattr__(self, name: str) -> Any:
            """Python calls this only for a slot that is empty."""
            if name in _Deferring.__slots__:
                return None
            if name == "words" and (rows := self._rows) is not None:
                words = rows.words()
                if self._rows is not None:  # else another thread has made the words in the meantime
                    self.words, self._rows = words, None
            return object.__getattribute__(self, name)

    def __getstate__(self) -> Any:
        """A pickle or a copy holds its own words, and not the columns of a whole batch."""
        self.words, self._rows = self.words, None  # type: ignore[misc]
        return object.__getstate__(self)

    @property
    def unread_rows(self) -> Rows | None:
        """Its words in their columns, as long as nobody has read or replaced them."""
        try:
            object.__getattribute__(self, "words")
        except AttributeError:
            return self._rows
        return None

    def rows(self, *names: str) -> Iterator[tuple[Any, ...]]:
        """Each word's ID and these fields. It makes no Word where there is none yet."""
        if (rows := self.unread_rows) is not None:
            return zip(*rows.cut(names), strict=False)
        return map(attrgetter("id", *names), self.words)

    def get_comment(self, key: str) -> str | None:
        for comment in self.comments:
            name, _, value = comment[1:].partition("=")
            if name.strip() == key:
                return value.strip()
        return None

    def set_comment(self, key: str, value: str | None) -> None:
        """Set `# key = value` where it stands, or last; None removes it."""
        found = next((i for i, line in enumerate(self.comments) if line[1:].partition("=")[0].strip() == key), None)
        at = len(self.comments) if found is None else found
        self.comments[at : at + 1] = [] if value is None else [f"# {key} = {value}"]

    @property
    def sent_id(self) -> str | None:
        return self.get_comment("sent_id")

    @property
    def has_heads(self) -> bool:
        """Whether it has a dependency tree. A treebank may leave some of its sentences without one."""
        return all(word.head is not None for word in self.words)

    @property
    def text(self) -> str:
        """The sentence as its tokens and their SpaceAfter spell it."""
        multiword = {token.first: token for token in self.multiword_tokens}
        pieces, covered = [], 0
        for word in self.words:
            if token := multiword.get(word.id):
                pieces += [token.columns[0], "" if "SpaceAfter=No" in token.columns[-1].split("|") else " "]
                covered = token.last
            elif word.id > covered:
                pieces += [word.form, " " if word.space_after else ""]
        return "".join(pieces[:-1])

    def column(self, name: str) -> list[Any]:
        """This field of each word. It makes no Word where there is none yet."""
        if (rows := self.unread_rows) is not None:
            return rows.columns[name][rows.first : rows.end]
        return list(map(attrgetter(name), self.words))

    @property
    def extents(self) -> list[Extent]:
        """Where in its words the named entities lie."""
        return read_extents(self.column("form"), self.column("misc"), self.place)

    @property
    def entities(self) -> list[Entity]:
        """Their offsets are in the document if the sentence was parsed from one, and otherwise in `text`."""
        if not (extents := self.extents):
            return []
        entities = locate(extents, self.column("form"), self.column("misc"), starts := self.column("start"))
        for at, extent in enumerate(extents if self._typed else ()):
            if (typed := (self._typed or {}).get(extent)) and (origin := starts[extent.first]) is not None:
                entities[at] = typed._replace(start=origin + typed.start, end=origin + typed.end)
        return entities

    def place_entities(self, entities: Iterable[Entity]) -> None:
        """Say how each of its entities stands in a document that is spelled or spaced otherwise than its words."""
        starts = self.column("start")
        self._typed = {  # type: ignore[misc]
            extent: entity._replace(start=entity.start - starts[extent.first], end=entity.end - starts[extent.first])
            for extent, entity in zip(self.extents, entities, strict=True)
        }

    def copy(self) -> Sentence:
        """A copy whose words and comments can change freely; the phrase tree is shared."""
        twin = Sentence(
            [word.copy() for word in self.words],
            list(self.comments),
            list(self.multiword_tokens),
            list(self.empty_nodes),
            self.tree,
            self.place,
        )
        twin._typed = self._typed  # type: ignore[misc]
        return twin

    def _repr_html_(self) -> str:
        """Jupyter shows a sentence as its tree."""
        from gumun.treebank.drawing import draw_tree, scrolling

        return scrolling(draw_tree(self))


def columns_of(sentences: Sequence[Sentence]) -> Columns:
    """A copy of their words. It makes no Word where there is none yet."""
    unread = [rows for sentence in sentences if (rows := sentence.unread_rows)]
    if len(unread) == len(sentences) > 0 and all(rows.columns is unread[0].columns for rows in unread):
        source, firsts = unread[0].columns, list(accumulate([r.end - r.first for r in unread], initial=0))
        if [rows.first for rows in unread] == source.firsts[:-1]:
            return Columns(firsts, **{name: list(column) for name, column in source.values.items()})
        pick = picker([at for rows in unread for at in range(rows.first, rows.end)])
        return Columns(firsts, **{name: pick(column) for name, column in source.values.items()})
    words = [sentence.words for sentence in sentences]
    flat = list(chain.from_iterable(words))
    firsts = list(accumulate(map(len, words), initial=0))
    return Columns(firsts, **{name: list(map(attrgetter(name), flat)) for name in FIELDS})


def check_length(sentence: Sentence) -> None:
    if (length := len(sentence.words)) > MAX_TREE_WORDS:
        cause = f"this sentence has {length:,} words, and conversion and training take up to {MAX_TREE_WORDS:,}"
        raise InputError(sentence.place, f"{cause}; split it, or leave it out")


def find_tree_fault(words: Sequence[Word]) -> tuple[int, str] | None:
    """The index of a word that keeps the heads from being one tree, and the cause."""
    heads = [0]
    for index, word in enumerate(words):
        if word.head is None:
            return index, f"word {word.id} has no HEAD"
        if not 0 <= word.head <= len(words):
            return index, f"HEAD {word.head} is outside the sentence, which has {len(words)} words"
        heads.append(word.head)
    if cycle := find_cycle(heads):
        return cycle[0] - 1, f"the heads form a cycle through word {cycle[0]} ({words[cycle[0] - 1].form})"
    roots = [index for index, word in enumerate(words) if word.head == 0]
    if len(roots) > 1:
        return roots[1], f"words {roots[0] + 1} and {roots[1] + 1} are both roots"
    return None
