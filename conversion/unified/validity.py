"""The last repairs, for what UD forbids and an odd source tree can still bring about."""

from gumun.conversion.groups import is_below, reattach
from gumun.treebank.editing.tree_editor import TreeEditor
from gumun.treebank.sentence import Word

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


def uncross_marks(tree: TreeEditor) -> None:
    """udapi can leave a mark crossing where the words' own arcs cross. It goes to the farthest word that it reaches."""
    marks, moved = [word for word in tree.words if word.deprel == "punct"], True
    while moved:  # a mark only ever moves nearer
        moved = False
        for mark in (mark for mark in marks if _crosses(tree, mark, tree.head_of(mark))):
            nearer = [word for word in _between(tree, mark, tree.head_of(mark)) if not is_below(tree, word, mark)]
            nearer.sort(key=lambda word: (word.upos == "PUNCT", -abs(word.id - mark.id)))
            if head := next((word for word in nearer if not _crosses(tree, mark, word)), None):
                reattach(tree, mark, head, "punctuation")
                moved = True


def _between(tree: TreeEditor, one: Word, other: Word) -> list[Word]:
    return tree.words[min(one.id, other.id) : max(one.id, other.id) - 1]


def _crosses(tree: TreeEditor, mark: Word, head: Word) -> bool:
    """Whether its arc from this head would pass over a word of another phrase, or put it into the gap of one."""

    def is_beyond(word: Word) -> bool:
        return (word.id - mark.id) * (head.id - mark.id) < 0

    return any(
        not is_below(tree, word, head) or any(map(is_beyond, tree.dependents(word))) or is_beyond(tree.head_of(word))
        for word in _between(tree, mark, head)
    )
