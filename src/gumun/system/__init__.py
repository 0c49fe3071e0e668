"""What every trainable system, neural or classical, has in common, and its model folder."""

import logging
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import NDArray

from gumun.corpora.corpus import Corpus
from gumun.errors import GumunError
from gumun.files.known_folders import CHECKPOINTS
from gumun.files.own_folder import OwnFolder
from gumun.files.paths import user_path
from gumun.files.records import check_version, write_json
from gumun.files.writing import plain_os_errors
from gumun.plugins import installed_class
from gumun.system.names import Models, members_of, open_model
from gumun.text.segmentation import BoundaryFinder, find_tokens
from gumun.treebank.running_text import sentences_at
from gumun.treebank.sentence import Sentence, Word

log = logging.getLogger(__name__)
Scores = dict[str, float]
# The name of a module of `gumun.scoring`, or a function like its `score(gold, predicted)`.
Metric = str | Callable[[Sequence[Sentence], Sequence[Sentence]], Mapping[str, float]]


@dataclass(frozen=True)
class Run:
    """What an experiment lends to a system while it trains."""

    folder: Path
    seed: int
    # Scores predictions against gold sentences, for choices on dev.
    score: Callable[[Sequence[Sentence], Sequence[Sentence]], Scores]
    # Adds a point to the learning curves, such as {"epoch": 3, "train/loss": 0.4, "dev/LAS": 83.3}.
    log: Callable[[Mapping[str, float]], None] = lambda point: None
    trainer: Mapping[str, Any] = field(default_factory=dict)

    @property
    def checkpoints(self) -> Path:
        """What `fit` finds here is its own unfinished work, to be resumed."""
        return self.folder / CHECKPOINTS


class System(ABC):
    """Fit on a corpus, predict sentences, save, load. `configs/model/<kind>.yaml` names the class."""

    group: ClassVar[str] = "model"
    kind: ClassVar[str]
    format_version: ClassVar[int] = 1
    # Whether several processes can run `fit` together, as `trainer=ddp` asks.
    distributed: ClassVar[bool] = False
    # Whether its folder holds running text of the treebank, which `gumun pack` must not hand on.
    quotes_treebank: ClassVar[bool] = False
    # Whether several threads can run `predict` at once.
    thread_safe: ClassVar[bool] = False

    @property
    def reads(self) -> Collection[str]:
        """The gold columns that `predict` may see beside the forms: any of `morphemes` and `upos`."""
        return ()

    @property
    def writes(self) -> Collection[str]:
        """The columns that `predict` is known to fill, by their names in Word. In these, `_` is an answer too."""
        return ()

    @property
    def tags(self) -> Collection[str]:
        """The morpheme tags that a user dictionary may use; none if the system cannot take one."""
        return ()

    @property
    def phrase_tags(self) -> Collection[str]:
        """The morpheme tags in the phrase trees that it learned; none if it predicts no such trees."""
        return ()

    @property
    def sources(self) -> Mapping[str, Path]:
        """The files and folders that `fit` reads beside the corpus, by the settings that name them."""
        return {}

    @property
    @abstractmethod
    def metrics(self) -> Sequence[Metric]:
        """What judges this system."""

    @abstractmethod
    def fit(self, corpus: Corpus, run: Run) -> None: ...

    @abstractmethod
    def predict(self, sentences: Sequence[Sentence]) -> list[Sentence]:
        """An analysed copy of each sentence."""

    def for_scheme(self, scheme: str) -> Self:
        """The view of a system with several annotation schemes that writes this one, if it has it."""
        return self

    def predict_each(self, schemes: Iterable[str], sentences: Sequence[Sentence]) -> dict[str, list[Sentence]]:
        """`predict` in each of several schemes, which may share work."""
        return {scheme: self.for_scheme(scheme).predict(sentences) for scheme in schemes}

    def use_device(self, device: str | None) -> None:
        """Predict on `cpu`, `cuda` or one such as `cuda:1` from now on. None leaves the choice to the system."""
        if device not in (None, "cpu"):
            raise GumunError(f"a {self.kind} model runs on the CPU alone, so it cannot use the device {device!r}")

    def segment(self, text: str) -> list[Sentence] | None:
        """The sentences and tokens of running text, or None from a system that needs them given."""
        if (finder := self.boundary_finder()) is None:
            return None
        tokens = find_tokens([text], finder)
        return sentences_at(tokens, np.zeros(len(tokens.firsts) - 1, np.int64))

    def boundary_finder(self) -> BoundaryFinder | None:
        return None

    def arc_scores(self, forms: Sequence[str]) -> NDArray[np.float32]:
        """Log-probabilities of [dependent, head] over the tokens, with the root at 0, in the order that was learned."""
        raise GumunError(f"a {self.kind} model has no arc scores; use a biaffine parser")

    def diagnose(self, gold: Sequence[Sentence], predicted: Sequence[Sentence]) -> dict[str, Any]:
        """Figures of this system's own that need the gold trees, such as the coverage of a grammar."""
        return {}

    @abstractmethod
    def write(self, folder: Path) -> dict[str, Any]:
        """Store weights and vocabularies (JSON, text or safetensors; no pickle), and return the settings."""

    @classmethod
    @abstractmethod
    def read(cls, folder: Path, config: Mapping[str, Any]) -> Self:
        """Undo `write`; `config` holds the settings that it returned, and `format_version`."""

    @classmethod
    def check_format(cls, folder: Path, config: Mapping[str, Any]) -> None:
        check_version(config, cls.format_version, folder / "config.json")

    def save(self, folder: str | Path) -> None:
        """It replaces a model that gumun saved there and nobody has changed. Any other file stays."""
        with plain_os_errors(folder), OwnFolder(user_path(folder)).replacing_results("config.json") as scratch:
            config = {"format_version": self.format_version, "kind": self.kind, **self.write(scratch)}
            write_json(scratch / "config.json", config)


def load_system(folder: Models, device: str | None = None) -> System:
    """Open a model folder, the run folder that holds one, or a scheme of the ready model by its name.

    A zip file of `gumun pack` and `hf://OWNER/NAME` stand for a folder. `FOLDER:SCHEME` chooses a scheme of a model
    that has several. A list, or the folder of a sweep, gives an ensemble. Without a `device`, a neural model takes a
    GPU if there is one.
    """

    def load(model: str | Path) -> System:
        with open_model(model) as (found, config, scheme):
            system_class = installed_class("model", config["kind"])
            system_class.check_format(found, config)
            system: System = system_class.read(found, config)
        system.use_device(device)
        return system if scheme is None else system.for_scheme(scheme)

    return load_members(folder, load)


def load_members(models: Models, load: Callable[[str | Path], System]) -> System:
    if len(members := members_of(models)) == 1:
        return load(members[0])
    log.info("Averaging %d models: %s", len(members), ", ".join(map(str, members)))
    return installed_class("model", "ensemble").of(members, load)


def columns_in(reads: Collection[str]) -> set[str]:
    """The fields of Word that hold what `System.reads` names."""
    return {column for name in reads for column in (("lemma", "xpos") if name == "morphemes" else (name,))}


def hide_answers(sentence: Sentence, reads: Collection[str] = ()) -> Sentence:
    """The sentence as a system may see it: its tokens and spacing, and the gold columns in `reads`."""
    words = []
    for gold in sentence.words:
        word = Word(gold.id, gold.form, misc="_" if gold.space_after else "SpaceAfter=No")
        if "morphemes" in reads:
            word.morphemes = gold.morphemes
        if "upos" in reads:
            word.upos = gold.upos
        words.append(word)
    return Sentence(words, list(sentence.comments), list(sentence.multiword_tokens), place=sentence.place)
