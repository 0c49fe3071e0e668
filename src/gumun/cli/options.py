"""What holds for the options of every command."""

from collections import Counter
from typing import Any

from typer.core import TyperCommand

from gumun.errors import GumunError


class Command(TyperCommand):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        """Refuses an option that is given twice, where typer would silently keep the last."""
        for option, count in Counter(self.make_parser(ctx).parse_args(list(args))[2]).items():
            if count > 1 and not option.multiple:
                raise GumunError(f"{' or '.join([*option.opts, *option.secondary_opts])} can be given only once")
        return super().parse_args(ctx, args)
