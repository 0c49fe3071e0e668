"""A pretrained transformer → each syllable's subword, with its spelling → each word's first and last syllable."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor, nn
from torch.nn import functional

from gumun.errors import GumunError
from gumun.neural.blocks.layers import BiLSTM, ChannelDropout, Convolution
from gumun.neural.blocks.spelling import Spelling
from gumun.neural.encoders.adapters import add_adapters, pretrained_names
from gumun.neural.encoders.pretrained import (
    check_tokenizer,
    fetch_left_out,
    fetch_pretrained,
    local_folder,
    read_pretrained,
)
from gumun.neural.encoders.state_cache import StateCache
from gumun.neural.encoders.state_file import StateFile
from gumun.neural.features.alphabet import Alphabet
from gumun.neural.features.layout import lay_out, mirrored_order, pad, scatter
from gumun.neural.features.subwords import BERT_FAMILY, Rows, Splitter, Subwords
from gumun.neural.features.vocabulary import Vocabulary, frequent
from gumun.neural.parts import Encoder, Encoding
from gumun.treebank.sentence import Sentence

_WORDS_TO_TRY = 200


class Features(NamedTuple):
    subwords: Subwords
    spelling: NDArray[np.int32]  # [characters, 6]
    lengths: NDArray[np.int32]  # [words]


class TransformerEncoder(Encoder):
    """configs/encoder/transformer.yaml explains the settings. `stored` is the model folder of a trained one."""

    kind = "transformer"
    reads_scheme = False

    @classmethod
    def learn_vocabulary(cls, sentences: Sequence[Sentence], settings: Mapping[str, Any]) -> Vocabulary:
        forms = Counter(word.form for sentence in sentences for word in sentence.words)
        return {
            "characters": frequent((c for form, count in forms.items() for c in form * min(count, 2)), 2),
            "common_words": [form for form, _ in forms.most_common(_WORDS_TO_TRY)],  # to try the tokenizer on
        }

    @classmethod
    def fixed_by_weights(cls, settings: Mapping[str, Any]) -> dict[str, Any]:
        fixed = ("name", "revision", "stored", "layers", "mixed_layers", "character_size", "convolutions", "word_size")
        adapted = ("frozen_layers",) if settings.get("lora_rank") else ()
        return {key: settings.get(key) for key in (*fixed, "lstm_layers", "lora_rank", "lora_alpha", *adapted)}

    @classmethod
    def sources(cls, settings: Mapping[str, Any]) -> dict[str, Path]:
        return {"name": folder} if (folder := local_folder(str(settings.get("name")))) else {}

    @classmethod
    def read_files(cls, folder: Path) -> dict[str, Any]:
        return {"stored": folder, "cache": False, "cache_file": None}

    @classmethod
    def fetch_left_out(cls, folder: Path) -> dict[str, Tensor]:
        return fetch_left_out(folder)

    def left_out(self) -> dict[str, str]:
        names = pretrained_names(self.transformer) if self.pretrained.origin else {}
        return {f"transformer.{own}": name for own, name in names.items()}

    def write_files(self, folder: Path) -> dict[str, Any]:
        self.pretrained.write(folder)
        return {"revision": self.commit, "stored": None, "cache_file": None}

    def __init__(
        self,
        vocabulary: Vocabulary,
        schemes: int,
        *,
        name: str,
        learning_rate: float,
        layers: int | None,
        freeze_embeddings: bool,
        frozen_layers: int,
        mixed_layers: int,
        gradient_checkpointing: bool,
        attention_dropout: bool,
        window: int,
        character_size: int,
        convolutions: int,
        word_size: int,
        dropout: float,
        lstm_layers: int = 0,
        cache: bool = False,
        stored: Path | None = None,
        cache_file: str | None = None,
        revision: str | None = None,
        lora_rank: int | None = None,
        lora_alpha: float | None = None,
        lora_learning_rate: float | None = None,
    ) -> None:
        super().__init__()
        self.word_size, self.character_size = word_size, character_size
        if mixed_layers < 1:
            raise GumunError(f"encoder.mixed_layers is at least 1, not {mixed_layers}")
        revision = None if revision is None else str(revision)  # a tag may look like a number
        if stored:
            self.pretrained = read_pretrained(stored, revision, attention_dropout)
        else:
            self.pretrained = fetch_pretrained(str(name), revision, layers, attention_dropout)
            check_tokenizer(self.pretrained, str(name), vocabulary.get("common_words", ()))
            self.pretrained = self.pretrained if lora_rank is None else self.pretrained.left_at(str(name))
        self.transformer, self.commit = self.pretrained.model.train(), self.pretrained.commit
        self.transformer.learning_rate = learning_rate
        _freeze(self.transformer, freeze_embeddings, frozen_layers)
        if lora_rank is not None:
            add_adapters(self.transformer, lora_rank, lora_alpha)
            self.transformer.learning_rate = 10 * learning_rate if lora_learning_rate is None else lora_learning_rate
        if gradient_checkpointing:
            _recompute_layers(self.transformer)

        config = self.transformer.config
        # RoBERTa and its kin count positions from after the padding token's number.
        self.first_position = getattr(getattr(self.transformer, "embeddings", None), "padding_idx", -1) + 1
        positions = getattr(config, "max_position_embeddings", None)
        longest = min(window, positions - self.first_position) if positions else window
        self.splitter = Splitter(self.pretrained.tokenizer, self.pretrained.unknown, config.pad_token_id or 0, longest)
        if self.splitter.room < 1:
            raise GumunError(f"encoder.window={window} leaves no room for a subword")
        self.share_rows = config.model_type in BERT_FAMILY
        self.attention = ""
        # In an ensemble, the latest batch of the members that share this transformer.
        self.last_read: dict[bytes, tuple[Tensor, NDArray[np.int64]]] | None = None

        self.mix = nn.Parameter(torch.zeros(min(mixed_layers, config.num_hidden_layers)))
        self.frozen_layers, self.learning_layers = frozen_layers, config.num_hidden_layers - frozen_layers
        if cache_file is not None and not cache:
            raise GumunError("encoder.cache_file goes with encoder.cache=true")
        self.caches, self.cache = cache, self._open_cache(cache_file) if cache else None
        self.alphabet = Alphabet(vocabulary["characters"])
        self.spelling = Spelling(self.alphabet, character_size)
        self.to_characters = nn.Linear(config.hidden_size, character_size)
        self.convolutions = nn.ModuleList(Convolution(character_size) for _ in range(convolutions))
        self.character_norm = nn.LayerNorm(character_size)
        self.to_words = nn.Linear(2 * (config.hidden_size + character_size), word_size)
        self.lstm_norms = nn.ModuleList(nn.LayerNorm(word_size) for _ in range(lstm_layers))
        self.lstms = nn.ModuleList(BiLSTM(word_size) for _ in range(lstm_layers))
        self.word_norm = nn.LayerNorm(word_size)
        self.dropout = ChannelDropout(dropout)

    def _open_cache(self, path: str | None) -> StateCache:
        config = self.transformer.config
        if not self.frozen_layers:
            raise GumunError("encoder.cache keeps what frozen layers have read, so it needs encoder.frozen_layers")
        if self.learning_layers and not self.share_rows:
            raise GumunError(
                f"for encoder.cache with {config.model_type}, freeze all of its layers; only {', '.join(BERT_FAMILY)} "
                "can learn above a cache"
            )
        _projection(self.transformer).requires_grad_(False)
        if path is None:
            return StateCache(None)
        shape = self._cached_layers, config.hidden_size
        return StateCache(StateFile(str(path), self.transformer, *shape, self.splitter.longest))

    @contextmanager
    def remembering(self) -> Iterator[None]:
        kept = self.cache
        self.cache = kept or (None if self.learning_layers else StateCache(None))
        try:
            yield
        finally:
            self.cache = kept

    def share_with(self, other: Encoder) -> None:
        if isinstance(other, TransformerEncoder) and self.last_read is None and self._reads_like(other):
            other.last_read = self.last_read = {} if other.last_read is None else other.last_read
            self.pretrained, self.transformer = other.pretrained, other.transformer

    def _reads_like(self, other: "TransformerEncoder") -> bool:
        ours, theirs = (
            (one.learning_layers, len(one.mix), one.splitter.longest, one.pretrained.describe(), one.mix.device)
            for one in (self, other)
        )
        return (
            not self.learning_layers
            and ours == theirs
            and all(map(torch.equal, self.transformer.parameters(), other.transformer.parameters()))
            and self.pretrained.tokenizer.to_str() == other.pretrained.tokenizer.to_str()
        )

    @property
    def _cached_layers(self) -> int:
        """The frozen layers in the mix, or else the one that the first learning layer reads."""
        return max(1, len(self.mix) - self.learning_layers)

    def prepare(self, sentence: Sentence) -> Features:
        forms = [word.form for word in sentence.words]
        return Features(self.splitter.split(forms), *self.alphabet.spell_words(forms))

    def forward(self, features: Sequence[Features], scheme: int) -> Encoding:
        read = self._read_layers if self.last_read is None else self._read_once
        if self.cache is not None:
            read = self._read_above_cache if self.learning_layers else self._recall_layers
        layers, of_character = read([sentence.subwords for sentence in features])
        subwords = torch.tensordot(self.mix.softmax(dim=0).to(layers.dtype), layers, dims=1)

        slots, size = lay_out([len(sentence.spelling) for sentence in features], gap=1)
        spelled = scatter(np.concatenate([sentence.spelling for sentence in features]), slots, size)
        # An eojeol starts with its stem and ends with its particles, so both ends speak for it.
        lengths = pad([sentence.lengths for sentence in features], 0)  # [sentences, words]
        last = lengths.cumsum() - 1
        subword_of_slot, spelling, filled, edges, order, places, owners, mask = self.tensors(
            scatter(of_character, slots, size),
            spelled,
            spelled[:, :1] > 0,
            slots[np.stack([np.minimum(last + 1 - lengths.ravel(), last), last], axis=1).ravel()],
            mirrored_order((lengths > 0).sum(axis=1), lengths.shape[1]),
            slots,
            np.arange(lengths.size).repeat(lengths.ravel()),
            lengths > 0,
        )

        context = subwords.index_select(0, subword_of_slot)  # [slots, hidden]
        states = self.to_characters(self.dropout(context))
        states = states + self.spelling(spelling).to(states.dtype)
        for convolution in self.convolutions:
            states = convolution(states, filled)
        states = self.character_norm(states)
        words = torch.cat([context.index_select(0, edges), states.index_select(0, edges)], dim=1)
        words = self.to_words(self.dropout(words.view(*lengths.shape, -1)))
        for norm, lstm in zip(self.lstm_norms, self.lstms, strict=True):
            words = words + lstm(self.dropout(norm(words)), order)
        return Encoding(self.word_norm(words), mask, states.index_select(0, places), owners)

    def _read_layers(self, sentences: Sequence[Subwords]) -> tuple[Tensor, NDArray[np.int64]]:
        """The layers to mix [layers, slots of all rows, hidden], and the slot that each character reads."""
        rows = self.splitter.arrange(sentences, self.share_rows)
        layers = self.transformer(**self._inputs(rows), output_hidden_states=True).hidden_states
        return self._top(layers), rows.of_character

    def _read_once(self, sentences: Sequence[Subwords]) -> tuple[Tensor, NDArray[np.int64]]:
        assert self.last_read is not None
        key = np.concatenate([part for sentence in sentences for part in (*sentence, [-1])]).tobytes()
        if key not in self.last_read:
            self.last_read.clear()
            self.last_read[key] = self._read_layers(sentences)
        return self.last_read[key]

    def _top(self, layers: Sequence[Tensor]) -> Tensor:
        top = torch.stack(list(layers[-len(self.mix) :])).flatten(1, 2)
        return functional.layer_norm(top, top.shape[-1:])

    def _inputs(self, rows: Rows) -> dict[str, Tensor]:
        ids, windows, positions = self.tensors(rows.ids, rows.windows, rows.positions + self.first_position)
        if not self.share_rows:
            return {"input_ids": ids, "attention_mask": (windows > 0).long()}
        return {
            "input_ids": ids,
            "attention_mask": self._block_mask(windows),
            "position_ids": positions,
            "token_type_ids": torch.zeros_like(windows),
        }

    def _block_mask(self, windows: Tensor) -> Tensor:
        """[rows, 1, width, width], which keeps apart the windows that share a row."""
        # On a CPU the fused kernel takes three times as long as plain products to train in bf16.
        if (attention := "eager" if windows.is_cpu else "sdpa") != self.attention:
            self.transformer.set_attn_implementation(attention)
            self.attention = attention
        apart = windows[:, None, :, None] != windows[:, None, None, :]
        return torch.zeros_like(apart, dtype=self.mix.dtype).masked_fill(apart, -torch.inf)

    def _recall_layers(self, sentences: Sequence[Subwords]) -> tuple[Tensor, NDArray[np.int64]]:
        """As `_read_layers`, for a frozen transformer. The cache has only the subwords that a character reads."""
        assert self.cache is not None
        layers, sizes = self.cache.recall(sentences, self._read_frozen, self.mix.device)
        places = [np.unique(sentence.of_character, return_inverse=True)[1] for sentence in sentences]
        starts = np.cumsum([0, *sizes])
        return layers.to(self.mix.dtype), np.concatenate([at + own for at, own in zip(starts, places, strict=False)])

    def _read_frozen(self, sentences: Sequence[Subwords]) -> tuple[Tensor, list[int]]:
        self.transformer.eval()
        layers, slots = self._read_layers(sentences)
        ends = np.cumsum([len(sentence.of_character) for sentence in sentences])
        kept = [np.unique(own) for own in np.split(slots, ends[:-1])]
        return layers.index_select(1, self.tensor(np.concatenate(kept))), list(map(len, kept))

    def _read_above_cache(self, sentences: Sequence[Subwords]) -> tuple[Tensor, NDArray[np.int64]]:
        """As `_read_layers`, but only the layers that learn are computed."""
        assert self.cache is not None
        lower, _ = self.cache.recall(sentences, self._read_lower, self.mix.device)
        rows = self.splitter.arrange(sentences, share_rows=True)
        source, windows = self.tensors(
            scatter(np.arange(lower.shape[1]), _filled_slots(rows), rows.ids.size), rows.windows
        )
        layers = list(lower.index_select(1, source).to(self.mix.dtype).unflatten(1, rows.ids.shape))
        mask = self._block_mask(windows)
        for layer in self.transformer.encoder.layer[self.frozen_layers :]:
            layers.append(layer(layers[-1], mask))
        return self._top(layers), rows.of_character

    def _read_lower(self, sentences: Sequence[Subwords]) -> tuple[Tensor, list[int]]:
        rows = self.splitter.arrange(sentences, share_rows=True)
        inputs = self._inputs(rows)
        mask = inputs.pop("attention_mask")
        embedded = self.transformer.embeddings.eval()(**inputs)
        layers = [_projection(self.transformer)(embedded)]
        for layer in self.transformer.encoder.layer[: self.frozen_layers].eval():
            layers.append(layer(layers[-1], mask))
        kept = torch.stack(layers[-self._cached_layers :]).flatten(1, 2)
        sizes = [int(np.count_nonzero(self.splitter.arrange([one], share_rows=False).windows)) for one in sentences]
        return kept.index_select(1, self.tensor(_filled_slots(rows))), sizes


def _filled_slots(rows: Rows) -> NDArray[np.int64]:
    """All but the padding, window after window, and so sentence after sentence."""
    windows = rows.windows.ravel()
    return windows.argsort(kind="stable")[np.count_nonzero(windows == 0) :]


def _projection(transformer: Any) -> nn.Module:
    """ELECTRA has one between its embeddings and its layers."""
    return getattr(transformer, "embeddings_project", nn.Identity())


def _freeze(transformer: Any, embeddings: bool, layers: int) -> None:
    if embeddings or layers:
        getattr(transformer, "embeddings", transformer.get_input_embeddings()).requires_grad_(False)
    if not layers:
        return
    depth = transformer.config.num_hidden_layers
    if not 0 < layers <= depth:
        raise GumunError(f"encoder.frozen_layers is between 0 and the model's {depth} layers, not {layers}")
    stack = next((m for m in transformer.modules() if isinstance(m, nn.ModuleList) and len(m) == depth), None)
    if layers == depth:
        transformer.requires_grad_(False)
    elif stack is None:
        raise GumunError(f"the layers of {transformer.config.model_type} share weights, so freeze all or none")
    else:
        stack[:layers].requires_grad_(False)


def _recompute_layers(transformer: Any) -> None:
    if not transformer.supports_gradient_checkpointing:
        raise GumunError(f"{transformer.config.model_type} has no gradient checkpointing")
    transformer.config.use_cache = False
    # Newer releases of transformers have renamed it.
    enable = getattr(transformer, "activation_checkpointing_enable", None) or transformer.gradient_checkpointing_enable
    enable({"use_reentrant": False})
    transformer.disable_input_require_grads()  # or the backward pass would run through the frozen layers too
