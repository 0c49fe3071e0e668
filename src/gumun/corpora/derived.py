"""Kaist with derived phrase trees, for the constituency parsers."""

from dataclasses import replace

from gumun.conversion.kaist.derived import derive_tree
from gumun.corpora.corpus import Corpus
from gumun.corpora.ud import published

NOTICE = (
    "These phrase trees are derived from the dependencies of head-final UD Korean-Kaist. They are not the KAIST "
    "treebank's own, and scores on them cannot be compared with scores on a phrase treebank."
)


def kaist_derived(root: str | None = None, function_tags: bool = True) -> Corpus:
    """Head-final Kaist, each sentence with a derived `tree`. `root` names a copy of its CoNLL-U files."""
    kaist = published("kaist_head_final", root=root)
    trees = kaist.converted(lambda sentence: replace(sentence, tree=derive_tree(sentence, function_tags=function_tags)))
    return replace(trees, name="kaist_derived", notice=NOTICE)
