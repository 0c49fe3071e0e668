from enum import StrEnum
from typing import Annotated

import typer

from gumun.cli.options import Output

Format = StrEnum("Format", ["text", "conllu", "html"])


def chart(
    sentence: Annotated[
        str, typer.Argument(help="The sentence, or a file with one a line; - is standard input.")
    ] = "-",
    tagged: Annotated[
        bool, typer.Option("--tagged", help="The input is morphemes: 존/NNP+이/JKS 가/VV+다/EF.")
    ] = False,
    count: Annotated[bool, typer.Option("--count", help="Print only the number of parses.")] = False,
    best: Annotated[int, typer.Option("-k", "--best", min=1, help="List this many readings.")] = 20,
    every: Annotated[bool, typer.Option("--all", help="List every reading, however many there are.")] = False,
    output_format: Annotated[
        Format | None,
        typer.Option("--format", help="html draws the trees. Default: what the suffix of -o says, else text."),
    ] = None,
    trace: Annotated[bool, typer.Option("--trace", help="Print the edge pools after each morpheme.")] = False,
    grammar: Annotated[str | None, typer.Option(metavar="FILE", help="Your own grammar.")] = None,
    lexicon: Annotated[str | None, typer.Option(metavar="FILE", help="Your own lexicon.")] = None,
    unification: Annotated[bool, typer.Option(help="Check features as well as categories.")] = True,
    packing: Annotated[bool, typer.Option(help="Pack local ambiguity.")] = True,
    ranking: Annotated[bool, typer.Option(help="Rank by the model's arc scores, or else prefer short arcs.")] = True,
    model: Annotated[
        str, typer.Option(help="Tags raw text and ranks: unified, kaist, gsd or a model folder.")
    ] = "unified",
    dictionary: Annotated[str | None, typer.Option(metavar="FILE", help="Names and terms for the tagger.")] = None,
    output: Output = None,
) -> None:
    """Show every reading of a sentence, best first, with the arguments that each leaves out."""
    import sys
    from functools import cache

    import gumun
    from gumun.classical.chart.listing import Listing
    from gumun.classical.chart.parser import ChartParser
    from gumun.files.formats import choose_format
    from gumun.files.inputs import note_input
    from gumun.files.paths import user_path
    from gumun.files.writing import open_output
    from gumun.treebank.conllu import format_conllu

    chosen = choose_format(output, ["text"] if count else Format.__members__, "text", output_format)
    if dictionary is not None:  # it is read only if a sentence needs the model
        note_input(user_path(dictionary))
    parser = ChartParser(grammar, lexicon, unification=unification, packing=packing)
    listing = Listing(
        parser, cache(lambda: gumun.load(model, dictionary=dictionary)), tagged, ranking, None if every else best
    )
    with open_output(output, parses=True) as stream:
        # A trace would spoil a number, a treebank or a page.
        trace_stream = stream if chosen == "text" and not count else sys.stderr
        forests = listing.forests(sentence, trace_stream if trace else None)
        if count:
            stream.writelines(f"{forest.count()}\n" for forest in forests)
        elif chosen == "text":
            stream.writelines(f"{line}\n" for forest in forests for line in listing.text(forest))
        elif chosen == "conllu":
            stream.writelines(map(format_conllu, listing.sentences(forests)))
        else:
            from gumun.reports.trees import write_tree_page

            write_tree_page(listing.sentences(forests), stream)
