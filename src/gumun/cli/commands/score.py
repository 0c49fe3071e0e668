import json
import logging
from typing import Annotated

import typer

from gumun.cli.options import Output
from gumun.errors import InputError, Place
from gumun.files.formats import choose_format
from gumun.files.paths import source_name
from gumun.files.writing import open_output


def score(
    gold: Annotated[str, typer.Argument(help="The gold file: CoNLL-U, bracketed trees, or KLUE-NER's.")],
    system: Annotated[str, typer.Argument(help="The system's file.")] = "-",
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
    output: Output = None,
    collins: Annotated[
        bool, typer.Option("--collins", help="Count brackets as evalb's COLLINS.prm does: without punctuation.")
    ] = False,
) -> None:
    """Score a parse by the official CoNLL 2018 metrics, phrase trees by their brackets, and entities (F1, in %)."""
    from gumun.scoring import entities, rounded
    from gumun.treebank.formats.any_trees import read_trees

    chosen = choose_format(output, ["text", "json"], "text", "json" if as_json else None)
    sides = []
    for path in (gold, system):
        sides.append(list(read_trees(path)))
        if not sides[-1]:
            raise InputError(Place(source_name(path)), "holds no sentence")
    if collins or any(side[0].tree for side in sides):
        from gumun.scoring.tree_files import score_trees

        exact = score_trees(*sides, collins=collins)
    elif entities.has_only_entities(sides[0]):
        exact = entities.score(*sides)
    else:
        from gumun.scoring.official import score_all
        from gumun.scoring.schemes import scheme_difference

        exact = score_all(*sides) | (entities.score(*sides) if entities.has_entities(sides[1]) else {})
        if difference := scheme_difference(*sides):  # a warning only: the scores stay official
            logging.getLogger(__name__).warning("%s is of another scheme: %s.", source_name(system), difference)
    scores = rounded(exact)
    width = max(10, *map(len, scores))
    table = "\n".join(f"{name:<{width}}{value:7.{0 if type(value) is int else 2}f}" for name, value in scores.items())
    with open_output(output) as stream:
        print(json.dumps(scores) if chosen == "json" else table, file=stream)
