"""A Hugging Face encoder with its tokenizer: fetched by name, or rebuilt from a model folder."""

import json
import logging
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import torch
import transformers
from tokenizers import Tokenizer
from transformers.initialization import no_init_weights
from transformers.models.auto import modeling_auto

from gumun.errors import GumunError, InputError, Place
from gumun.files.paths import user_path
from gumun.files.writing import open_output
from gumun.neural.features.subwords import read_tokenizer
from gumun.neural.files import ARCHITECTURE, TOKENIZER
from gumun.text.records import read_json, write_json

log = logging.getLogger(__name__)
# These fetch compiled kernels from the hub while they are built.
_FETCHING_TYPES = ("mra", "yoso")
# These name code to fetch or to run, or choose among ways to compute the same result.
_CODE_KEYS = re.compile(r"_.*|auto_map|custom_.*|.*_implementation|.*kernels|(kernel|fusion|distributed)_config")
_ATTENTION_DROPOUTS = ("attention_probs_dropout_prob", "attention_dropout")


class Pretrained(NamedTuple):
    model: Any
    tokenizer: Tokenizer
    unknown: int  # the token that stands for a word that the tokenizer drops

    def write(self, folder: Path) -> None:
        config = json.loads(self.model.config.to_json_string(use_diff=False))
        config.pop("_name_or_path", None)
        write_json(folder / ARCHITECTURE, {"unknown": self.unknown, "config": config})
        with open_output(folder / TOKENIZER) as stream:
            stream.write(self.tokenizer.to_str())


def fetch_pretrained(name: str, layers: int | None, attention_dropout: bool) -> Pretrained:
    source = str(user_path(name)) if name.startswith("~") else name
    try:
        with _quiet():
            described, _ = transformers.PreTrainedConfig.get_config_dict(source)
            if described.get("quantization_config"):
                raise ValueError("its weights are quantised")
            config, builder = _architecture(described, attention_dropout)
            config.name_or_path = source  # transformers corrects the tokenizers of some models by their names
            if layers is not None:
                _keep_layers(config, layers)
            tokenizer = transformers.AutoTokenizer.from_pretrained(source, config=config, trust_remote_code=False)
            model, loading = builder.from_pretrained(
                source, config=config, dtype=torch.float32, trust_remote_code=False, output_loading_info=True
            )
    except Exception as error:  # the hub, tokenizers and safetensors each raise kinds of their own
        cause = str(error).strip().partition("\n")[0]
        raise GumunError(f"cannot load encoder.name={name}: {cause}") from error
    if not hasattr(tokenizer, "backend_tokenizer"):
        raise GumunError(f"the tokenizer of {name} gives no character offsets; it needs a tokenizer.json")
    if len(tokenizer) <= len(tokenizer.all_special_ids) + 1:  # what transformers makes up when the files are missing
        raise GumunError(f"{name} has no tokenizer files")
    if missing := sorted(key for key in loading["missing_keys"] if "pooler" not in key):
        log.warning("%s lacks %d weights, such as %s; they start at random.", name, len(missing), missing[0])
    return Pretrained(_without_pooler(model), tokenizer.backend_tokenizer, tokenizer.unk_token_id or 0)


def check_tokenizer(pretrained: Pretrained, name: str, words: Sequence[str]) -> None:
    """Refuse one that drops most letters of the words, or makes them the unknown token."""
    letters = kept = 0
    for word in words:
        encoded = pretrained.tokenizer.encode(f" {word}", add_special_tokens=False)
        known = [
            span for span, number in zip(encoded.offsets, encoded.ids, strict=True) if number != pretrained.unknown
        ]
        places = {place for place, letter in enumerate(word, 1) if letter.isalpha()}
        letters += len(places)
        kept += len(places.intersection(place for span in known for place in range(*span)))
    if kept < letters / 2:
        raise GumunError(
            f"the tokenizer of {name} loses {1 - kept / letters:.0%} of the letters in the training data's commonest "
            "words. Choose an encoder for this language, or check tokenizer_class in its tokenizer_config.json."
        )


def read_pretrained(folder: Path, attention_dropout: bool) -> Pretrained:
    """The model's weights are left to be loaded. Nothing here takes a name, so nothing can be fetched."""
    path = folder / ARCHITECTURE
    described = read_json(path)
    try:
        config, builder = _architecture(described["config"], attention_dropout)
        with _quiet(), no_init_weights():
            model = builder.from_config(config, dtype=torch.float32, trust_remote_code=False)
    except Exception as error:  # transformers raises many kinds
        raise InputError(Place(str(path)), f"is damaged: {error}") from error
    return Pretrained(_without_pooler(model), read_tokenizer(folder), int(described["unknown"]))


def _architecture(described: Mapping[str, Any], attention_dropout: bool) -> tuple[Any, Any]:
    """The config, and the class that builds it. Only a text encoder that ships with transformers passes."""
    if not (kind := described.get("model_type")):
        raise ValueError("it has no config.json that names a model type")
    encoder_only = kind in modeling_auto.MODEL_FOR_TEXT_ENCODING_MAPPING_NAMES
    known = encoder_only or kind in modeling_auto.MODEL_FOR_MASKED_LM_MAPPING_NAMES
    default = transformers.AutoConfig.for_model(kind) if known and kind not in _FETCHING_TYPES else None
    if default is None or default.sub_configs or (default.is_encoder_decoder and not encoder_only):
        raise ValueError(f"{kind} is not a text encoder that ships with transformers")
    # Every other key passes, for transformers reads many that a config does not list, such as local_rope_theta.
    settings = {key: value for key, value in _without_code(described).items() if not callable(getattr(default, key, 0))}
    settings.pop("quantization_config", None)
    config = type(default)(**settings | {"return_dict": True})
    for key in () if attention_dropout else _ATTENTION_DROPOUTS:
        if hasattr(default, key):
            setattr(config, key, 0.0)
    return config, transformers.AutoModelForTextEncoding if encoder_only else transformers.AutoModel


def _without_code(settings: Any) -> Any:
    if isinstance(settings, list):
        return list(map(_without_code, settings))
    if not isinstance(settings, Mapping):
        return settings
    return {key: _without_code(value) for key, value in settings.items() if not _CODE_KEYS.fullmatch(str(key))}


def _keep_layers(config: Any, layers: int) -> None:
    if not 0 < layers <= config.num_hidden_layers:
        raise ValueError(f"encoder.layers is between 1 and its {config.num_hidden_layers} layers, not {layers}")
    config.num_hidden_layers = layers
    if getattr(config, "layer_types", None):
        config.layer_types = config.layer_types[:layers]


def _without_pooler(model: Any) -> Any:
    if getattr(model, "pooler", None) is not None:
        model.pooler = None
    return model


@contextmanager
def _quiet() -> Iterator[None]:
    """transformers lists every weight of the language-model head that an encoder leaves unused."""
    verbosity = transformers.logging.get_verbosity()
    transformers.logging.set_verbosity_error()
    try:
        yield
    finally:
        transformers.logging.set_verbosity(verbosity)
