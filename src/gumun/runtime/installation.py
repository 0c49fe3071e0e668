"""What to install when a command needs a package that this installation lacks."""

import json
import re
import shlex
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from gumun.errors import GumunError, InputError, Place

# The extra that installs each optional module.
_EXTRAS = {"distributed": "dask", "dask": "dask", "spacy": "spacy", "optuna": "cluster", "submitit": "cluster"}
_EXTRAS |= {"huggingface_hub": "hub", "peft": "lora"}
_EXTRAS |= dict.fromkeys(["docx", "hwpx", "pyarrow", "pypdfium2", "xlrd"], "files")
# The parser-only package is built from this folder of the source tree.
_PARSER_ALONE = re.compile(r"/src/parser/?$")


@contextmanager
def naming_what_to_install(file: str | None = None) -> Iterator[None]:
    """Turns a missing package into advice. Given a `file`, it is that file's error, and other files go on."""
    try:
        yield
    except ModuleNotFoundError as error:
        if (cause := what_to_install((error.name or "gumun").partition(".")[0])) is None:
            raise
        raise (GumunError(cause) if file is None else InputError(Place(file), cause)) from None


def what_to_install(package: str) -> str | None:
    """None for a package that every installation of this kind has."""
    version, origin = installed()
    if extra := _EXTRAS.get(package):
        return f"this needs {package}, which comes with the extra {extra!r}: {_pip_command(origin, extra)}"
    if package != "gumun" and version.endswith("+parser"):
        command = _pip_command(origin, None)
        return f"this needs more than the parser alone: {package} is missing. For all of gumun: {command}"
    return None


def installed() -> tuple[str, dict[str, Any]]:
    """The version, and pip's note of the folder or repository that it came from."""
    from importlib import metadata

    try:
        package = metadata.distribution("gumun")
    except metadata.PackageNotFoundError:
        return "", {}
    return package.version, json.loads(package.read_text("direct_url.json") or "{}")


def _pip_command(origin: dict[str, Any], extra: str | None) -> str:
    """The pip command for the extra, or for all of gumun if there is none, from where this copy was installed."""
    url = str(origin.get("url", ""))
    if isinstance(repository := origin.get("vcs_info"), dict):
        url = f"{repository['vcs']}+{url}@{repository['commit_id']}"
        url += f"#subdirectory={origin['subdirectory']}" if extra and "subdirectory" in origin else ""
    elif "dir_info" in origin:
        url = url if extra else _PARSER_ALONE.sub("", url)
    elif not (extra and url):
        return f"run pip install {shlex.quote(f'.[{extra}]' if extra else '.')} in gumun's source folder"
    return f"pip install {shlex.quote(f'gumun[{extra}] @ {url}' if extra else url)}"
