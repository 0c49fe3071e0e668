"""The last repairs, for what UD forbids and an odd source tree can still bring about."""

from gumun.treebank.editing.tree_editor import TreeEditor

# A first conjunct takes the label that was chosen for the last, which its own UPOS may not bear: 짜고 맵게 양념한다.
# For each label, the UPOS that may bear it, and what a predicate and any other word get in its place.
BEARERS = {
    "advmod": (("ADV", "ADJ", "CCONJ", "DET", "PART", "SYM"), "advcl", "obl"),
    "det": (("DET", "PRON"), "acl", "nmod"),
    "nummod": (("NUM", "NOUN", "SYM"), "acl", "nmod"),
}


def fit_labels(tree: TreeEditor) -> None:
    for word in tree.words:
        if word.upos == "PUNCT" and word.head:
            tree.relabel(word, "punct", "punctuation")
        elif word.deprel in BEARERS:
            bearers, of_predicate, of_other = BEARERS[word.deprel]
            if word.upos not in bearers:
                tree.relabel(word, of_predicate if word.upos in ("VERB", "ADJ") else of_other, "first-conjunct")
