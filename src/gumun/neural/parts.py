"""The two kinds of part that a network is made of: one encoder, and heads on top of it."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, ClassVar, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from torch import Tensor, nn

from gumun.neural.blocks.layers import mean_cross_entropy
from gumun.neural.blocks.uploads import upload
from gumun.neural.features.layout import IGNORED
from gumun.neural.features.lexicon import Lexicon
from gumun.neural.features.vocabulary import Vocabulary
from gumun.neural.predictor.batch import Batch
from gumun.neural.predictor.decoders import Decoder, Floats
from gumun.system import Metric
from gumun.treebank.columns import FIELDS
from gumun.treebank.sentence import Sentence


class Encoding(NamedTuple):
    words: Tensor  # [sentences, longest sentence, word_size]
    mask: Tensor  # [sentences, longest sentence], true at words
    characters: Tensor  # [characters of all forms, character_size]
    word_of_character: Tensor  # [characters of all forms], an index into words.flatten(0, 1)
    # [sentences, longest sentence, 1 + longest sentence], from an encoder that scores arcs itself, as by a grammar
    arc_bias: Tensor | None = None


class Part(nn.Module, ABC):
    """`configs/<encoder or head>/<kind>.yaml` names the class; its other keys are the constructor's keywords."""

    group: ClassVar[str]
    kind: ClassVar[str]

    @classmethod
    def learn_vocabulary(cls, sentences: Sequence[Sentence], settings: Mapping[str, Any]) -> Vocabulary | None:
        """None if the sentences lack the annotation that this part learns."""
        return {}

    @classmethod
    def fixed_by_weights(cls, settings: Mapping[str, Any]) -> dict[str, Any]:
        """The settings that a warm start keeps. Whole numbers are sizes; rates and choices follow the new config."""
        return {key: value for key, value in settings.items() if type(value) is int}

    @classmethod
    def sources(cls, settings: Mapping[str, Any]) -> dict[str, Path]:
        """By the name of its setting, each file or folder that the part reads when it is built for training."""
        return {}

    def use_lexicon(self, lexicon: Lexicon) -> None:
        """Called once after the constructor, if the model has one."""

    @abstractmethod
    def prepare(self, sentence: Sentence) -> Any:
        """An encoder's features or a head's targets, as numpy arrays. Training calls this once a sentence."""

    def tensor(self, array: ArrayLike) -> Tensor:
        return self.tensors(array)[0]

    def tensors(self, *arrays: ArrayLike) -> list[Tensor]:
        """On this part's device, in one copy that does not wait for it. Change none of them in place."""
        return upload(arrays, next(self.parameters()).device)


class Encoder(Part):
    """Built as `Encoder(vocabulary, schemes, **settings)`, where `schemes` is the number of annotation schemes."""

    group = "encoder"
    word_size: int
    character_size: int
    # The gold columns that it reads beside the forms: any of `morphemes` and `upos`.
    reads: Collection[str] = ()
    # Whether two threads may encode at once.
    thread_safe: ClassVar[bool] = False
    # Whether it keeps what it has read of each sentence. Each rank then keeps to its own sentences.
    caches: bool = False
    # Whether its output depends on the scheme. If not, a sentence that several schemes analyse is encoded once.
    reads_scheme: bool = True
    # The commit on the hub that its pretrained weights come from. A resumed run gets it as the setting `revision`.
    commit: str | None = None

    @abstractmethod
    def forward(self, features: Sequence[Any], scheme: int) -> Encoding: ...

    @contextmanager
    def remembering(self) -> Iterator[None]:
        """Within the block, what is costly to read may be kept, for the same sentences to be read in another scheme."""
        yield

    def share_with(self, other: "Encoder") -> None:
        """In an ensemble the two read the same batches in turn, so the frozen layers of one may serve both."""

    def write_files(self, folder: Path) -> dict[str, Any]:
        """Store what the weights and the vocabulary do not hold; return the settings that change for loading."""
        return {}

    @classmethod
    def read_files(cls, folder: Path) -> dict[str, Any]:
        """The settings that find those files again. They overrule whatever the model folder says."""
        return {}

    def left_out(self) -> dict[str, str]:
        """The weights that a model folder does not store, each with its name in `fetch_left_out`."""
        return {}

    @classmethod
    def fetch_left_out(cls, folder: Path) -> dict[str, Tensor]:
        return {}


class Head(Part):
    """Built as `Head(vocabulary, encoder, **settings)`. It takes the encoder's sizes, and keeps no reference to it."""

    group = "head"
    # The metrics that judge it, and the name of the score, if any, that checkpoints are chosen to maximise.
    metrics: ClassVar[tuple[Metric, ...]] = ("official",)
    goal: ClassVar[str] = ""
    # The gold columns that it copies into its output, unless another head predicts them.
    reads: ClassVar[tuple[str, ...]] = ()
    # The columns that it predicts, by their names in Word.
    writes: ClassVar[tuple[str, ...]] = ()
    # Whether `learn_vocabulary` gets the taught sentences too. They may be millions, and are read as it goes along.
    learns_from_taught: ClassVar[bool] = False
    reads_encoding: ClassVar[bool] = True
    weight: float

    def cross_entropy(self, scores: Tensor, gold: NDArray[np.int64]) -> Tensor:
        """The mean over the targets that are not IGNORED. `gold` has the shape of `scores` less its last axis."""
        return mean_cross_entropy(scores, self.tensor(gold.ravel()), count=int(np.count_nonzero(gold != IGNORED)))

    def has_targets(self, targets: Sequence[Any]) -> bool:
        """Whether a batch has anything to teach it. If not, it does not run."""
        return True

    @abstractmethod
    def loss(self, encoding: Encoding, targets: Sequence[Any]) -> Tensor:
        """The mean over the batch's words, or over whatever else this head labels."""

    @abstractmethod
    def annotate(self, encoding: Encoding, sentences: Sequence[Sentence]) -> None:
        """Write the predictions into the sentences."""


class ScoringHead(Head):
    """A head of gumun's own. It only gives scores, which its decoder reads on both engines."""

    decoder: Decoder

    def use_lexicon(self, lexicon: Lexicon) -> None:
        self.decoder.use_lexicon(lexicon)

    def scores(self, encoding: Encoding) -> Any:
        """What the decoder expects. For most heads that is the output of `forward`."""
        return as_floats(self(encoding))

    def annotate(self, encoding: Encoding, sentences: Sequence[Sentence]) -> None:
        """For a subclass to build on. Unless one replaces this method, the predictor calls the decoder itself."""
        batch = Batch.of(sentences)
        self.decoder.write(self, batch, *self.decoder.choose(self, encoding, batch))
        for sentence, decoded in zip(sentences, batch.as_sentences(), strict=True):
            sentence.tree = decoded.tree or sentence.tree
            for word, new in zip(sentence.words, decoded.words, strict=True):
                for name in FIELDS:
                    setattr(word, name, getattr(new, name))


def as_floats(scores: Tensor) -> Floats:
    return scores.float().cpu().numpy()
