"""DEPS and empty nodes, carried over to the new tokens and the new tree."""

from bisect import bisect_left
from collections import Counter, defaultdict

from gumun.conversion.unified.layers.spelling import ends_of, plain_copy
from gumun.treebank.sentence import EmptyNode, Sentence, Word

# A word's ID and 0, or the two numbers of an empty node.
Node = tuple[int, int]
Graph = dict[Node, set[tuple[Node, str]]]

_ROOT = (0, 0)
_DEPS = 7
_FUNCTION_LABELS = frozenset({"aux", "cop", "case", "mark", "fixed", "goeswith"})


def carry_enhanced_graph(result: Sentence, source: Sentence) -> None:
    """An edge that only copied the basic arc follows the new basic arc. The others stay, between the same words."""
    if not source.empty_nodes and all(word.deps == "_" for word in source.words):
        return
    nodes = _new_nodes(result, source)
    graph: Graph = defaultdict(set)
    copies: set[Node] = set()
    given = [((word.id, 0), word.deps, word) for word in source.words]
    for old, deps, word in [*given, *[((n.after, n.number), n.columns[_DEPS], None) for n in source.empty_nodes]]:
        for head, label in _read_edges(deps):
            if head not in nodes or nodes[head] == nodes[old]:
                continue
            if word and head == (word.head, 0) and f"{label}:".startswith(f"{word.deprel}:"):
                copies.add(nodes[old])
            else:
                graph[nodes[old]].add((nodes[head], label))
    for word in result.words:
        # People left some basic arcs out, such as those that an empty node replaces.
        if (node := (word.id, 0)) in copies or not graph[node]:
            graph[node].add(_basic_edge(word))
    _connect(graph, result)
    for word in result.words:
        word.deps = _format_edges(graph[word.id, 0])
    for empty in source.empty_nodes:
        node = nodes[empty.after, empty.number]
        columns = (*empty.columns[:_DEPS], _format_edges(graph[node]), *empty.columns[_DEPS + 1 :])
        result.empty_nodes.append(EmptyNode(*node, columns))


def _new_nodes(result: Sentence, source: Sentence) -> dict[Node, Node]:
    """For each node of the source, the one that has its role now."""
    ends, source_ends = ends_of(result.words), [0, *ends_of(plain_copy(source).words)]
    nodes = {_ROOT: _ROOT}
    for word, start, end in zip(source.words, source_ends, source_ends[1:], strict=False):
        pieces = result.words[bisect_left(ends, min(start + 1, end)) : bisect_left(ends, end) + 1]
        new = next((piece for piece in pieces if piece.upos != "PUNCT"), pieces[0])
        # 싶다 may have headed 먹고 싶다, whose edges are now those of 먹고.
        while new.deprel in _FUNCTION_LABELS and word.deprel not in _FUNCTION_LABELS:
            new = result.words[(new.head or 0) - 1]
        nodes[word.id, 0] = (new.id, 0)
    numbers: Counter[int] = Counter()
    for empty in source.empty_nodes:
        after = bisect_left(ends, source_ends[empty.after]) + 1 if empty.after else 0
        numbers[after] += 1
        nodes[empty.after, empty.number] = (after, numbers[after])
    return nodes


def _connect(graph: Graph, result: Sentence) -> None:
    """A word that the root no longer reaches gets its basic arc."""
    below = defaultdict(list)
    for node, edges in graph.items():
        for head, _ in edges:
            below[head].append(node)
    reached: set[Node] = set()

    def reach(start: Node) -> None:
        waiting = [start]
        while waiting:
            if (node := waiting.pop()) not in reached:
                reached.add(node)
                waiting += below[node]

    reach(_ROOT)
    while cut_off := next((w for w in result.words if (w.id, 0) not in reached and (w.head, 0) in reached), None):
        graph[cut_off.id, 0].add(_basic_edge(cut_off))
        reach((cut_off.id, 0))


def _basic_edge(word: Word) -> tuple[Node, str]:
    return (word.head or 0, 0), word.deprel


def _read_edges(deps: str) -> list[tuple[Node, str]]:
    edges = []
    for head, _, label in (edge.partition(":") for edge in deps.split("|")):
        number, _, empty = head.partition(".")
        if label and number.isdecimal() and (empty or "0").isdecimal():
            # UD admits no case marker in a Korean label: obl:에.
            edges.append(((int(number), int(empty or 0)), ":".join(filter(str.isascii, label.split(":")))))
    return edges


def _format_edges(edges: set[tuple[Node, str]]) -> str:
    return "|".join(f"{word}{f'.{empty}' * bool(empty)}:{label}" for (word, empty), label in sorted(edges)) or "_"
