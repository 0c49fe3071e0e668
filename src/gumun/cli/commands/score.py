import json
from typing import Annotated

import typer

from gumun.errors import InputError, Place
from gumun.text.files import open_output, source_name


def score(
    gold: Annotated[str, typer.Argument(help="The gold CoNLL-U file.")],
    system: Annotated[str, typer.Argument(help="The system's CoNLL-U file.")] = "-",
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
    output: Annotated[str | None, typer.Option("-o", "--output", help="Write to this file.")] = None,
) -> None:
    """Score a parse with the official CoNLL 2018 metrics (F1 in percent)."""
    from gumun.scoring.official import score_all
    from gumun.treebank.conllu import read_conllu

    sides = []
    for path in (gold, system):
        sides.append(list(read_conllu(path)))
        if not sides[-1]:
            raise InputError(Place(source_name(path)), "holds no sentence")
    scores = {name: round(value, 2) for name, value in score_all(*sides).items()}
    table = "\n".join(f"{name:<10}{value:7.2f}" for name, value in scores.items())
    with open_output(output) as stream:
        print(json.dumps(scores) if as_json else table, file=stream)
