"""Projective punctuation, by udapi's implementation of the UD guidelines."""

from gumun.treebank.editing.tree_editor import TreeEditor
from gumun.treebank.sentence import Sentence, Word

# The time that udapi takes grows with the cube of the length. Longer sentences keep their punctuation where it is.
MAX_WORDS = 400


def attach_punctuation(sentence: Sentence, *, explain: bool = False) -> None:
    """Reattach, in place, the punctuation of a tree in UD order, so that none has dependents or crosses an arc."""
    words = sentence.words
    marks = [word for word in words if word.upos == "PUNCT"]
    if len(words) > MAX_WORDS or len(marks) in (0, len(words)) or _is_plain_full_stop(marks, words):
        return
    from udapi.block.ud.fixpunct import FixPunct  # parsing starts without udapi
    from udapi.core.root import Root

    tree = TreeEditor(sentence, explain=explain)
    _demote_punctuation_root(tree)
    root = Root()
    nodes = [root, *[root.create_child(form=word.form, upos=word.upos, deprel=word.deprel) for word in words]]
    for word in words:
        nodes[word.id].parent = nodes[word.head or 0]
    FixPunct(check_paired_punct_upos=True).process_tree(root)
    for word, node in zip(words, nodes[1:], strict=True):
        tree.attach(word, node.parent.ord, "punctuation")
        tree.relabel(word, "punct" if word.upos == "PUNCT" and word.head else node.deprel, "punctuation")


def _is_plain_full_stop(marks: list[Word], words: list[Word]) -> bool:
    """The one mark of most sentences, which udapi would leave alone."""
    stop = marks[0]
    in_place = (stop.form, stop.deprel, stop.id, stop.head) == (".", "punct", len(words), len(words) - 1)
    return in_place and all(word.head != stop.id for word in words)


def _demote_punctuation_root(tree: TreeEditor) -> None:
    """Make the last word below a punctuation root the root; udapi would leave several words labelled so."""
    root = next(word for word in tree.words if not word.head)
    if root.upos == "PUNCT":
        word = tree.words_below_mark(root)[-1]
        tree.attach(word, root.id, "punctuation")
        tree.swap_with_head(word, "punct", "punctuation")
