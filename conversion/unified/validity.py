"""The last repairs, for what UD forbids and an odd source tree can still bring about."""

from gumun.treebank.editing.tree_editor import TreeEditor
from gumun.treebank.validity.constraints import BEARERS

# A first conjunct takes the label that was chosen for the last, which its own UPOS may not bear: 짜고 맵게 양념한다.
# What a predicate and any other word get in its place.
SUBSTITUTES = {"advmod": ("advcl", "obl"), "det": ("acl", "nmod"), "nummod": ("acl", "nmod")}


def fit_labels(tree: TreeEditor) -> None:
    for word in tree.words:
        if word.upos == "PUNCT" and word.head:
            tree.relabel(word, "punct", "punctuation")
        elif word.deprel in SUBSTITUTES and word.upos not in BEARERS[word.deprel].split():
            of_predicate, of_other = SUBSTITUTES[word.deprel]
            tree.relabel(word, of_predicate if word.upos in ("VERB", "ADJ") else of_other, "first-conjunct")
