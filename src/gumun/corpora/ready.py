"""The data of the ready model: Kaist, GSD and both unified, side by side, under licences that allow any use."""

from functools import partial
from pathlib import Path

from gumun.conversion.unified import SCHEME
from gumun.corpora.corpus import SPLITS, Corpus, Reader
from gumun.corpora.kaist_and_gsd import RELEASES, joined_readers
from gumun.corpora.klue import klue
from gumun.corpora.schemes.unified import unified
from gumun.corpora.ud import folder_readers, published
from gumun.files.paths import user_path

# The releases of the dev and test splits. The train splits are from older releases, modernized.
_SCORED = {"kaist": "2.16", "gsd": "2.17"}
RELEASE = "Kaist 2.2 and 2.16, GSD 2.10 and 2.17"
# `make ready` writes this file beside its treebanks, whose model-labelled morphemes are Kiwi's.
HABITS = "habits.json"


def ready(root: str | None = None) -> Corpus:
    """Kaist has the splits train, dev and test; the others have gsd_train, unified_dev and so on.

    `klue` is KLUE-DP dev, unified, which is only ever scored. `root` holds the folders kaist, gsd and perhaps unified.
    """
    readers: dict[str, Reader] = {}
    schemes = {}
    for scheme, new in _SCORED.items():
        folder = None if root is None else str(Path(root) / scheme)
        for split in SPLITS:
            source = published(scheme, RELEASES[scheme] if split == "train" else new, folder, split == "train")
            name = split if scheme == "kaist" else f"{scheme}_{split}"
            readers[name], schemes[name] = partial(source.__getitem__, split), scheme
    joined = joined_readers(list(RELEASES)) if root is None else {}
    if root is not None and (Path(root) / SCHEME).is_dir():
        joined = folder_readers([str(Path(root) / SCHEME)], any_tags=True)
    third = {f"{SCHEME}_{split}": reader for split, reader in joined.items()}
    by_kiwi = tuple(third) if root is not None and (user_path(root) / HABITS).is_file() else ()
    third |= {"klue": klue().readers["dev"]} if third else {}
    release = RELEASE if root is None else None
    schemes |= dict.fromkeys(third, SCHEME)
    corpus = Corpus("ready", readers | third, release, schemes=schemes, tagged_by_others=by_kiwi)
    return unified(corpus, splits=third)
