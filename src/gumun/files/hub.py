"""Files from the Hugging Face hub. Only what a user names is asked for."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path

from gumun.errors import GumunError, InputError, Place
from gumun.files.records import read_json

PREFIX = "hf://"


@contextmanager
def only_downloads() -> Iterator[None]:
    """For a model without safetensors, transformers would have a public service convert it and open a pull request."""
    from unittest import mock

    from huggingface_hub import constants

    with (
        mock.patch.dict(os.environ, DISABLE_SAFETENSORS_CONVERSION="1", HF_HUB_DISABLE_TELEMETRY="1"),
        mock.patch.object(constants, "HF_HUB_DISABLE_TELEMETRY", True),  # the hub read its variable on import
    ):
        yield


@cache
def downloaded(address: str) -> Path:
    """The folder of `hf://OWNER/NAME` or `hf://OWNER/NAME@REVISION` in Hugging Face's cache. A process asks once."""
    import huggingface_hub

    name, _, revision = address.removeprefix(PREFIX).rstrip("/").partition("@")
    if name.count("/") != 1:
        raise InputError(Place(address), f"a model on the hub is named {PREFIX}OWNER/NAME, or NAME@REVISION")
    try:
        with only_downloads():
            # This small file comes first, so that the weights of another library's model are not fetched in vain.
            config = Path(huggingface_hub.hf_hub_download(name, "config.json", revision=revision or None))
            if not {"format_version", "kind"} <= set(read_json(config)):
                raise InputError(Place(address), "is no model of gumun's; to train above an encoder, see encoder.name")
            commit = config.parent.name
            return Path(huggingface_hub.snapshot_download(name, revision=commit, ignore_patterns=[".*", "*/.*"]))
    except GumunError:
        raise
    except Exception as error:  # the hub and its HTTP library each raise kinds of their own
        cause = " ".join(str(error).split())
        raise InputError(Place(address), f"cannot be fetched: {cause}") from error
