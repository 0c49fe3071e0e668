"""A Hugging Face encoder with its tokenizer: fetched by name, or rebuilt from a model folder."""

import json
import logging
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import torch
import transformers
from tokenizers import Tokenizer
from transformers.initialization import no_init_weights
from transformers.models.auto import modeling_auto

from gumun.errors import GumunError, InputError, Place
from gumun.neural.features.subwords import read_tokenizer
from gumun.neural.files import ARCHITECTURE, TOKENIZER
from gumun.text.files import open_output, user_path
from gumun.text.records import read_json, write_json

log = logging.getLogger(__name__)
# These fetch compiled kernels from the hub while they are built.
_FETCHING_TYPES = ("mra", "yoso")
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
            config, builder = _architecture(described, attention_dropout)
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
    # Other keys can name code to fetch and run, as auto_map and _attn_implementation do.
    allowed = {key for key in default.to_dict() if not key.startswith("_")} - {"model_type"}
    if kind.startswith("deberta"):
        allowed |= {"position_buckets", "norm_rel_ebd", "share_att_key", "embedding_size", "attention_head_size"}
        allowed |= {"conv_kernel_size", "conv_act", "conv_groups"}
    settings = {key: value for key, value in described.items() if key in allowed}
    if not attention_dropout:
        settings |= {key: 0.0 for key in _ATTENTION_DROPOUTS if key in allowed}
    builder = transformers.AutoModelForTextEncoding if encoder_only else transformers.AutoModel
    return type(default)(**settings), builder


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
