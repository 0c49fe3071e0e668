"""Trace mapping (Chun et al. 2018, section 4.1.1, Figures 3 and 4)."""

import logging

from gumun.errors import Place
from gumun.treebank.phrase import Empty, Phrase

logger = logging.getLogger(__name__)
TRACE = "*T*"


def map_traces(tree: Phrase, place: Place | None = None) -> Phrase:
    """A tree in which each antecedent stands in the place of its trace. `tree` stays as it is; tokens are shared.

    (S (NP-OBJ-1 권한을) (S (NP-SBJ 누가) (VP (NP-OBJ *T*-1) 가졌지))) becomes
    (S (S (NP-SBJ 누가) (VP (NP-OBJ (NP-OBJ-1 권한을)) 가졌지))).
    An antecedent of several traces goes to the last, which is in the head conjunct.
    """
    mapped = Phrase(tree.category, list(tree.children), tree.functions, tree.index)
    parents: dict[int, Phrase] = {}
    indexed: dict[int, list[Phrase]] = {}
    traces: list[Empty] = []
    stack: list[Phrase | Empty] = [mapped]
    while stack:  # right to left
        node = stack.pop()
        if isinstance(node, Empty):
            traces.append(node)
            continue
        if node.index is not None:
            indexed.setdefault(node.index, []).append(node)
        for position, child in enumerate(node.children):
            if isinstance(child, Phrase):
                child = node.children[position] = Phrase(
                    child.category, child.children[:], child.functions, child.index
                )
            elif not (isinstance(child, Empty) and child.kind == TRACE):
                continue
            parents[id(child)] = node
            stack.append(child)
    pairs = [(trace, _find_antecedent(trace, indexed, parents)) for trace in traces]
    moved: set[int] = set()
    for trace, antecedent in pairs:
        if antecedent is None:
            logger.warning("%s: the trace *T*-%s has no antecedent; nothing is moved", place or "<tree>", trace.index)
        elif id(antecedent) not in moved and id(antecedent) not in _heights(trace, parents):
            moved.add(id(antecedent))
            origin, target = parents[id(antecedent)], parents[id(trace)]
            origin.children = [child for child in origin.children if child is not antecedent]
            target.children = [antecedent if child is trace else child for child in target.children]
            parents[id(antecedent)] = target
    return mapped


def _heights(node: Phrase | Empty, parents: dict[int, Phrase]) -> dict[int, int]:
    """How far above the node each of its ancestors is."""
    heights: dict[int, int] = {}
    while id(node) in parents:
        node = parents[id(node)]
        heights[id(node)] = len(heights)
    return heights


def _find_antecedent(trace: Empty, indexed: dict[int, list[Phrase]], parents: dict[int, Phrase]) -> Phrase | None:
    """Two clauses may use the same index, so the nearest phrase that c-commands the trace comes first."""
    phrases = indexed.get(trace.index, []) if trace.index is not None else []
    if len(phrases) < 2:
        return phrases[0] if phrases else None
    heights = _heights(trace, parents)
    return min(phrases, key=lambda phrase: heights.get(id(parents.get(id(phrase))), len(heights)))
