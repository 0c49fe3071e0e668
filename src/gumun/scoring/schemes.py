"""Finds out whether a system and the gold follow different annotation schemes, which would make a score meaningless."""

from collections import Counter
from collections.abc import Callable, Sequence

from gumun.conversion.unified import is_unified
from gumun.corpora.schemes.tag_sets import count_tags, describe_tags, tag_set_name, tag_sets_differ
from gumun.korean.features import fill_columns
from gumun.scoring.alignment import relation
from gumun.treebank.editing.direction import REORDERED
from gumun.treebank.sentence import Sentence, Word

_PROBED_SENTENCES = 300
_NEARLY_ALL = 0.9
# The fewest words, arcs and words with features that count as evidence.
_FEWEST, _FEWEST_ARCS, _FEWEST_FEATURES = 10, 5, 3
# The share of words with labels unknown to the gold that marks another scheme, and the gold words needed to tell.
_FOREIGN_SHARE, _FEWEST_LABELLED = 0.05, 200
# These say that the label is not known, in any scheme.
_NO_LABEL = ("_", "dep", "X")


def scheme_difference(gold: Sequence[Sentence], written: Sequence[Sentence]) -> str | None:
    """Describes the difference, if there is one. `written` is the system's output, for this text or any other."""
    if found := tag_set_difference(gold, count_tags(written)):
        return found
    if None not in (orders := [_order(written), _order(gold)]) and orders[0] != orders[1]:
        return f"it has conj, flat and fixed in {orders[0]} order, and the gold in {orders[1]} order"
    # A parser copies the comments of its input, so only FEATS shows whether its output is unified.
    if _has_unified_features(written) and not in_unified_scheme(gold):
        return "it follows the unified scheme, and the gold does not"
    return _foreign_labels(gold, written, "relations", relation) or _foreign_labels(
        gold, written, "UPOS tags", lambda word: word.upos
    )


def tag_set_difference(gold: Sequence[Sentence], tags: Counter[str]) -> str | None:
    wanted = count_tags(gold)
    return (
        f"it has {describe_tags(tags)}, and the gold {describe_tags(wanted)}" if tag_sets_differ(tags, wanted) else None
    )


def in_unified_scheme(gold: Sequence[Sentence]) -> bool:
    """Whether `# scheme` comments say so, or else FEATS does: corrected output of the ready model has no comment."""
    return all(map(is_unified, gold)) or _has_unified_features(gold)


def _has_unified_features(sentences: Sequence[Sentence]) -> bool:
    probed = sentences[:: 1 + len(sentences) // _PROBED_SENTENCES]
    if tag_set_name(count_tags(probed)) != "Sejong":
        return False
    agreed = []
    for word in (word for sentence in probed for word in sentence.words if word.xpos != "_"):
        fill_columns(ruled := Word(1, word.form, word.whole_lemma, word.upos, word.xpos, deprel=word.deprel))
        if (word.feats, ruled.feats) != ("_", "_"):
            agreed.append(word.feats == ruled.feats)
    return sum(agreed) >= max(_FEWEST_FEATURES, _NEARLY_ALL * len(agreed))


def _order(sentences: Sequence[Sentence]) -> str | None:
    words = (word for sentence in sentences for word in sentence.words)
    orders = Counter("head-final" if w.head > w.id else "UD" for w in words if w.head and relation(w) in REORDERED)
    return next(
        (name for name, count in orders.items() if count >= max(_FEWEST_ARCS, _NEARLY_ALL * orders.total())), None
    )


def _foreign_labels(
    gold: Sequence[Sentence], written: Sequence[Sentence], kind: str, label_of: Callable[[Word], str]
) -> str | None:
    known, found = (Counter(label_of(word) for one in side for word in one.words) for side in (gold, written))
    foreign = Counter({label: count for label, count in found.items() if label not in (*known, *_NO_LABEL)})
    labelled = known.total() - sum(known[label] for label in _NO_LABEL)
    # A small gold file lacks common labels too, but not most of them.
    share = _FOREIGN_SHARE if labelled >= _FEWEST_LABELLED else 0.5
    if labelled < _FEWEST or foreign.total() < max(_FEWEST, share * found.total()):
        return None
    examples = ", ".join(label for label, _ in foreign.most_common(3))
    return f"{foreign.total() / found.total():.0%} of its words have {kind} that the gold never has, such as {examples}"
