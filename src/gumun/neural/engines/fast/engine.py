"""The fast engine, built from the files of a model folder."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import nullcontext
from pathlib import Path
from pkgutil import resolve_name
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray
from safetensors import safe_open

from gumun.errors import InputError, Place
from gumun.neural.engines.fast.characters import CharacterHead
from gumun.neural.engines.fast.entities import EntityHead
from gumun.neural.engines.fast.heads import BoundaryHead, LinearHead, WordTagHead
from gumun.neural.engines.fast.kept_encodings import KeptEncodings
from gumun.neural.engines.fast.parts import Encoder, Encoding, NoFastTwinError, Stored
from gumun.neural.engines.fast.trees import ArcHead, SpanHead
from gumun.neural.features.lexicon import read_stored_lexicon
from gumun.neural.features.vocabulary import Vocabulary
from gumun.neural.files import WEIGHTS, read_vocabularies
from gumun.neural.predictor.batch import Batch
from gumun.neural.predictor.decoders import Decoder
from gumun.neural.predictor.decoders.arcs import ArcDecoder
from gumun.neural.predictor.decoders.boundaries import BoundaryDecoder
from gumun.neural.predictor.decoders.ends import EndDecoder
from gumun.neural.predictor.decoders.entities import EntityDecoder
from gumun.neural.predictor.decoders.lemmas import LemmaDecoder
from gumun.neural.predictor.decoders.morphemes import MorphemeDecoder, SyllableTagDecoder
from gumun.neural.predictor.decoders.spans import SpanDecoder
from gumun.neural.predictor.decoders.tags import TagDecoder
from gumun.neural.predictor.model import ModelHead

Item = TypeVar("Item")
Result = TypeVar("Result")
# An encoder's module is imported only for a model that has it.
_ENCODERS = {"compact": "compact:CompactEncoder", "transformer": "transformer:TransformerEncoder"}
# For each kind of head: its twin, and its decoder from the vocabulary and the settings.
_HEADS: dict[str, tuple[Callable[[Stored, Encoder], Any], Callable[[Vocabulary, Mapping[str, Any]], Decoder]]] = {
    "upos": (LinearHead, lambda known, _: TagDecoder("upos", known["tags"])),
    "xpos": (WordTagHead, lambda known, _: TagDecoder("xpos", known["values"])),
    "feats": (WordTagHead, lambda known, _: TagDecoder("feats", known["values"])),
    "morphemes": (CharacterHead, lambda known, _: MorphemeDecoder(known)),
    "syllable_xpos": (CharacterHead, lambda known, _: SyllableTagDecoder(known)),
    "lemma": (CharacterHead, lambda known, _: LemmaDecoder(known)),
    "boundaries": (
        BoundaryHead,
        lambda known, of: BoundaryDecoder(known, of["spacing_threshold"], of["end_threshold"]),
    ),
    "ends": (LinearHead, lambda _, of: EndDecoder(of["threshold"])),
    "arcs": (ArcHead, lambda known, of: ArcDecoder(known, of["decoder"], of["loss"], of["minimum_risk"])),
    "spans": (SpanHead, lambda known, _: SpanDecoder(known)),
    "entities": (EntityHead, lambda known, _: EntityDecoder(known)),
}


class FastEngine:
    batches_together = 64
    most_padding: int | None = 30

    def __init__(self, encoder: Encoder) -> None:
        self.encoder, self.reads, self._kept = encoder, encoder.reads, KeptEncodings(encoder.encode)
        # What is kept is known by its forms alone.
        self.remembering: Any = nullcontext if encoder.reads or encoder.reads_scheme else self._kept.remembering

    def encode(self, batch: Batch, *, keep: bool = False) -> Encoding:
        return self._kept.encode(batch, keep)

    def map(self, work: Callable[[Item], Result], items: Sequence[Item]) -> list[Result]:
        return list(map(work, items))


def build_engine(
    folder: Path, config: Mapping[str, Any], scheme: str, shared: FastEngine | None
) -> tuple[FastEngine, list[ModelHead]]:
    """The engine and the heads of one scheme. `shared` is another scheme's engine, if its encoder serves them all."""
    described, kind = config["heads"][scheme], config["encoder"]["kind"]
    if unknown := ({kind} - _ENCODERS.keys()) | ({head["kind"] for head in described.values()} - _HEADS.keys()):
        raise NoFastTwinError(f"a part of the kind {min(unknown)!r}")
    vocabularies, number = read_vocabularies(folder, config), list(config["heads"]).index(scheme)
    lexicon = read_stored_lexicon(folder, config)
    with safe_open(folder / WEIGHTS, "numpy") as file:
        parts = (f"heads.{number}.",) if shared else ("encoder.", f"heads.{number}.")
        unread = {name for name in file.keys() if name.startswith(parts)}  # noqa: SIM118

        def stored(settings: Mapping[str, Any], vocabulary: Vocabulary, prefix: str) -> Stored:
            def raw(name: str) -> NDArray[Any]:
                unread.discard(f"{prefix}.{name}")
                return _weight(file, f"{prefix}.{name}")

            def widened(name: str) -> NDArray[np.float32]:
                return raw(name).astype(np.float32, copy=False)

            return Stored(settings, vocabulary, widened, folder, raw, lexicon)

        twin = resolve_name(f"{__package__}.{_ENCODERS[kind]}")
        engine = shared or FastEngine(twin(stored(config["encoder"], vocabularies["encoder"], "encoder"), number))
        heads = []
        for name, settings in described.items():
            (twin, decoder), vocabulary = _HEADS[settings["kind"]], vocabularies["heads"][scheme][name]
            scorer = twin(stored(settings, vocabulary, f"heads.{number}.{name}"), engine.encoder)
            heads.append(ModelHead(scorer, decoder(vocabulary, settings)))
            if lexicon:
                heads[-1].decoder.use_lexicon(lexicon)
    if unread:
        raise InputError(Place(str(folder / WEIGHTS)), f"belongs to another model: it has {min(unread)}")
    return engine, heads


def _weight(file: Any, name: str) -> NDArray[Any]:
    """With an axis too many, a few numbers would broadcast to any size. An empty weight may claim any length."""
    weight: NDArray[Any] = file.get_tensor(name)
    if not weight.size or weight.ndim > (1 if name.rpartition(".")[2].startswith("bias") else 2):
        raise ValueError(f"{name} has the shape {weight.shape}")
    return weight
