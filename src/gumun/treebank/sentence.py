"""Words and sentences. Columns hold their CoNLL-U spelling, with `_` for an empty one."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from operator import attrgetter
from typing import TYPE_CHECKING, Any

from gumun.decoding.cycles import find_cycle
from gumun.errors import InputError, Place
from gumun.treebank.morphemes import Morpheme, Spelled, split_morphemes
from gumun.treebank.phrase import Phrase

if TYPE_CHECKING:
    from gumun.treebank.columns import Rows

# Morphemes with their spans, or what finds them on demand, since CoNLL-U needs only their columns.
Located = list[Morpheme] | Callable[[], list[Morpheme]]
# To convert a tree, or to learn from one, takes time that grows with the square of its length.
MAX_TREE_WORDS = 1_000


def shifted(located: Located, shift: int) -> list[Morpheme]:
    if type(located) is Spelled:
        return located(shift)
    found = located() if callable(located) else located
    return [Morpheme(form, tag, (start or 0) + shift, (end or 0) + shift) for form, tag, start, end in found]


@dataclass(slots=True)
class Word:
    id: int
    form: str
    lemma: str = "_"
    upos: str = "_"
    xpos: str = "_"
    feats: str = "_"
    head: int | None = None
    deprel: str = "_"
    deps: str = "_"
    misc: str = "_"
    # Parsed text only: the word's span in the input, the probability of its arc, and its morphemes with their spans.
    start: int | None = None
    end: int | None = None
    probability: float | None = None
    located_morphemes: Located | None = field(default=None, repr=False, compare=False)
    # What `morphemes` adds to those spans.
    morpheme_offset: int = field(default=0, repr=False, compare=False)

    @property
    def whole_lemma(self) -> str:
        """All the base forms. From UD 2.11 on, an auxiliary's LEMMA is its stem alone."""
        return self.get_misc("OrigLemma") or self.lemma

    @property
    def morphemes(self) -> list[Morpheme]:
        if (located := self.located_morphemes) is not None:
            return shifted(located, self.morpheme_offset)
        return split_morphemes(self.whole_lemma, self.xpos)

    @morphemes.setter
    def morphemes(self, morphemes: Sequence[Morpheme]) -> None:
        lemma = "+".join([morpheme.form for morpheme in morphemes]) or "_"
        xpos = "+".join([morpheme.tag for morpheme in morphemes]) or "_"
        self.set_morphemes(list(morphemes) if morphemes and morphemes[0].start is not None else None, lemma, xpos)

    def set_morphemes(self, located: Located | None, lemma: str, xpos: str) -> None:
        """Set `morphemes` without joining them, for a caller that has LEMMA and XPOS ready."""
        self.lemma, self.xpos, self.located_morphemes, self.morpheme_offset = lemma, xpos, located, 0
        if "OrigLemma" in self.misc:
            self.set_misc("OrigLemma", None)

    @property
    def space_after(self) -> bool:
        return self.misc == "_" or self.get_misc("SpaceAfter") != "No"

    @space_after.setter
    def space_after(self, space: bool) -> None:
        self.set_misc("SpaceAfter", None if space else "No")

    def get_misc(self, key: str) -> str | None:
        if key in self.misc:
            for item in self.misc.split("|"):
                name, _, value = item.partition("=")
                if name == key:
                    return value
        return None

    def set_misc(self, key: str, value: str | None) -> None:
        """Set one MISC item, or remove it with None; the others stay as they are."""
        if key not in self.misc:
            if value is not None:
                self.misc = f"{key}={value}" if self.misc == "_" else f"{self.misc}|{key}={value}"
            return
        items = [item for item in self.misc.split("|") if item != "_" and item.partition("=")[0] != key]
        if value is not None:
            items.append(f"{key}={value}")
        self.misc = "|".join(items) or "_"

    def copy(self) -> Word:
        return Word(
            self.id, self.form, self.lemma, self.upos, self.xpos, self.feats, self.head, self.deprel, self.deps,
            self.misc, self.start, self.end, self.probability, self.located_morphemes, self.morpheme_offset,
        )  # fmt: skip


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
    """A slot that is no field of the dataclass."""

    __slots__ = ("_rows",)
    _rows: Rows | None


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
    def deferred(cls, rows: Rows, comments: list[str]) -> Sentence:
        """A sentence that makes its words when they are first read."""
        sentence = cls([], comments)
        del sentence.words
        sentence._rows = rows  # type: ignore[misc]
        return sentence

    if not TYPE_CHECKING:  # or any misspelt attribute would pass the type checker

        def __getattr__(self, name: str) -> Any:
            """Python calls this only for a slot that is empty."""
            if name == "_rows":
                return None
            if name == "words" and (rows := self._rows) is not None:
                words = rows.words()
                if self._rows is not None:  # or another thread was first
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

    def copy(self) -> Sentence:
        """A copy whose words and comments can change freely; the phrase tree is shared."""
        return Sentence(
            [word.copy() for word in self.words],
            list(self.comments),
            list(self.multiword_tokens),
            list(self.empty_nodes),
            self.tree,
            self.place,
        )

    def _repr_html_(self) -> str:
        """Jupyter shows a sentence as its tree."""
        from gumun.treebank.drawing import draw_tree, scrolling

        return scrolling(draw_tree(self))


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
