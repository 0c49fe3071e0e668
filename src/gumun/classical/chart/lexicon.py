"""The lexicon: a category and features for each morpheme, by its tag, its form and its neighbours."""

import re
from collections import defaultdict
from collections.abc import Sequence
from fnmatch import fnmatchcase
from pathlib import Path as FilePath
from typing import NamedTuple

from gumun.classical.chart.features import Node
from gumun.classical.chart.grammar import Grammar
from gumun.classical.chart.statements import Line, Statement, read_statements
from gumun.classical.chart.terminals import SEJONG_TAGS, Terminal, plain_form
from gumun.errors import GumunError, InputError, Place
from gumun.files.paths import source_name

DEFAULT_LEXICON = FilePath(__file__).with_name("lexicon.txt")
# The installed lexicon sets these features, and must still serve a user's grammar that does not declare them.
OPTIONAL_FEATURES = {"named_person", "relational"}
# A form and a tag; no form stands for every form.
Key = tuple[str | None, str]


class WordClass(NamedTuple):
    category: str | None
    features: Node


class Item(NamedTuple):
    """One morpheme of a pattern; `joined` asks that it be in the word of the one before it."""

    keys: frozenset[Key]
    joined: bool

    def fits(self, terminals: Sequence[Terminal], at: int) -> bool:
        terminal = terminals[at]
        if self.joined and terminals[at - 1].word != terminal.word:
            return False
        return (None, terminal.tag) in self.keys or (terminal.form, terminal.tag) in self.keys


class Entry(NamedTuple):
    pattern: list[Item]
    # The index of the morpheme that the entry describes; the others are its context.
    focus: int
    category: str
    features: Node
    # The entry with the most context wins, then the one that names more forms, then the later one.
    rank: tuple[int, int, int]

    def fits(self, terminals: Sequence[Terminal], at: int) -> bool:
        start = at - self.focus
        if start < 0 or start + len(self.pattern) > len(terminals):
            return False
        return all(item.fits(terminals, start + offset) for offset, item in enumerate(self.pattern))


class Lexicon:
    def __init__(self, entries: Sequence[Entry]) -> None:
        self._entries: defaultdict[Key, list[Entry]] = defaultdict(list)
        for entry in entries:
            for key in entry.pattern[entry.focus].keys:
                self._entries[key].append(entry)

    def look_up(self, terminals: Sequence[Terminal], at: int) -> Entry:
        form, tag, _, written = terminals[at]
        entries = [*self._entries.get((form, tag), []), *self._entries.get((None, tag), [])]
        if fitting := [entry for entry in entries if entry.fits(terminals, at)]:
            return max(fitting, key=lambda entry: entry.rank)
        raise GumunError(f"the lexicon has no entry for {written}; add a line such as `{tag} -> CLASS`")


def read_lexicon(grammar: Grammar, path: str | FilePath = DEFAULT_LEXICON) -> Lexicon:
    classes: dict[str, WordClass] = {}
    entries = []
    for statement in read_statements(path):
        heading = statement.heading
        match heading.text.split():
            case ["class", name]:
                if name in classes:
                    raise InputError(heading.place, f"the class {name!r} is declared twice")
                classes[name] = _read_class(grammar, classes, statement)
            case _ if "->" in heading.text:
                entries.append(_read_entry(classes, statement))
            case _:
                raise InputError(heading.place, "expected `class NAME: ...` or an entry such as `VV -> motion: 가 오`")
    if not entries:
        raise InputError(Place(source_name(path)), "holds no entry")
    return Lexicon(entries)


def _read_class(grammar: Grammar, classes: dict[str, WordClass], statement: Statement) -> WordClass:
    """Classes to inherit from and settings, from left to right; a later value replaces an earlier one."""
    category, features = None, Node()
    for line in statement.body:
        for word in re.sub(r"\s*([=|])\s*", r"\1", line.text).split():
            name, equals, value = word.partition("=")
            if not equals:
                parent = classes[line.known(name, classes, "class")]
                category, features = parent.category or category, _overlay(features, parent.features)
            elif name == "category":
                category = line.known(value, grammar.categories, "category")
            elif name.rpartition(".")[2] not in OPTIONAL_FEATURES - set(grammar.features):
                path = grammar.read_path(line, name.split("."))
                features = features.replace(path, Node(frozenset(grammar.read_atoms(line, path, value))))
    return WordClass(category, features)


def _overlay(below: Node, above: Node) -> Node:
    if above.atoms:
        return Node(above.atoms)
    changed = {name: _overlay(below.features.get(name) or Node(), value) for name, value in above.features.items()}
    return Node(features={**below.features, **changed})


def _read_entry(classes: dict[str, WordClass], statement: Statement) -> Entry:
    heading = statement.heading
    text, _, name = (part.strip() for part in heading.text.rpartition("->"))
    category, features = classes[heading.known(name, classes, "class")]
    if category is None:
        raise InputError(heading.place, f"the class {name!r} has no category")
    parts = re.findall(r"(\+?)\s*([^\s+]+)", text.lstrip("+"))
    marked = [index for index, (_, item) in enumerate(parts) if item.startswith("[") and item.endswith("]")]
    if len(marked) != 1 and len(parts) != 1:
        raise InputError(heading.place, "put the one morpheme that the entry describes in [brackets]")
    focus = marked[0] if marked else 0
    pattern = []
    for index, (plus, item) in enumerate(parts):
        spelled, _, tags = (item[1:-1] if index in marked else item).rpartition("/")
        forms = [form for form in spelled.split("|") if form]
        if index == focus:
            forms += [form for _, form in statement.words()]
        pattern.append(Item(_keys(heading, forms, tags), bool(plus)))
    named = sum(any(form for form, _ in item.keys) for item in pattern)
    return Entry(pattern, focus, category, features, (len(pattern), named, heading.place.line))


def _keys(line: Line, forms: list[str], tag_patterns: str) -> frozenset[Key]:
    known = sorted(SEJONG_TAGS - {"XSV", "XSA"})
    tags = []
    for pattern in tag_patterns.split("|"):
        if pattern in ("XSV", "XSA"):
            raise InputError(line.place, f"write VV or VA for {pattern}: 말/NNG+하/XSV is looked up as 말하/VV")
        tags += [tag for tag in known if fnmatchcase(tag, pattern)] or [line.known(pattern, known, "tag")]
    if not forms:
        return frozenset((None, tag) for tag in tags)
    return frozenset((plain_form(form, tag), tag) for form in forms for tag in tags)
