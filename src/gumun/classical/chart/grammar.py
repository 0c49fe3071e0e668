"""A dependency grammar: which category governs which (Table 1), and the feature constraints on each pair."""

from dataclasses import dataclass, field
from pathlib import Path as FilePath

from gumun.classical.chart.features import Bindings, Node, Path, constrain
from gumun.classical.chart.statements import Line, Statement, read_statements
from gumun.errors import InputError, Place
from gumun.files.paths import source_name

DEFAULT_GRAMMAR = FilePath(__file__).with_name("grammar.txt")
GOVERNOR, DEPENDENT, RESULT = "governor", "dependent", "result"
_KEYWORDS = ("version", "categories", "bound", "opening", "group", "feature", "arguments", "every", "rule", "join")
_NAMED = ("group", "feature", "every", "rule", "join")


@dataclass(eq=False)
class Rule:
    """A `join` gives a bound morpheme its host; any other rule gives a governor one more dependent."""

    relation: str
    is_join: bool
    governors: frozenset[str]
    dependents: frozenset[str]
    # One structure for governor, dependent and result, so that they can share values.
    constraints: Node = field(default_factory=Node)
    # The paths at which the result differs from the governor.
    changes: list[Path] = field(default_factory=list)
    # `result = dependent`: the governor adds nothing, as a comma does.
    transparent: bool = False
    # Pairs of a side and an open argument of it that the other side can stand for, as a topic does for a subject.
    supplies: list[tuple[str, str]] = field(default_factory=list)
    # In word-level trees, a joined word hangs from its `phrase`'s head, or the `previous` or `next` word.
    attach: str = "phrase"

    def apply(self, governor: Node, dependent: Node) -> Node | None:
        """The features of the new construction, or None if unification fails."""
        bindings = Bindings()
        for party, (role, structure) in enumerate([(GOVERNOR, governor), (DEPENDENT, dependent)], 1):
            if not bindings.unify((party, structure), (0, self.constraints.features[role])):
                return None
        if (unified := bindings.resolve((0, self.constraints))) is None:
            return None
        result = unified.features[DEPENDENT if self.transparent else GOVERNOR]
        for path in self.changes:
            result = result.replace(path, unified.at((RESULT, *path)) or Node())
        return result


@dataclass
class Grammar:
    categories: list[str] = field(default_factory=list)
    # Categories that lean on the morpheme before them, and on the one after them, even across a space.
    bound: frozenset[str] = frozenset()
    opening: frozenset[str] = frozenset()
    groups: dict[str, frozenset[str]] = field(default_factory=dict)
    # Each feature's atoms; a feature without any holds a structure.
    features: dict[str, list[str]] = field(default_factory=dict)
    # Features whose value `open` means that an argument is left out.
    arguments: list[str] = field(default_factory=list)
    rules: list[Rule] = field(default_factory=list)

    def read_path(self, line: Line, names: list[str]) -> Path:
        for index, name in enumerate(names):
            line.known(name, self.features, "feature")
            if self.features[name] and index + 1 < len(names):
                raise InputError(line.place, f"{name} holds an atom, so it has no feature {names[index + 1]!r}")
        return tuple(names)

    def read_atoms(self, line: Line, path: Path, text: str) -> list[str]:
        """`nominative|topic` as a value of the path."""
        if not path or not self.features[path[-1]]:
            raise InputError(line.place, f"{path[-1] if path else 'this'} holds a structure, not the atom {text!r}")
        return [line.known(atom.strip(), self.features[path[-1]], f"value of {path[-1]}") for atom in text.split("|")]

    def read_categories(self, line: Line, text: str) -> frozenset[str]:
        groups = {"any": frozenset(self.categories), **self.groups}
        names = [line.known(name, [*self.categories, *groups], "category") for name in text.split()]
        return frozenset(category for name in names for category in groups.get(name, [name]))


def read_grammar(path: str | FilePath = DEFAULT_GRAMMAR) -> Grammar:
    """A name must be declared above its first use."""
    grammar = Grammar()
    common: list[Line] = []
    for statement in read_statements(path):
        heading = statement.heading
        keyword, _, name = heading.text.partition(" ")
        heading.known(keyword, _KEYWORDS, "statement")
        if (keyword in _NAMED) != bool(name) or " " in name:
            form = f"{keyword} NAME: ..." if keyword in _NAMED else f"{keyword}: ..."
            raise InputError(heading.place, f"write this statement as `{form}`")
        if keyword in ("rule", "join"):
            grammar.rules.append(_read_rule(grammar, statement, [] if keyword == "join" else common))
        elif keyword == "every":
            heading.known(name, ["rule"], "word after `every`:")
            common += statement.body
        else:
            _declare(grammar, keyword, name, statement)
    if not grammar.rules:
        raise InputError(Place(source_name(path)), "holds no rule")
    return grammar


def _declare(grammar: Grammar, keyword: str, name: str, statement: Statement) -> None:
    words = [word for _, word in statement.words()]
    if name in (grammar.features if keyword == "feature" else [*grammar.categories, *grammar.groups]):
        raise InputError(statement.heading.place, f"{name!r} is declared twice")
    if keyword == "categories":
        grammar.categories += words
    elif keyword == "feature":
        grammar.features[name] = words
    elif keyword == "arguments":
        for line, word in statement.words():
            grammar.read_atoms(line, grammar.read_path(line, [word]), "open")
        grammar.arguments += words
    else:
        members = frozenset().union(*[grammar.read_categories(line, line.text) for line in statement.body])
        if keyword == "group":
            grammar.groups[name] = members
        elif keyword == "bound":
            grammar.bound |= members
        else:
            grammar.opening |= members


def _read_rule(grammar: Grammar, statement: Statement, common: list[Line]) -> Rule:
    keyword, relation = statement.heading.text.split()
    first, *lines = statement.body
    governors, _, dependents = first.text.partition("<-")
    if not governors.strip() or not dependents.strip():
        raise InputError(first.place, f"write the categories as `{keyword} {relation}: GOVERNOR <- DEPENDENT`")
    sides = [grammar.read_categories(first, side) for side in (governors, dependents)]
    rule = Rule(relation, keyword == "join", sides[0], sides[1], Node(features={GOVERNOR: Node(), DEPENDENT: Node()}))
    for line in [*common, *lines]:
        match line.text.split():
            case []:
                pass
            case ["supplies", *arguments] if arguments:
                for argument in arguments:
                    role, _, name = argument.partition(".")
                    line.known(role, (GOVERNOR, DEPENDENT), "side")
                    rule.supplies.append((role, line.known(name, grammar.arguments, "argument")))
            case ["attach", word] if rule.is_join:
                rule.attach = line.known(word, ("phrase", "previous", "next"), "place to attach")
            case _:
                _add_equation(grammar, rule, line)
    return rule


def _add_equation(grammar: Grammar, rule: Rule, line: Line) -> None:
    sides = [side.strip() for side in line.text.split("=")]
    if len(sides) != 2 or not all(sides):
        raise InputError(line.place, "expected one equation, such as `dependent.case = nominative`")
    left, right = sides
    if left == RESULT:
        if right != DEPENDENT or not rule.is_join:
            raise InputError(line.place, "the whole result can be set only by `result = dependent`, in a join")
        rule.transparent = True
        return
    paths, atoms = [_read_role_path(grammar, line, left)], []
    if "." in right or right in (GOVERNOR, DEPENDENT):
        paths.append(_read_role_path(grammar, line, right))
        one, other = (set(grammar.features[path[-1]]) if path[1:] else set() for path in paths)
        if (one or other) and not one & other:
            raise InputError(line.place, f"{left} and {right} have no value in common")
    else:
        atoms = grammar.read_atoms(line, paths[0][1:], right)
    if (constraints := constrain(rule.constraints, paths, atoms)) is None:
        raise InputError(
            line.place, "this equation contradicts itself or an earlier one, so the rule could never apply"
        )
    rule.constraints = constraints
    rule.changes += [path[1:] for path in paths if path[0] == RESULT]


def _read_role_path(grammar: Grammar, line: Line, text: str) -> Path:
    role, *names = text.split(".")
    return line.known(role, (GOVERNOR, DEPENDENT, RESULT), "start of a path"), *grammar.read_path(line, names)
