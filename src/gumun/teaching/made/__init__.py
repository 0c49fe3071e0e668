"""Sentences of the kinds that the treebanks lack, made from known trees so that their analyses are known too."""

import heapq
import random
from collections.abc import Iterator, Sequence
from itertools import chain, filterfalse

from gumun.korean.lexicon import Entry
from gumun.korean.rules import RuleTable
from gumun.teaching.made import address, fillers, nouns, particles, predicates, quotations, spelling
from gumun.teaching.made.draft import Draft, Node
from gumun.teaching.made.mending import is_doubtful, mend_tree
from gumun.teaching.made.stock import MakingRule, Recipe, Stock
from gumun.teaching.made.styles import speak
from gumun.treebank.sentence import Sentence
from gumun.treebank.validity.checking import find_faults

__all__ = ["RULES", "is_doubtful", "made_sentences", "mend_tree"]

RULES: RuleTable[Node, Recipe] = RuleTable(
    *chain.from_iterable(kind.RULES for kind in (address, fillers, particles, predicates, quotations, nouns, spelling))
)
_MOST_USES = 10  # of one word of a host by one rule
_ALSO_COMMON = 0.25  # how often a sentence of talk gets each of `particles.COMMON` too


def made_sentences(
    sentences: Sequence[Sentence], words: int, seed: int, lexicon: Sequence[Entry] = ()
) -> Iterator[Sentence]:
    """About so many words, or fewer if the sentences allow no more. Each has its rules in the comment `made`.

    The given sentences are in the unified scheme, and stay as they are. A rule that runs out of hosts leaves its
    share to the others.
    """
    stock = Stock(filterfalse(is_doubtful, sentences), lexicon, random.Random(seed))
    makers = [_made_by(rule, stock) for rule in RULES.rules]
    turns = [(0.0, number) for number in range(len(makers))]
    seen: set[str] = set()
    while turns and words > 0:
        spent, number = heapq.heappop(turns)
        for sentence in makers[number]:
            if (text := sentence.text) not in seen and not find_faults(sentence):
                seen.add(text)
                words -= len(sentence.words)
                heapq.heappush(turns, (spent + len(sentence.words) / RULES.rules[number].result.share, number))
                yield sentence
                break


def _sites(rule: MakingRule, stock: Stock) -> Iterator[tuple[Draft, int]]:
    """Each word of a host that the rule applies to, and then those again."""
    start, found = stock.draw.randrange(len(stock.hosts) or 1), []
    for host in chain(stock.hosts[start:], stock.hosts[:start]):
        own = [(host, at) for at, node in enumerate(host.nodes) if rule.applies(node)]
        found += own
        yield from stock.draw.sample(own, min(len(own), 1))
    for _ in range(_MOST_USES - 1):
        yield from found


def _made_by(rule: MakingRule, stock: Stock) -> Iterator[Sentence]:
    for host, at in _sites(rule, stock):
        draft = host.copy()
        word, draft.rules = draft.nodes[at], [rule.name]
        if rule.result.spoken:
            if not speak(draft, stock.draw):
                continue
            _add_common(draft, word, stock)
        had = list(draft.nodes)
        if rule.result.change(draft, word, stock):
            if set(had).isdisjoint(draft.nodes):  # the rule wrote a sentence of its own
                draft.rules = [rule.name]
            yield draft.sentence()


def _add_common(draft: Draft, spared: Node, stock: Stock) -> None:
    for rule in particles.COMMON:
        if stock.chance(_ALSO_COMMON):
            word = next((node for node in draft.nodes if node is not spared and rule.applies(node)), None)
            if word and rule.result.change(draft, word, stock) and rule.name not in draft.rules:
                draft.rules.append(rule.name)
