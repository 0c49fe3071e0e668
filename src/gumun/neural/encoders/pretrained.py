"""A Hugging Face encoder with its tokenizer: fetched by name, or rebuilt from a model folder."""

import json
import logging
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import torch
import transformers
from tokenizers import Tokenizer
from transformers.initialization import no_init_weights
from transformers.utils.hub import cached_file, extract_commit_hash

from gumun.errors import GumunError, InputError, Place
from gumun.files.hub import only_downloads
from gumun.files.paths import user_path
from gumun.files.records import read_json, write_json
from gumun.files.writing import open_output
from gumun.neural.blocks.checksums import checksum
from gumun.neural.encoders.architecture import architecture
from gumun.neural.features.subwords import read_tokenizer
from gumun.neural.files import ARCHITECTURE, TOKENIZER

log = logging.getLogger(__name__)


class Pretrained(NamedTuple):
    model: Any
    tokenizer: Tokenizer
    unknown: int  # the token that stands for a word that the tokenizer drops
    commit: str | None  # on the hub; a local folder has none
    # Only where the model folder leaves its weights out: the name, the commit and the checksum to find them by.
    origin: dict[str, Any] | None = None

    def describe(self) -> dict[str, Any]:
        config = json.loads(self.model.config.to_json_string(use_diff=False))
        config.pop("_name_or_path", None)
        return {"unknown": self.unknown, "config": config} | ({"origin": self.origin} if self.origin else {})

    def left_at(self, name: str) -> "Pretrained":
        """The same, but its weights will be fetched from there again and not stored."""
        source = str(folder.resolve()) if (folder := local_folder(name)) else name
        total = checksum(self.model.state_dict().values())
        return self._replace(origin={"name": source, "revision": self.commit, "checksum": total})

    def write(self, folder: Path) -> None:
        write_json(folder / ARCHITECTURE, self.describe())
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
        with _quiet(), only_downloads():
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
    unknown, origin = int(described["unknown"]), described.get("origin")
    return Pretrained(_without_pooler(model), read_tokenizer(folder), unknown, commit, origin)


def fetch_left_out(folder: Path) -> dict[str, torch.Tensor]:
    """The pretrained weights that a folder of adapters lacks, from where training took them. Others lack none."""
    described = read_json(folder / ARCHITECTURE)
    if (origin := described.get("origin")) is None:
        return {}
    name, place = str(origin["name"]), Place(str(folder / ARCHITECTURE))
    log.info("This model holds adapters alone, and takes its other weights from %s.", name)
    if Path(name).is_absolute() and not Path(name).is_dir():
        raise InputError(place, f"needs the encoder in {name}; put it there, or write its new place into `origin`")
    layers = described["config"]["num_hidden_layers"]
    weights = fetch_pretrained(name, origin["revision"], layers, attention_dropout=False).model.state_dict()
    if checksum(weights.values()) != origin["checksum"]:
        raise InputError(place, f"its adapters were trained on other weights than {name} has now")
    return dict(weights)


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
