"""The data of the ready model: Kaist and GSD side by side, under licences that allow any use."""

from functools import partial
from pathlib import Path

from gumun.corpora.corpus import SPLITS, Corpus
from gumun.corpora.ud import published

# The release that trains, modernized, and the release that scores. GSD before 2.5 is non-commercial.
_RELEASES = {"kaist": ("2.2", "2.16"), "gsd": ("2.10", "2.17")}


def ready(root: str | None = None) -> Corpus:
    """Kaist has the splits train, dev and test; GSD has gsd_train and so on. `root` holds folders kaist and gsd."""
    readers, schemes = {}, {}
    for scheme, (old, new) in _RELEASES.items():
        folder = None if root is None else str(Path(root) / scheme)
        for split in SPLITS:
            source = (
                published(scheme, old, folder, modernize=True) if split == "train" else published(scheme, new, folder)
            )
            name = split if scheme == "kaist" else f"{scheme}_{split}"
            readers[name], schemes[name] = partial(source.__getitem__, split), scheme
    return Corpus("ready", readers, "Kaist 2.2 and 2.16, GSD 2.10 and 2.17" if root is None else None, schemes=schemes)
