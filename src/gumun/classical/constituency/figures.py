"""The figures that Chung et al. give for their treebank (§1, §2, §3.2, §6.3 and §7)."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from gumun.classical.constituency.nodes import TOP, Node, bare_label, is_tag, read_off, unannotated
from gumun.korean.tagsets import PREDICATES, common_tag
from gumun.treebank.phrase import Empty, Phrase

LISTED = 10
SHORT = 40


def corpus_figures(trees: Sequence[Phrase]) -> dict[str, Any]:
    """Rules are counted without empty elements, and without function tags unless the name says so."""
    stripped = [read_off(tree, lambda morpheme: morpheme.form, function_tags=True) for tree in trees]
    nodes = [node for tree in stripped for node in tree.walk() if node.label != TOP]
    tagged_rules = Counter((node.label, *[child.label for child in node.children]) for node in nodes if node.children)
    rules: Counter[tuple[str, ...]] = Counter()
    for rule, count in tagged_rules.items():
        rules[tuple(label if is_tag(label) else bare_label(label) for label in rule)] += count
    terminals = Counter(node.terminal for node in nodes if not node.children)
    empties = Counter(node.kind for tree in trees for node in tree.walk() if isinstance(node, Empty))
    # §3.2: the parent's label is there three times or more among its children.
    flat = Counter({rule: count for rule, count in rules.items() if rule[1:].count(rule[0]) >= 3})
    flat_nouns = Counter({rule: count for rule, count in flat.items() if rule[0] == "NP"})
    return {
        "sentences": len(trees),
        "tokens": sum(len(tree.tokens()) for tree in trees),
        "morphemes": terminals.total(),
        "morpheme_types": len(terminals),
        "morpheme_types_seen_twice": sum(count > 1 for count in terminals.values()),
        "morphemes_per_sentence": round(terminals.total() / len(trees), 2),
        "percent_up_to_40": round(100 * sum(len(tree.frontier()) <= SHORT for tree in stripped) / len(trees), 2),
        "phrase_labels": len({rule[0] for rule in rules}),
        "tags": len({node.label for node in nodes if not node.children}),
        "phrases_per_morpheme": round(rules.total() / terminals.total(), 2),
        "rules": len(rules),
        "rules_with_function_tags": len(tagged_rules),
        "rules_seen_once": sum(count == 1 for count in rules.values()),
        "commonest_rules": _listed(rules),
        "flat_rules": flat.total(),
        "flat_np_rules": flat_nouns.total(),
        "commonest_flat_np_rules": _listed(flat_nouns),
        "empty_elements": dict(empties.most_common()),
        "zero_pronouns_per_sentence": round(empties["*pro*"] / len(trees), 2),
        "word_order": _word_order(nodes),
    }


def _listed(rules: Counter[tuple[str, ...]]) -> dict[str, int]:
    return {f"{rule[0]} → {' '.join(map(bare_label, rule[1:]))}": count for rule, count in rules.most_common(LISTED)}


def _word_order(nodes: Sequence[Node]) -> dict[str, int]:
    """§6.3: which comes first in the clauses that have an overt subject and an overt object or adverbial NP."""
    orders = {("SBJ", "OBJ"): "SOV", ("OBJ", "SBJ"): "OSV"}
    orders |= {("SBJ", "ADV"): "subject_before_adverbial", ("ADV", "SBJ"): "adverbial_before_subject"}
    counts = dict.fromkeys(orders.values(), 0)
    continued: set[int] = set()
    for node in nodes:
        if node.children and id(node) not in continued:
            functions = list(_clause_functions(node, continued))
            for (first, second), name in orders.items():
                if first in functions and second in functions:
                    counts[name] += functions.index(first) < functions.index(second)
    return counts


def _clause_functions(node: Node, continued: set[int]) -> Iterator[str]:
    """The function tags of a clause's noun phrases, down its spine: (S 정부는 (VP 예산안을 (VP 냈다))).

    A phrase that holds its own predicate, as a derived one does, is a whole clause.
    """
    while True:
        phrases = [(child, unannotated(child.label)) for child in node.children if child.children]
        yield from (function for _, phrase in phrases if phrase.category == "NP" for function in phrase.functions)
        spine = [child for child, phrase in phrases if phrase.category in ("S", "VP", "VNP") and not phrase.functions]
        if not spine or _has_own_predicate(node, spine[-1]):
            return
        node = spine[-1]
        continued.add(id(node))


def _has_own_predicate(node: Node, last_clause: Node) -> bool:
    after = node.children[max(i for i, child in enumerate(node.children) if child is last_clause) + 1 :]
    return any(common_tag(bare_label(child.label)) in PREDICATES - {"VX"} for child in after)
