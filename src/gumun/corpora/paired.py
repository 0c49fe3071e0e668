"""One published treebank to be scored on, with the training trees of the other beside it."""

from dataclasses import replace

from gumun.corpora.corpus import Corpus
from gumun.corpora.ud import published
from gumun.errors import check_choice

_OTHER = {"kaist": "gsd", "gsd": "kaist"}


def paired(name: str) -> Corpus:
    """Release 2.2 of both. The other treebank is the split `gsd_train` or `kaist_train`, and has heads of its own."""
    check_choice("data.name", name, _OTHER)
    own, other = published(name), _OTHER[name]
    readers = {**own.readers, f"{other}_train": published(other).readers["train"]}
    notice = f"It also learns from the train split of {other}, with other heads."
    return replace(own, readers=readers, schemes={f"{other}_train": other}, side_by_side=True, notice=notice)
