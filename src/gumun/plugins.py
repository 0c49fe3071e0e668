"""The class of each kind of head, encoder and model: gumun's own, a package's entry points, and `register`.

A model folder names only kinds, so it cannot choose code that the user has not installed or registered.
"""

import inspect
import logging
import re
from importlib import resources
from pkgutil import resolve_name
from typing import Any, TypeVar

from gumun.errors import GumunError

log = logging.getLogger(__name__)
Class = TypeVar("Class", bound=type)
# For each group, how many arguments of the constructor come from gumun and not from the config.
GROUPS = {"head": 2, "encoder": 2, "model": 0}
_KIND = re.compile(r"\w[\w-]*")
_registered: dict[tuple[str, str], type] = {}


def register(part: Class) -> Class:
    """Make a Head, Encoder or System known by its `kind` in this process. It also serves as a decorator."""
    group, kind = getattr(part, "group", None), getattr(part, "kind", None)
    if not isinstance(part, type) or group not in GROUPS:
        raise GumunError(f"only a subclass of Head, Encoder or System can be registered, not {part!r}")
    if not isinstance(kind, str) or not _KIND.fullmatch(kind):
        raise GumunError(f'{part.__name__} needs a name of letters, digits, - and _, as in kind = "my_{group}"')
    if _own_target(group, kind):
        raise GumunError(f"gumun has its own {group} of the kind {kind!r}; give {part.__name__} another kind")
    _registered[group, kind] = part  # a notebook's cell may run again
    return part


def installed_class(group: str, kind: str) -> Any:
    if target := _own_target(group, kind):
        return resolve_name(target)
    if part := _registered.get((group, kind)) or _from_package(group, kind):
        return part
    raise GumunError(
        f"this gumun has no {group} of the kind {kind!r}; install the package that adds it, or pass its class to "
        "gumun.register"
    )


def _own_target(group: str, kind: str) -> str | None:
    import yaml  # the fast engine starts without it

    for file in (resources.files("gumun.configs") / group).iterdir():
        if file.name == f"{kind}.yaml":
            return yaml.safe_load(file.read_text("utf-8")).get("_target_")
    return None


def _entry_points(group: str) -> Any:
    from importlib.metadata import entry_points

    return entry_points(group=f"gumun.{group}s")


def _from_package(group: str, kind: str) -> type | None:
    points = {point.value: point for point in _entry_points(group) if point.name == kind}
    if len(points) > 1:
        raise GumunError(f"several packages add a {group} of the kind {kind!r}: {', '.join(sorted(points))}")
    for value, point in points.items():
        try:
            part: Any = point.load()
        except Exception as error:
            raise GumunError(f"the {group} {kind!r} cannot be imported from {value}: {error!r}") from error
        if not isinstance(part, type) or (getattr(part, "group", None), getattr(part, "kind", None)) != (group, kind):
            raise GumunError(f"the entry point {kind} = {value} needs a {group} class that has kind = {kind!r}")
        return part
    return None


def warn_unless_loadable(group: str, part: type) -> None:
    """It is called before training, since a model folder stores the kind of a class and not where the class is."""
    kind, name = getattr(part, "kind", None), f"{part.__module__}.{part.__qualname__}"
    if not isinstance(kind, str):
        raise GumunError(f'{name} needs a name for model folders, as in kind = "my_{group}"')
    try:
        found = installed_class(group, kind)
    except GumunError:
        found = None
    if found is None:
        log.warning(
            "This model could not be loaded again with %s: no installed %s has the kind %r. Add the class to the "
            "entry-point group gumun.%ss, or pass it to gumun.register.",
            *(name, group, kind, group),
        )
    elif found is not part:
        other = f"{found.__module__}.{found.__qualname__}"
        raise GumunError(f"{name} needs a kind of its own, or its model would load with {other} in its place")
    elif _registered.get((group, kind)) is part and kind not in _entry_points(group).names:
        log.info("This model will load only in a process that has registered %s.", name)


class _Targets:
    """Gives each kind a `_target_`, such as gumun.plugins.heads.clause, wherever its class was defined."""

    def __init__(self, group: str) -> None:
        self._group = group

    def __getattr__(self, kind: str) -> Any:
        if kind.startswith("__"):
            raise AttributeError(kind)
        return installed_class(self._group, kind)


heads, encoders, models = map(_Targets, GROUPS)


def offer_to_hydra() -> None:
    """Make each plug-in an option of its config group, so that `encoder=KIND` needs no YAML file."""
    from hydra.core.config_store import ConfigStore

    for group in GROUPS:
        for kind in sorted(_entry_points(group).names | {kind for own, kind in _registered if own == group}):
            try:
                if _own_target(group, kind):
                    raise GumunError(f"gumun has its own {group} of the kind {kind!r}")
                ConfigStore.instance().store(kind, _default_config(group, installed_class(group, kind)), group)
            except GumunError as error:  # a broken package must not stop the runs that do without it
                log.warning("A plug-in is left out: %s", error)


def _default_config(group: str, part: Any) -> dict[str, Any]:
    """The defaults of the constructor, above the config of the part of gumun whose settings it takes."""
    from omegaconf import MISSING, OmegaConf
    from omegaconf.errors import OmegaConfBaseException

    parameters = list(inspect.signature(part).parameters.values())[GROUPS[group] :]
    named = {parameter.name: parameter.default for parameter in parameters if "VAR" not in parameter.kind.name}
    passes_on = any(parameter.kind is parameter.VAR_KEYWORD for parameter in parameters)
    parent = next((base for base in part.__mro__ if _own_target(group, vars(base).get("kind", ""))), None)
    config: dict[str, Any] = {"_target_": f"{__name__}.{group}s.{part.kind}"}
    if parent is not None and (passes_on or part.__init__ is parent.__init__):
        config["defaults"] = [parent.kind, "_self_"]
        inherited = inspect.signature(parent).parameters
        named = {name: v for name, v in named.items() if name not in inherited or v != inherited[name].default}
    config |= {name: MISSING if value is inspect.Parameter.empty else value for name, value in named.items()}
    try:
        OmegaConf.create(config)
    except OmegaConfBaseException as error:
        raise GumunError(f"a default of {part.__name__} is no value for a config: {error}") from None
    return config
