"""A Hugging Face encoder with its tokenizer: fetched by name, or rebuilt from a model folder."""

import json
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple
from unittest import mock

import torch
import transformers
from huggingface_hub import constants as hub_settings
from tokenizers import Tokenizer
from transformers.initialization import no_init_weights
from transformers.utils.hub import cached_file, extract_commit_hash

from gumun.errors import GumunError, InputError, Place
from gumun.files.paths import user_path
from gumun.files.records import read_json, write_json
from gumun.files.writing import open_output
from gumun.neural.encoders.architecture import architecture
from gumun.neural.features.subwords import read_tokenizer
from gumun.neural.files import ARCHITECTURE, TOKENIZER


class Pretrained(NamedTuple):
    model: Any
    tokenizer: Tokenizer
    unknown: int  # the token that stands for a word that the tokenizer drops
    commit: str | None  # on the hub; a local folder has none

    def write(self, folder: Path) -> None:
        config = json.loads(self.model.config.to_json_string(use_diff=False))
        config.pop("_name_or_path", None)
        write_json(folder / ARCHITECTURE, {"unknown": self.unknown, "config": config})
        with open_output(folder / TOKENIZER) as stream:
            stream.write(self.tokenizer.to_str())


def local_folder(name: str) -> Path | None:
    """As in transformers, a folder comes before the hub's model of the same name."""
    return folder if (folder := user_path(name)).is_dir() else None


def fetch_pretrained(name: str, revision: str | None, layers: int | None, attention_dropout: bool) -> Pretrained:
    folder = local_folder(name)
    if folder and revision is not None:
        raise GumunError(f"encoder.revision is for a model on the hub, but encoder.name={name} is a folder")
    source = str(folder or name)
    try:
        with _quiet(), _only_downloads():
            # Every file comes from the commit of the first, even if a branch moves meanwhile.
            commit = None if folder else extract_commit_hash(cached_file(name, "config.json", revision=revision), None)
            described, _ = transformers.PreTrainedConfig.get_config_dict(source, revision=commit or revision)
            if described.get("quantization_config"):
                raise ValueError("its weights are quantised")
            config, builder = architecture(described, attention_dropout)
            config.name_or_path = source  # transformers corrects the tokenizers of some models by their names
            if layers is not None:
                _keep_layers(config, layers)
            common = {"config": config, "revision": commit or revision, "trust_remote_code": False}
            tokenizer = transformers.AutoTokenizer.from_pretrained(source, **common)
            model, loading = builder.from_pretrained(source, dtype=torch.float32, output_loading_info=True, **common)
    except Exception as error:  # the hub, tokenizers and safetensors each raise kinds of their own
        cause = str(error).strip().partition("\n")[0]
        raise GumunError(f"cannot load encoder.name={name}{f' at {revision}' if revision else ''}: {cause}") from error
    if not hasattr(tokenizer, "backend_tokenizer"):
        raise GumunError(f"the tokenizer of {name} gives no character offsets; it needs a tokenizer.json")
    if len(tokenizer) <= len(tokenizer.all_special_ids) + 1:  # what transformers makes up when the files are missing
        raise GumunError(f"{name} has no tokenizer files")
    if missing := sorted(key for key in loading["missing_keys"] if "pooler" not in key):
        raise GumunError(f"{name} lacks {len(missing)} of its weights, such as {missing[0]}")
    return Pretrained(_without_pooler(model), tokenizer.backend_tokenizer, tokenizer.unk_token_id or 0, commit)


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


def read_pretrained(folder: Path, commit: str | None, attention_dropout: bool) -> Pretrained:
    """The model's weights are left to be loaded. Nothing here takes a name, so nothing can be fetched."""
    path = folder / ARCHITECTURE
    described = read_json(path)
    try:
        config, builder = architecture(described["config"], attention_dropout)
        with _quiet(), no_init_weights():
            model = builder.from_config(config, dtype=torch.float32, trust_remote_code=False)
    except Exception as error:  # transformers raises many kinds
        raise InputError(Place(str(path)), f"is damaged, or belongs to other weights: {error}") from error
    return Pretrained(_without_pooler(model), read_tokenizer(folder), int(described["unknown"]), commit)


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
def _only_downloads() -> Iterator[None]:
    """For a model without safetensors, transformers would have a public service convert it and open a pull request."""
    with (
        mock.patch.dict(os.environ, DISABLE_SAFETENSORS_CONVERSION="1", HF_HUB_DISABLE_TELEMETRY="1"),
        mock.patch.object(hub_settings, "HF_HUB_DISABLE_TELEMETRY", True),  # the hub read its variable on import
    ):
        yield


@contextmanager
def _quiet() -> Iterator[None]:
    """transformers lists every weight of the language-model head that an encoder leaves unused."""
    verbosity = transformers.logging.get_verbosity()
    transformers.logging.set_verbosity_error()
    try:
        yield
    finally:
        transformers.logging.set_verbosity(verbosity)
