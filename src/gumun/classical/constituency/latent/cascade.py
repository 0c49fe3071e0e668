"""Coarse-to-fine parsing: each projection of the grammar prunes the chart for the next (Petrov and Klein 2007)."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from gumun.classical.constituency.latent import decoders
from gumun.classical.constituency.latent.chart import fill_inside, fill_outside, index_rules, likely_items, open_chart
from gumun.classical.constituency.latent.grammar import Grammar, project, symbols_of
from gumun.classical.constituency.latent.rules import PARTIAL_MARK, ROOT, RuleSet, unbinarise
from gumun.classical.constituency.latent.training import Refinement
from gumun.classical.constituency.latent.vectors import add_scaled
from gumun.classical.constituency.nodes import Node, is_tag
from gumun.runtime.compiling import njit

DECODERS = ("max_sum", "viterbi")


class Cascade:
    def __init__(self, rule_set: RuleSet, refinement: Refinement) -> None:
        self.grammar, frequencies, ancestors = refinement
        self.labels, self.rules = list(rule_set.symbols), list(rule_set.rules)
        self.index = index_rules(self.grammar.rules, len(self.labels))
        self.levels = [project(self.grammar, frequencies, groups) for groups in ancestors] + [self.grammar]
        self.lexicon: dict[str, list[int]] = defaultdict(list)
        for number, rule in enumerate(self.rules):
            if rule.terminal is not None:
                self.lexicon[rule.terminal].append(number)
        self.tags = np.array([is_tag(label) for label in self.labels])
        self.partial = np.array([label.startswith(PARTIAL_MARK) for label in self.labels])
        self.phrases = ~self.tags & ~self.partial & (np.arange(len(self.labels)) > ROOT)
        tag_counts = np.bincount(symbols_of(self.grammar), frequencies)
        counts = tag_counts[self.grammar.rules[:, 0]] * self.levels[0].weights
        self.counts = {terminal: float(counts[rules].sum()) for terminal, rules in self.lexicon.items()}
        self.total = sum(self.counts.values())

    def parse(
        self, words: Sequence[dict[str, float]], edges: np.ndarray, decoder: str, threshold: float
    ) -> Node | None:
        """Each word is a weighted mix of terminals, the first of which names it in the tree."""
        allowed, found = self.open_items(edges), None
        lexical = self.lexical_rules(words)
        for grammar in self.levels:
            chart, scores = open_chart(allowed, grammar.sizes), word_scores(grammar, *lexical)
            best = decoder == "viterbi" and grammar is self.grammar
            total = fill_inside(grammar, self.index, chart, scores, best)
            # If pruning cut every tree, the last grammar that had one decides.
            if not 1e-300 < total < 1e300:
                break
            found = decoders.viterbi if best else decoders.max_sum, grammar, chart
            if not best:
                fill_outside(grammar, self.index, chart, total)
            if grammar is not self.grammar:
                allowed = likely_items(chart, grammar.sizes, threshold)
        if found is None:
            return None
        decode, grammar, chart = found
        return unbinarise(decode(grammar, self.index, chart), self.labels, self.rules, [next(iter(w)) for w in words])

    def open_items(self, edges: np.ndarray) -> np.ndarray:
        """The allowed items, [start, end, layer, symbol]. A partial phrase, such as @VP, may start inside a token."""
        spans = (edges[:, None] & edges)[..., None] & self.phrases | edges[None, :, None] & self.partial
        starts = np.arange(len(edges) - 1)
        spans[starts, starts + 1] |= self.tags
        return np.repeat(spans[:, :, None], 2, axis=2)

    def lexical_rules(self, words: Sequence[dict[str, float]]) -> tuple[np.ndarray, np.ndarray]:
        """Rows of (position, rule), and their factors.

        Dividing by a word's own probability changes no choice, and keeps a long sentence's scores in range.
        """
        rows, factors = [], []
        for position, word in enumerate(words):
            scale = self.total / sum(self.counts[terminal] * share for terminal, share in word.items())
            for terminal, share in word.items():
                rows += [(position, rule) for rule in self.lexicon[terminal]]
                factors += [scale * share] * len(self.lexicon[terminal])
        return np.array(rows), np.array(factors)


@njit(cache=True)
def word_scores(grammar: Grammar, rows: np.ndarray, factors: np.ndarray) -> np.ndarray:
    """The lexical score of each substate at each word, as [position, substate]."""
    scores = np.zeros((rows[-1, 0] + 1, grammar.firsts[-1]))
    for at in range(len(rows)):
        position, rule = rows[at]
        tag = grammar.rules[rule, 0]
        weights_at = grammar.offsets[rule]
        add_scaled(scores[position], grammar.firsts[tag], factors[at], grammar.weights, weights_at, grammar.sizes[tag])
    return scores
