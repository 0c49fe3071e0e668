"""Readings and the edge pools as text."""

from collections.abc import Iterator

from gumun.classical.chart.forest import Edge, Forest
from gumun.classical.chart.readings import Reading
from gumun.treebank.sentence import Word

# A larger inactive pool is named by the steps that filled it, as in Table 3.
MOST_LISTED_INACTIVE = 12


def trace(forest: Forest) -> Iterator[str]:
    """The two pools after each morpheme, in the notation of Table 2. ×n marks an edge that packs n trees."""
    inactive: list[str] = []
    for step in range(len(forest.pools) + 1):
        active = [_write_edge(forest, edge) for edge in forest.pools[step]] if step < len(forest.pools) else []
        yield f"step {step + 1}: {forest.terminals[step].written if active else 'end of sentence'}"
        if len(inactive) > MOST_LISTED_INACTIVE:
            yield f"  inactive: the {len(inactive):,} edges of steps 1 to {step}"
        else:
            yield f"  inactive: {', '.join(inactive) or 'nil'}"
        yield f"  active:   {', '.join(active) or 'nil'}"
        inactive += active


def _write_edge(forest: Forest, edge: Edge) -> str:
    def construction(edge: Edge) -> str:
        if not edge.derivations:
            return f"({forest.terminals[edge.start].written.form})"
        dependent, governor, _ = edge.derivations[0]
        right = construction(governor) if governor.derivations else forest.terminals[governor.start].written.form
        return f"({construction(dependent)}, {right})"

    trees = forest.tree_counts[edge]
    return construction(edge) + (f"×{trees}" if trees > 1 else "")


def summary(forest: Forest) -> str:
    count = forest.count()
    readings = {0: "no parse", 1: "1 reading"}.get(count, f"{count:,} readings")
    return f"{forest.sentence.text}: {readings} (morphemes: {len(forest.terminals)}, edges: {forest.edge_count:,})"


def describe_gaps(reading: Reading) -> list[str]:
    words = reading.sentence.words
    return [
        f"the {' or '.join(arguments)} of {_name(predicate, words)} is "
        + (_name(supplier, words) if supplier else "left out")
        for predicate, arguments, supplier in reading.gaps
    ]


def _name(word: Word, words: list[Word]) -> str:
    """A form that occurs twice is told apart by its position."""
    return f"{word.form}#{word.id}" if sum(other.form == word.form for other in words) > 1 else word.form


def describe(reading: Reading, number: int, *, scored: bool) -> Iterator[str]:
    """The reading in brackets, its arcs, and its gaps; or the pieces of a sentence without a parse."""
    words = reading.sentence.words
    if len(reading.pieces) > 1:
        yield "Its longest pieces:"
        yield from (f"  {_brackets(words[first - 1 : last])}" for first, last in reading.pieces)
        return
    yield f"{number}. {_brackets(words)}" + (f"  (log-probability {reading.score:.2f})" if scored else "")
    arcs = [f"{_name(w, words)} -{w.deprel}-> {_name(words[w.head - 1], words)}" for w in words if w.head]
    if arcs:
        yield f"   {', '.join(arcs)}"
    yield from (f"   {gap}" for gap in describe_gaps(reading))


def _brackets(words: list[Word]) -> str:
    """Each word that has dependents, in brackets with all that it governs."""
    by_id = {word.id: word for word in words}
    spans = {word.id: [word.id, word.id] for word in words}
    for word in words:
        head = word.head
        while head in by_id:
            spans[head] = [min(spans[head][0], word.id), max(spans[head][1], word.id)]
            head = by_id[head].head
    wide = [span for span in spans.values() if span[0] < span[1]]
    return " ".join(
        "[" * sum(first == word.id for first, _ in wide) + word.form + "]" * sum(last == word.id for _, last in wide)
        for word in words
    )
