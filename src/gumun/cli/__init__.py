"""The `gumun` command. Argument handling only."""

import io
import os
import pkgutil
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import Annotated

import typer

import gumun
from gumun.cli import commands
from gumun.cli.options import Command
from gumun.errors import plain_errors
from gumun.files.inputs import noting_inputs
from gumun.runtime.installation import naming_what_to_install


def build_app(only: str | None = None) -> typer.Typer:
    """With `only`, no other command is imported. Each command keeps its heavy imports inside its function."""
    app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)
    app.callback(help="Korean parsing: convert treebanks, train parsers and parse text.")(_options)
    names = [module.name for module in pkgutil.iter_modules(commands.__path__)]
    for name in [only] if only in names else names:
        module = import_module(f"{commands.__name__}.{name}")
        settings = getattr(module, "CONTEXT_SETTINGS", None)
        app.command(name, cls=Command, context_settings=settings)(getattr(module, str(name)))
    return app


def _show_version(asked: bool) -> None:
    if asked:
        print(f"gumun {gumun.__version__}")
        raise typer.Exit


def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version and exit.")
    ] = False,
) -> None:
    pass


def _survive_any_console() -> None:
    """What the console cannot show, such as Hangul in code page 1252, is written as its escape."""
    os.environ.setdefault("NO_COLOR", "1")  # or the colours of a library's log would be shown as escapes too
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


@contextmanager
def _unwinding_when_told_to_end(command: str | None) -> Iterator[None]:
    """Makes SIGTERM exit through the cleanup code, so that no scratch file stays. Training has its own handler."""
    if command == "train" or threading.current_thread() is not threading.main_thread():
        yield
        return
    earlier = signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, earlier)


def main(arguments: list[str] | None = None) -> None:
    arguments = sys.argv[1:] if arguments is None else arguments
    command = arguments[0] if arguments else None
    _survive_any_console()
    with plain_errors(), naming_what_to_install(), noting_inputs(), _unwinding_when_told_to_end(command):
        build_app(command)(arguments, prog_name="gumun")
