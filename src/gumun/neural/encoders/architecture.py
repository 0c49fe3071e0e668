"""A transformer's config from a file that may be anybody's: it chooses no code, no download and no endless work."""

import re
from collections.abc import Mapping
from typing import Any

import transformers
from transformers.models.auto import modeling_auto

# These fetch compiled kernels from the hub while they are built.
_FETCHING_TYPES = ("mra", "yoso")
_IGNORED_KEYS = re.compile(
    r"_.*|auto_map|custom_.*|.*_implementation|.*kernels|(kernel|fusion|distributed|quantization)_config"  # runs code
    r"|chunk_size_.*"  # another way to compute the same result
    r"|(torch_)?dtype"  # looked up in torch by name
    r"|.*_(files?|path)|transformers_weights"  # names other files to open
    r"|num_labels"  # an encoder has no labels, but a name would be made for each
)
# Numbers that cost time or memory, though no weight need show them. ALBERT's layers, for one, all share theirs.
_LIMITS = (
    (re.compile(r".*(layers?|groups?|group_num|block_(sizes|repeats)|num_(random_)?blocks|hashes|per_block)"), 256),
    (re.compile(r"attention_window|block_size|.*chunk_length|num_buckets|num_chunks_.*"), 4096),
)
_ATTENTION_DROPOUTS = ("attention_probs_dropout_prob", "attention_dropout")


def architecture(described: Mapping[str, Any], attention_dropout: bool) -> tuple[Any, Any]:
    """The config, and the class that builds it. Only a text encoder that ships with transformers passes."""
    if not (kind := described.get("model_type")):
        raise ValueError("it has no config.json that names a model type")
    encoder_only = kind in modeling_auto.MODEL_FOR_TEXT_ENCODING_MAPPING_NAMES
    known = encoder_only or kind in modeling_auto.MODEL_FOR_MASKED_LM_MAPPING_NAMES
    default = transformers.AutoConfig.for_model(kind) if known and kind not in _FETCHING_TYPES else None
    if default is None or default.sub_configs or (default.is_encoder_decoder and not encoder_only):
        raise ValueError(f"{kind} is not a text encoder that ships with transformers")
    config = type(default)(**_checked(described, default) | {"return_dict": True})
    for key in () if attention_dropout else _ATTENTION_DROPOUTS:
        if hasattr(default, key):
            setattr(config, key, 0.0)
    return config, transformers.AutoModelForTextEncoding if encoder_only else transformers.AutoModel


def _checked(value: Any, default: Any, key: str = "") -> Any:
    if isinstance(value, list):
        return [_checked(item, default, key) for item in value]
    if isinstance(value, Mapping):
        return {name: _checked(item, default, name) for name, item in value.items() if _is_setting(name, default)}
    for keys, most in _LIMITS:
        if isinstance(value, int) and value > most and keys.fullmatch(key):
            raise ValueError(f"{key} is {value}, but gumun takes at most {most}")
    return value


def _is_setting(key: str, default: Any) -> bool:
    """An unknown key passes, for transformers reads many that a config does not list, such as local_rope_theta.

    What belongs to the class does not: with an `attribute_map` of its own, any key could name an attention kernel.
    """
    of_class = hasattr(type(default), key) and not isinstance(getattr(type(default), key), property)
    return not _IGNORED_KEYS.fullmatch(key) and (key in vars(default) or not of_class)
