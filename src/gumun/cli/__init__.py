"""The `gumun` command. Argument handling only."""

import pkgutil
import sys
from importlib import import_module

import typer

from gumun.cli import commands
from gumun.errors import plain_errors


def build_app(only: str | None = None) -> typer.Typer:
    """A known command loads no other; each keeps its heavy imports inside its function."""
    app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)
    app.callback(help="Korean parsing: convert treebanks, train parsers and parse text.")(lambda: None)
    names = [module.name for module in pkgutil.iter_modules(commands.__path__)]
    for name in [only] if only in names else names:
        module = import_module(f"{commands.__name__}.{name}")
        app.command(name, context_settings=getattr(module, "CONTEXT_SETTINGS", None))(getattr(module, str(name)))
    return app


def main(arguments: list[str] | None = None) -> None:
    arguments = sys.argv[1:] if arguments is None else arguments
    with plain_errors():
        build_app(arguments[0] if arguments else None)(arguments, prog_name="gumun")
