from typing import Annotated

import typer

import gumun


def pack(
    model: Annotated[str, typer.Argument(help="A run folder, or a model folder.")],
    output: Annotated[
        str,
        typer.Option("-o", "--output", metavar="FILE.zip|DIR/", help="One file, or a folder to upload to the hub."),
    ],
    licence: Annotated[
        str | None,
        typer.Option(
            "--licence", "--license", metavar="ID", help="The model's own, such as cc-by-sa-4.0, for its card."
        ),
    ] = None,
) -> None:
    """Share a model: its files with a card of its data, licences, scores and command, and no treebank text."""
    gumun.pack(model, output, licence=licence)
