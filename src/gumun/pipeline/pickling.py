"""What a pickle holds in place of a model: enough to open the same model again in another process."""

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import lru_cache
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Lock
from weakref import finalize

from gumun.errors import GumunError, InputError, Place
from gumun.neural.loading import load_on_engine
from gumun.system import System
from gumun.system.names import Models, members_of, open_model

# Of each file's start, middle and end. Training changes every weight, so that tells two models apart.
_SAMPLED_BYTES = 1 << 14
_OPENING = Lock()


@dataclass(frozen=True)
class StoredModel:
    model: str  # a scheme of the ready model, which every installation has, or the absolute path of a folder
    fingerprint: str
    engine: str
    device: str | None
    # The folder's files by their relative paths, for a machine that lacks it.
    files: dict[str, bytes] | None = field(default=None, compare=False, repr=False)
    # What follows a folder's path to choose a scheme, such as `:news`.
    choice: str = ""

    @classmethod
    def find(cls, model: str | Path, engine: str, device: str | None) -> "StoredModel":
        with open_model(model) as (folder, _, scheme):
            if scheme == model:
                return cls(str(scheme), _fingerprint(folder), engine, device)
            return cls(str(folder.resolve()), _fingerprint(folder), engine, device, None, f":{scheme}" * bool(scheme))

    def with_files(self) -> "StoredModel":
        if self.files is not None or not Path(self.model).is_absolute():
            return self
        self._check()
        return replace(self, files={name: path.read_bytes() for name, path in _files(Path(self.model))})

    def reopen(self) -> System:
        """A process opens a model once, however many tasks bring it."""
        with _OPENING:
            return _reopen(self, self.files is not None)

    def _check(self) -> None:
        if Path(self.model).is_absolute() and not Path(self.model).is_dir():
            cause = "is not on this machine; share the folder, or send nlp.portable(), which carries its files"
            raise InputError(Place(self.model), cause)
        if self.find(self.model, self.engine, self.device).fingerprint != self.fingerprint:
            raise GumunError(f"the model {self.model} is no longer the one that this pipeline was loaded from")


@dataclass(frozen=True)
class StoredEnsemble:
    members: tuple[StoredModel, ...]

    def with_files(self) -> "StoredEnsemble":
        return StoredEnsemble(tuple(member.with_files() for member in self.members))

    def reopen(self) -> System:
        with _OPENING:
            return _reopen_ensemble(self.members, any(member.files is not None for member in self.members))


def find_stored(models: Models, engine: str, device: str | None) -> StoredModel | StoredEnsemble:
    members = tuple(StoredModel.find(model, engine, device) for model in members_of(models))
    return members[0] if len(members) == 1 else StoredEnsemble(members)


@lru_cache(maxsize=2)
def _reopen_ensemble(members: tuple[StoredModel, ...], carried: bool) -> System:
    from gumun.neural.ensemble.system import Ensemble

    named = {member.model + member.choice: member for member in members}
    return Ensemble.of(list(named), lambda name: _reopen(named[str(name)], named[str(name)].files is not None))


@lru_cache(maxsize=4)
def _reopen(stored: StoredModel, carried: bool) -> System:
    if not carried:
        stored._check()
        return load_on_engine(stored.model + stored.choice, stored.engine, stored.device)
    scratch = TemporaryDirectory(prefix="gumun-")
    for name, content in (stored.files or {}).items():
        path = Path(scratch.name, name)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
    system = load_on_engine(scratch.name + stored.choice, stored.engine, stored.device)
    finalize(system, scratch.cleanup)  # a system may read its folder again later
    return system


def _files(folder: Path) -> Iterator[tuple[str, Path]]:
    """Less notes and hidden files, which people and file managers add."""
    for path in sorted(folder.rglob("*")):
        name = path.relative_to(folder).as_posix()
        if path.is_file() and path.suffix != ".md" and "/." not in f"/{name}":
            yield name, path


def _fingerprint(folder: Path) -> str:
    digest = hashlib.sha256()
    for name, path in _files(folder):
        size = path.stat().st_size
        digest.update(f"{name} {size}".encode())
        with path.open("rb") as file:
            for start in (0, size // 2, max(size - _SAMPLED_BYTES, 0)):
                file.seek(start)
                digest.update(file.read(_SAMPLED_BYTES))
    return digest.hexdigest()[:16]
