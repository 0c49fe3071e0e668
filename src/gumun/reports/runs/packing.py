"""A model with its card, as one zip file or as a folder for the Hugging Face hub."""

import logging
import os
import shutil
from collections.abc import Mapping
from pathlib import Path

from gumun.errors import GumunError
from gumun.files.formats import choose_format
from gumun.files.inputs import note_input, noting_inputs
from gumun.files.ledger import LEDGER, Ledger
from gumun.files.own_folder import OwnFolder
from gumun.files.packs import MOST_BYTES, write_pack
from gumun.files.paths import STANDARD_STREAM, user_path
from gumun.files.writing import open_binary_output
from gumun.plugins import installed_class
from gumun.reports.runs.card import model_card
from gumun.runs.folder import RunFolder
from gumun.system.names import find_model, is_ready_model, members_of

log = logging.getLogger(__name__)
_CARD = "README.md"
Files = Mapping[str, Path | str]


def pack(model: str | os.PathLike[str], output: str | os.PathLike[str], licence: str | None = None) -> None:
    """`output` is a zip file; or a folder, if it is one or ends in a slash."""
    with noting_inputs():
        files, named = _files_of(model, licence), os.fspath(output)
        if named.endswith(("/", os.sep)) or user_path(named).is_dir():
            _write_folder(files, OwnFolder(user_path(named)))
            return
        choose_format(named, ["zip"], "zip")
        if sum(file.stat().st_size for file in files.values() if isinstance(file, Path)) > MOST_BYTES:
            raise GumunError(f"a zip file may hold {MOST_BYTES >> 30} GB at most; write a folder, with -o DIR/")
        with open_binary_output(named) as stream:
            if named == STANDARD_STREAM and stream.isatty():
                raise GumunError("a zip file is no output for a terminal; name a file with -o")
            write_pack(files, stream)
        if named != STANDARD_STREAM:
            log.info("Wrote %s", named)


def _files_of(model: str | os.PathLike[str], licence: str | None) -> Files:
    if len(members := members_of(model)) > 1:
        raise GumunError(
            f"{model} holds {len(members)} runs. Pack one of them, or first make and score their ensemble with "
            "`gumun train experiment=ensemble model.members=FOLDER data=NAME`."
        )
    folder, config, scheme = find_model(members[0])
    if scheme is not None and not is_ready_model(members[0]):
        raise GumunError(f"a pack has all the schemes of its model, so leave out :{scheme}")
    if installed_class("model", config["kind"]).quotes_treebank:
        raise GumunError(f"a {config['kind']} model holds whole phrases of its treebank, so it cannot be packed")
    # A file that somebody has put beside the model is not for sharing.
    written = Ledger(folder).roles() if (folder / LEDGER).is_file() else None
    found = {file.relative_to(folder).as_posix(): file for file in sorted(folder.rglob("*")) if file.is_file()}
    files = {name: file for name, file in found.items() if "/." not in f"/{name}" and name in (written or found)}
    for file in files.values():
        note_input(file)
    run = RunFolder(folder.resolve().parent)
    if not run.record.is_file():
        if _CARD in files and licence is not None:
            raise GumunError(f"{model} has a card already; to state a licence, pack its run")
        return {_CARD: model_card(folder.resolve().name, config, None, licence)} | files
    note_input(run.record)
    return files | {_CARD: model_card(run.read_record().get("experiment") or run.path.name, config, run, licence)}


def _write_folder(files: Files, folder: OwnFolder) -> None:
    folder.require(*files)
    with folder.replacing_results("config.json") as scratch:
        for name, source in files.items():
            (scratch / name).parent.mkdir(parents=True, exist_ok=True)
            if isinstance(source, str):
                (scratch / name).write_text(source, "utf-8")
            else:
                shutil.copyfile(source, scratch / name)
    log.info("To upload it: hf upload OWNER/NAME %s --exclude '.*'", folder.path)
