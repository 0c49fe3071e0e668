"""Every source's tree in one shape, that of Korean itself: each phrase is headed by its last word.

DEPREL still holds the source's labels here. The label rules read them where the morphemes do not decide.
"""

from gumun.conversion.groups import absorb
from gumun.korean.analysis import analysis_of
from gumun.korean.unified_upos import NOMINALS, is_emoticon
from gumun.treebank.editing.tree_editor import TreeEditor
from gumun.treebank.sentence import Word

# Below a predicate, any other word that follows it is an afterthought and stays where it is: 맛있어요 정말.
HEAD_FIRST_LABELS = frozenset(
    {"flat", "fixed", "conj", "list", "compound", "appos", "aux", "cop", "case", "mark", "dep"}
)
# These tie a word to its head only loosely, so it is no part of the head's phrase: 맛집, 꼭 가자.
LOOSE_LABELS = ("vocative", "discourse", "parataxis", "orphan", "reparandum", "dislocated")


def make_marks_leaves(tree: TreeEditor) -> None:
    """Marks take no part in what follows, and are attached anew at the end."""
    if all(word.upos == "PUNCT" for word in tree.words):
        return
    for mark in tree.words:
        if mark.upos == "PUNCT":
            if 0 < (mark.head or 0) < mark.id:  # Kaist hangs a topic from the full stop that ends its predicate
                for word in [word for word in tree.dependents(mark) if word.id < mark.id]:
                    tree.attach(word, mark.head or 0, "punctuation")
            while below := tree.words_below_mark(mark):
                absorb(tree, below[-1], mark, "punctuation")
            mark.deprel = "punct"


def turn_head_final(tree: TreeEditor, glossed: set[int]) -> None:
    """Chain the words that a source hangs from the first of them. Each link keeps the label that the later word had."""
    for first in reversed(tree.words):
        dependents = tree.dependents(first)
        followers = [word for word in dependents if word.id > first.id and _continues(first, word, glossed)]
        # GSD hangs the modifiers of a whole compound from its first noun.
        modifiers = [w for w in dependents if w.id < first.id and w.upos != "PUNCT" and _modifies_all(w, first)]
        for follower in followers:
            if follower.deprel != "flat" or analysis_of(tree.head_of(follower)).case:
                modifiers = []
            head = tree.head_of(follower)
            tree.swap_with_head(follower, follower.deprel, "head-final")
            for word in [*modifiers, *[later for later in followers if later.id > follower.id]]:
                if word.head == head.id:
                    tree.attach(word, follower.id, "head-final")


def _continues(first: Word, word: Word, glossed: set[int]) -> bool:
    if word.upos == "PUNCT" or is_emoticon(word.form) or (word.id in glossed and word.deprel == "appos"):
        return False
    if word.deprel.partition(":")[0] in HEAD_FIRST_LABELS:
        return word.deprel != "dep" or word.upos not in ("ADV", "INTJ")
    if word.deprel in LOOSE_LABELS:
        return False
    leans_left = word.morphemes[0].tag in ("VX", "NNB", "VCP") or word.upos in ("ADP", "SCONJ", "PART")
    return leans_left or (first.upos in NOMINALS and word.upos not in ("CCONJ", "ADV", "INTJ"))


def _modifies_all(modifier: Word, first: Word) -> bool:
    """두 in 두 개 회사 and 지난 in 지난 15일 오후 are the first noun's own."""
    return modifier.upos != "NUM" and first.morphemes[-1].tag != "NNB"
