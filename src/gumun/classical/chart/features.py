"""Feature structures and their unification, with structure sharing after Boyer and Moore (section 5).

A structure never changes. Unification only records bindings beside it, so a failure copies nothing, and a success
builds just the nodes that differ and shares the rest with its inputs.
"""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field

Path = tuple[str, ...]


@dataclass(frozen=True, eq=False, slots=True)
class Node:
    """A choice of atoms, a map of features, or with neither a variable. Two paths to one node are re-entrant."""

    atoms: frozenset[str] = frozenset()
    features: Mapping[str, "Node"] = field(default_factory=dict)

    def at(self, path: Sequence[str]) -> "Node | None":
        node = self
        for name in path:
            if name not in node.features:
                return None
            node = node.features[name]
        return node

    def replace(self, path: Sequence[str], value: "Node") -> "Node":
        """A structure with `value` at this path; what lies off the path is shared."""
        if not path:
            return value
        below = self.features.get(path[0]) or Node()
        return Node(features={**self.features, path[0]: below.replace(path[1:], value)})

    def signature(self) -> Hashable:
        """Equal for structures that hold the same information, re-entrancy included."""
        numbers: dict[Node, int] = {}

        def describe(node: Node) -> Hashable:
            if len(node.atoms) == 1:  # nothing more can be learned of it, so sharing it says nothing
                return node.atoms
            if node in numbers:
                return numbers[node]
            numbers[node] = len(numbers)
            return node.atoms, tuple([(name, describe(node.features[name])) for name in sorted(node.features)])

        return describe(self)


# A node and the number of the operand that it is in. Two nouns share a lexical entry, but not its variables.
Instance = tuple[int, Node]


class Bindings:
    """What unification has learned so far. After a failure it is of no further use."""

    def __init__(self) -> None:
        self._forward: dict[Instance, Instance] = {}
        self._narrowed: dict[Instance, frozenset[str]] = {}
        self._added: dict[Instance, dict[str, Instance]] = {}

    def _find(self, instance: Instance) -> Instance:
        while instance in self._forward:
            instance = self._forward[instance]
        return instance

    def _atoms(self, instance: Instance) -> frozenset[str]:
        return self._narrowed.get(instance, instance[1].atoms)

    def _features(self, instance: Instance) -> dict[str, Instance]:
        party, node = instance
        return {name: (party, value) for name, value in node.features.items()} | self._added.get(instance, {})

    def unify(self, first: Instance, second: Instance) -> bool:
        """Merge the second into the first, whose nodes are the ones that a result can share."""
        pending = [(first, second)]
        while pending:
            kept, merged = map(self._find, pending.pop())
            if kept == merged:
                continue
            self._forward[merged] = kept
            features, merged_features = self._features(kept), self._features(merged)
            atoms, merged_atoms = self._atoms(kept), self._atoms(merged)
            if atoms or merged_atoms:
                common = atoms & merged_atoms if atoms and merged_atoms else atoms | merged_atoms
                if not common or features or merged_features:
                    return False
                self._narrowed[kept] = common
            for name, value in merged_features.items():
                if name in features:
                    pending.append((features[name], value))
                else:
                    self._added.setdefault(kept, {})[name] = value
        return True

    def resolve(self, root: Instance) -> Node | None:
        """The structure with its bindings applied, or None if they make it contain itself."""
        built: dict[Instance, Node | None] = {}
        shared: set[Node] = set()

        def build(instance: Instance) -> Node | None:
            instance = self._find(instance)
            if instance in built:
                return built[instance]
            built[instance] = None  # met again before it is finished only on a cycle
            features = {}
            for name, value in self._features(instance).items():
                if (below := build(value)) is None:
                    return None
                features[name] = below
            node, atoms = instance[1], self._atoms(instance)
            # A node that two operands share is copied, or it would look re-entrant in the result.
            if node in shared or atoms != node.atoms or features != node.features:
                node = Node(atoms, features)
            shared.add(node)
            built[instance] = node
            return node

        return build(root)


def constrain(structure: Node, paths: Iterable[Path], atoms: Iterable[str] = ()) -> Node | None:
    """Make the paths lead to one value, which is among `atoms` if any are given."""
    bindings, value = Bindings(), Node(frozenset(atoms))
    if all(bindings.unify((0, structure), (1, Node().replace(path, value))) for path in paths):
        return bindings.resolve((0, structure))
    return None
