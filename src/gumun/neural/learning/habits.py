"""Finding a treebank's habits, and showing its sentences to a network without them."""

import random
from collections.abc import Collection, Sequence

from gumun.conversion.order import to_head_final, to_ud_order
from gumun.conversion.unified import is_unified
from gumun.neural.predictor.decoders.arcs import find_root_labels
from gumun.neural.predictor.habits import TreebankHabits
from gumun.neural.predictor.word_rules import UNIFIED, columns_by_rule
from gumun.treebank.editing.punctuation import attach_punctuation
from gumun.treebank.sentence import Sentence
from gumun.treebank.validity.checking import NAMES, obeyed_constraints
from gumun.treebank.validity.tree import Tree

# The share of arcs that must survive the round trip for `head_final: auto`.
_LEAST_KEPT = 0.995
_LEAST_GAIN = 0.0005
# A rule that misses this share of words still does better than a head that learns FEATS.
_MOST_OTHER_FEATS = 0.01
_PROBED_SENTENCES, _PROBED_FOR_WORD_RULE = 2000, 300


def learn_habits(
    train: Sequence[Sentence], head_final: bool | str, base: TreebankHabits | None = None
) -> TreebankHabits:
    """`base` are the habits of a model that training starts from."""
    trees = [sentence for sentence in train if sentence.has_heads]
    parsed = trees[:: 1 + len(trees) // _PROBED_SENTENCES]
    restored = [to_ud_order(to_head_final(sentence)) for sentence in parsed]
    kept = _share_kept(parsed, restored)
    if head_final == "auto" and base is not None:
        # Changing the order would undo what the base has learned, so any treebank in UD order follows it.
        in_ud_order = _share_kept(parsed, list(map(to_ud_order, parsed))) >= _LEAST_KEPT
        head_final = base.head_final and in_ud_order
    head_final = bool(parsed and (kept >= _LEAST_KEPT if head_final == "auto" else head_final))
    for sentence in restored:
        attach_punctuation(sentence)
    stem_lemmas = any("OrigLemma=" in word.misc for sentence in train for word in sentence.words)
    reattach = head_final and _share_kept(parsed, restored) > kept + _LEAST_GAIN
    return TreebankHabits(
        head_final, stem_lemmas, reattach, word_rule=find_word_rule(train), root_labels=find_root_labels(trees)
    )


def learn_constraints(
    train: Sequence[Sentence], habits: TreebankHabits, columns: Collection[str], base: TreebankHabits | None = None
) -> list[str]:
    """Those that the trees obey as the model would write them: with only its `columns`, and by its word rule."""

    def as_written(sentence: Sentence) -> Tree:
        tree = Tree.of(sentence)
        if habits.as_written:  # its lemma head learns LEMMA itself, not the morphemes
            tree.lemmas = ["", *[word.lemma for word in sentence.words]]
        for column, name in {"upos": "upos", "lemma": "lemmas", "xpos": "xpos", "feats": "feats"}.items():
            if column not in columns:
                setattr(tree, name, ["", *"_" * len(sentence.words)])
        tree.finals = habits.lemma_and_feats
        return tree

    trees = [sentence for sentence in train if sentence.has_heads]
    if not trees:
        return list(base.constraints if base else ())
    return obeyed_constraints(list(map(as_written, trees)), base.constraints if base else NAMES)


def find_word_rule(sentences: Sequence[Sentence]) -> str:
    """`unified` for a treebank in that scheme, unless its FEATS say more than the rule: people's may."""
    probed = sentences[:: 1 + len(sentences) // _PROBED_FOR_WORD_RULE]
    if not probed or not all(map(is_unified, probed)):
        return ""
    differs = [
        columns_by_rule(UNIFIED, word.whole_lemma, word.upos, word.xpos, word.deprel)[1] != word.feats
        for sentence in probed
        for word in sentence.words
    ]
    return UNIFIED if sum(differs) <= _MOST_OTHER_FEATS * len(differs) else ""


def for_training(habits: TreebankHabits, sentence: Sentence) -> Sentence:
    return to_head_final(sentence) if habits.head_final and sentence.has_heads else sentence


def _share_kept(gold: Sequence[Sentence], restored: Sequence[Sentence]) -> float:
    pairs = [
        pair for one, other in zip(gold, restored, strict=True) for pair in zip(one.words, other.words, strict=True)
    ]
    return sum(a.head == b.head and (a.deprel == b.deprel or a.head == 0) for a, b in pairs) / max(len(pairs), 1)


def drop_final_punctuation(sentences: Sequence[Sentence], share: float, seed: int) -> list[Sentence]:
    """A parser that always saw a full stop misreads the last word of a sentence without one."""
    draw = random.Random(seed)
    result = []
    for sentence in sentences:
        *rest, last = sentence.words
        droppable = last.upos == "PUNCT" and last.head != 0 and all(word.head != last.id for word in rest)
        dropped = draw.random() < share and rest and droppable and sentence.tree is None
        result.append(Sentence(rest, sentence.comments, place=sentence.place) if dropped else sentence)
    return result
