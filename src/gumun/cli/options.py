"""The options that several commands share, and what holds for those of every command."""

from collections import Counter
from typing import Annotated, Any

import typer
from typer.core import TyperCommand

from gumun.errors import GumunError

Output = Annotated[str | None, typer.Option("-o", "--output", help="Write to this file.")]
Gold = Annotated[str | None, typer.Option(help="The gold CoNLL-U file; a run has its own.")]
CrossScheme = Annotated[bool, typer.Option("--cross-scheme", help="Score against gold of another scheme all the same.")]
ShowText = Annotated[
    bool, typer.Option("--show-text", help="Draw the sentences of a run on your own or licensed files too.")
]
FIGURE_ROWS = (
    "The rows of a figure, between commas: id, form, lemma, morphemes, upos, xpos, feats, probability, or a key of "
    "MISC such as Gloss. Default: form,lemma,upos"
)
FORMAT = typer.Option("--format", help="Default: what the suffix of -o says, else text.")


class Command(TyperCommand):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        """Refuses an option that is given twice, where typer would silently keep the last."""
        for option, count in Counter(self.make_parser(ctx).parse_args(list(args))[2]).items():
            if count > 1 and not option.multiple:
                raise GumunError(f"{' or '.join([*option.opts, *option.secondary_opts])} can be given only once")
        return super().parse_args(ctx, args)
