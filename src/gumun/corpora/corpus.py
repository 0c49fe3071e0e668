"""What a system trains on and is scored on."""

import hashlib
import unicodedata
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, Self

from gumun.errors import GumunError
from gumun.korean.hangul import is_syllable
from gumun.treebank.conllu import format_conllu
from gumun.treebank.morphemes import Morpheme
from gumun.treebank.sentence import Sentence

SPLITS = ("train", "dev", "test")
# The split that holds the Japanese sample; `train` holds the Korean one.
JAPANESE = "japanese"
Reader = Callable[[], Iterable[Sentence]]


@dataclass
class Corpus:
    """Named splits, each read on first use, so that scoring on dev never fetches train.

    A corpus may hold further splits, such as a second language to train on. `notice` is shown at the start of a
    run and kept with its results. `sample` marks embedded data.
    """

    name: str
    readers: Mapping[str, Reader]
    release: str | None = None
    sample: bool = False
    notice: str | None = None
    # A corpus that joins treebanks with different conventions names the annotation scheme of each split.
    schemes: Mapping[str, str] = field(default_factory=dict)
    # Whether a setting that names a split, such as `limit.train`, also holds for `gsd_train` and the like.
    side_by_side: bool = False
    # Finds morphemes for `data.unify` where a treebank has no gold ones. A run sets it to the ready model.
    tagger: Callable[[Sentence], Sequence[Sequence[Morpheme]]] | None = field(default=None, repr=False)
    # The splits whose model-labelled morphemes are known to come from another tagger than the ready model.
    tagged_by_others: Collection[str] = ()
    _read: dict[str, list[Sentence]] = field(default_factory=dict, init=False, repr=False)

    def __contains__(self, split: str) -> bool:
        return split in self.readers

    def __getitem__(self, split: str) -> list[Sentence]:
        """The split's sentences. They are shared: copy one before you change it."""
        if split not in self.readers:
            raise GumunError(f"the corpus {self.name} has no {split} split, only {', '.join(self.readers)}")
        if split not in self._read:
            self._read[split] = list(self.readers[split]())
        return self._read[split]

    def converted(self, convert: Callable[[Sentence], Sentence]) -> Self:
        """A corpus that converts each sentence as its split is read."""

        def read(split: str) -> Iterable[Sentence]:
            return map(convert, self.readers[split]())

        return replace(self, readers={split: partial(read, split) for split in self.readers})

    @property
    def train_splits(self) -> list[str]:
        return [split for split in self.readers if split.endswith("train")]

    def scheme(self, split: str) -> str:
        return self.schemes.get(split, self.name)

    def like(self, role: str) -> list[str]:
        """The splits that play this role: `train`, and in a corpus of several schemes also `gsd_train`."""
        return [
            split for split in self.readers if split == role or (split in self.schemes and split.endswith(f"_{role}"))
        ]

    def meant_by(self, names: Iterable[str]) -> list[str]:
        """The splits that a setting with these names is about."""
        return list(dict.fromkeys(s for name in names for s in (self.side_by_side and self.like(name)) or [name]))

    def digest(self, splits: Iterable[str]) -> str:
        digest = hashlib.sha256()
        for split in sorted(splits):
            digest.update(split.encode())
            for sentence in self[split]:
                digest.update(format_conllu(sentence).encode())
        return digest.hexdigest()

    def describe(self) -> dict[str, Any]:
        """Name, release, a hash of the splits that were read, and the size of train if that is one."""
        splits = sorted(self._read)
        described = {"name": self.name, "release": self.release, "splits": splits, "hash": self.digest(splits)}
        return described | ({"train_sentences": len(self["train"])} if "train" in splits else {})


def is_korean(sentences: Sequence[Sentence]) -> bool:
    """Whether a good part of the letters are Hangul, in a sample of the sentences."""
    words = (word for sentence in sentences[:: 1 + len(sentences) // 2000] for word in sentence.words)
    letters = [c for word in words for c in unicodedata.normalize("NFC", word.form) if c.isalpha()]
    return 5 * sum(map(is_syllable, letters)) >= len(letters)


def transfer_sentences(corpus: Corpus) -> tuple[list[Sentence], list[Sentence]]:
    """The Korean and the Japanese sentences; the only ones that a transfer system may learn from."""
    if JAPANESE not in corpus:
        raise GumunError(f"this system trains on phrasal units, which {corpus.name} does not have; use data=ja_ko")
    return corpus["train"], corpus[JAPANESE]
