"""What to install when a command needs a package that this installation lacks."""

import json
import re
import shlex
from collections.abc import Iterator
from contextlib import contextmanager

from gumun.errors import GumunError, InputError, Place

# The extra that installs each optional module.
_EXTRAS = {"distributed": "dask", "dask": "dask", "spacy": "spacy", "optuna": "cluster", "submitit": "cluster"}
_EXTRAS |= dict.fromkeys(["docx", "hwpx", "pyarrow", "pypdfium2", "xlrd"], "files")
# The parser-only package is built from this folder of the source tree.
_PARSER_ALONE = re.compile(r"/src/parser/?$")


@contextmanager
def naming_what_to_install(file: str | None = None) -> Iterator[None]:
    """Turns a missing package into advice. Given a `file`, it is that file's error, and other files go on."""
    try:
        yield
    except ModuleNotFoundError as error:
        package = (error.name or "gumun").partition(".")[0]
        version, origin = _installed()
        if extra := _EXTRAS.get(package):
            cause = f"this needs {package}, which comes with the extra {extra!r}"
        elif package != "gumun" and version.endswith("+parser"):
            cause = f"this needs more than the parser alone: {package} is missing. For all of gumun"
        else:
            raise
        cause += f": {install_command(origin, extra)}"
        raise (GumunError(cause) if file is None else InputError(Place(file), cause)) from None


def _installed() -> tuple[str, dict[str, object]]:
    """The version, and pip's note of the folder or repository that it came from."""
    from importlib import metadata

    try:
        installed = metadata.distribution("gumun")
    except metadata.PackageNotFoundError:
        return "", {}
    return installed.version, json.loads(installed.read_text("direct_url.json") or "{}")


def install_command(origin: dict[str, object], extra: str | None) -> str:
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
