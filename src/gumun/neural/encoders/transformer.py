"""A pretrained transformer → each syllable's subword, with its spelling → each word's first and last syllable."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor, nn
from torch.nn import functional

from gumun.errors import GumunError
from gumun.neural.encoders.pretrained import fetch_pretrained, read_pretrained
from gumun.neural.encoders.state_file import StateFile
from gumun.neural.features.alphabet import Alphabet
from gumun.neural.features.layout import lay_out, mirrored_order, pad, scatter
from gumun.neural.features.subwords import BERT_FAMILY, Splitter, Subwords
from gumun.neural.features.vocabulary import Vocabulary, frequent
from gumun.neural.layers import BiLSTM, ChannelDropout, Convolution
from gumun.neural.parts import Encoder, Encoding
from gumun.neural.spelling import Spelling
from gumun.treebank.sentence import Sentence


class Features(NamedTuple):
    subwords: Subwords
    spelling: NDArray[np.int32]  # [characters, 6]
    lengths: NDArray[np.int32]  # [words]


class TransformerEncoder(Encoder):
    """configs/encoder/transformer.yaml explains the settings. `stored` is the model folder of a trained one."""

    kind = "transformer"

    @classmethod
    def learn_vocabulary(cls, sentences: Sequence[Sentence], settings: Mapping[str, Any]) -> Vocabulary:
        return {"characters": frequent((c for sentence in sentences for word in sentence.words for c in word.form), 2)}

    @classmethod
    def fixed_by_weights(cls, settings: Mapping[str, Any]) -> dict[str, Any]:
        fixed = ("name", "stored", "layers", "mixed_layers", "character_size", "convolutions", "word_size")
        return {key: settings[key] for key in fixed} | {"lstm_layers": settings.get("lstm_layers", 0)}

    @classmethod
    def read_files(cls, folder: Path) -> dict[str, Any]:
        return {"stored": folder, "cache": False, "cache_file": None}

    def write_files(self, folder: Path) -> dict[str, Any]:
        self.pretrained.write(folder)
        return {"stored": None, "cache_file": None}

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
    ) -> None:
        super().__init__()
        self.word_size, self.character_size = word_size, character_size
        if mixed_layers < 1:
            raise GumunError(f"encoder.mixed_layers is at least 1, not {mixed_layers}")
        if stored:
            self.pretrained = read_pretrained(stored, attention_dropout)
        else:
            self.pretrained = fetch_pretrained(str(name), layers, attention_dropout)
        self.transformer = self.pretrained.model.train()
        self.transformer.learning_rate = learning_rate
        _freeze(self.transformer, freeze_embeddings, frozen_layers)
        if gradient_checkpointing:
            _recompute_layers(self.transformer)

        if cache and any(parameter.requires_grad for parameter in self.transformer.parameters()):
            raise GumunError("encoder.cache needs a transformer that stays as it is: freeze all of its layers")
        self.cache: dict[bytes, Tensor] | None = {} if cache else None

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

        self.mix = nn.Parameter(torch.zeros(min(mixed_layers, config.num_hidden_layers)))
        self.state_file = None
        if cache_file is not None:
            if not cache:
                raise GumunError("encoder.cache_file goes with encoder.cache=true")
            self.state_file = StateFile(str(cache_file), self.transformer, len(self.mix), config.hidden_size, longest)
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

    def prepare(self, sentence: Sentence) -> Features:
        forms = [word.form for word in sentence.words]
        return Features(self.splitter.split(forms), *self.alphabet.spell_words(forms))

    def forward(self, features: Sequence[Features], scheme: int) -> Encoding:
        read = self._read_layers if self.cache is None else self._recall_layers
        layers, of_character = read([sentence.subwords for sentence in features])
        subwords = (self.mix.softmax(dim=0).to(layers.dtype)[:, None, None] * layers).sum(dim=0)
        slots, size = lay_out([len(sentence.spelling) for sentence in features], gap=1)
        context = subwords.index_select(0, self.tensor(scatter(of_character, slots, size)))  # [slots, hidden]
        spelling = self.tensor(scatter(np.concatenate([sentence.spelling for sentence in features]), slots, size))
        states = self.to_characters(self.dropout(context))
        states = states + self.spelling(spelling).to(states.dtype)
        for convolution in self.convolutions:
            states = convolution(states, spelling[:, :1] > 0)
        states = self.character_norm(states)

        # An eojeol starts with its stem and ends with its particles, so both ends speak for it.
        lengths = pad([sentence.lengths for sentence in features], 0)  # [sentences, words]
        last = lengths.cumsum() - 1
        edges = self.tensor(slots[np.stack([np.minimum(last + 1 - lengths.ravel(), last), last], axis=1).ravel()])
        words = torch.cat([context.index_select(0, edges), states.index_select(0, edges)], dim=1)
        words = self.to_words(self.dropout(words.view(*lengths.shape, -1)))
        order = self.tensor(mirrored_order((lengths > 0).sum(axis=1), lengths.shape[1]))
        for norm, lstm in zip(self.lstm_norms, self.lstms, strict=True):
            words = words + lstm(self.dropout(norm(words)), order)
        characters = states.index_select(0, self.tensor(slots))
        owners = self.tensor(np.arange(lengths.size).repeat(lengths.ravel()))
        return Encoding(self.word_norm(words), self.tensor(lengths > 0), characters, owners)

    def _recall_layers(self, sentences: Sequence[Subwords]) -> tuple[Tensor, NDArray[np.int64]]:
        """As `_read_layers`, but the transformer reads a sentence only once."""
        assert self.cache is not None
        keys = [np.concatenate(sentence).tobytes() for sentence in sentences]
        if self.state_file and (missing := [key for key in keys if key not in self.cache]):
            self.cache |= self.state_file.read(missing)
        if new := {key: sentence for key, sentence in zip(keys, sentences, strict=True) if key not in self.cache}:
            self.transformer.eval()
            layers, slots = self._read_layers(list(new.values()))
            ends = np.cumsum([len(sentence.of_character) for sentence in new.values()])
            for key, own in zip(new, np.split(slots, ends[:-1]), strict=True):
                self.cache[key] = layers[:, self.tensor(np.unique(own))].to("cpu", torch.float16)
            if self.state_file:
                self.state_file.write({key: self.cache[key] for key in new})
        recalled = [self.cache[key].to(self.mix) for key in keys]
        starts = np.cumsum([0, *(layers.shape[1] for layers in recalled)])
        places = [np.unique(sentence.of_character, return_inverse=True)[1] for sentence in sentences]
        of_character = np.concatenate([start + own for start, own in zip(starts, places, strict=False)])
        return torch.cat(recalled, dim=1), of_character

    def _read_layers(self, sentences: Sequence[Subwords]) -> tuple[Tensor, NDArray[np.int64]]:
        """The layers to mix [layers, slots of all rows, hidden], and the slot that each character reads."""
        rows = self.splitter.arrange(sentences, self.share_rows)
        windows = self.tensor(rows.windows)
        if self.share_rows:
            # On a CPU the fused kernel takes three times as long as plain products to train in bf16.
            if (attention := "eager" if windows.is_cpu else "sdpa") != self.attention:
                self.transformer.set_attn_implementation(attention)
                self.attention = attention
            apart = windows[:, None, :, None] != windows[:, None, None, :]  # [rows, 1, width, width]
            inputs = {
                "attention_mask": torch.zeros_like(apart, dtype=self.mix.dtype).masked_fill(apart, -torch.inf),
                "position_ids": self.tensor(rows.positions + self.first_position),
                "token_type_ids": torch.zeros_like(windows),
            }
        else:
            inputs = {"attention_mask": (windows > 0).long()}
        layers = self.transformer(input_ids=self.tensor(rows.ids), output_hidden_states=True, **inputs).hidden_states
        top = torch.stack(layers[-len(self.mix) :]).flatten(1, 2)
        return functional.layer_norm(top, top.shape[-1:]), rows.of_character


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
