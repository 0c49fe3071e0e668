import gc
import logging
from contextlib import nullcontext
from enum import StrEnum
from functools import cache, partial
from pathlib import Path
from typing import Annotated

import typer

import gumun
from gumun.cli.options import Output
from gumun.errors import GumunError
from gumun.files.finding import list_files
from gumun.files.formats import choose_format
from gumun.files.paths import STANDARD_STREAM, source_name, user_path
from gumun.files.writing import is_stream, open_output

logger = logging.getLogger(__name__)
Treebank = StrEnum("Treebank", "pkt kaist gkt sejong klue ud")
# The converters of these treebanks follow Chun et al. (2018), so their output is modernized by default.
_OF_2018 = ("pkt", "kaist", "gkt")


def convert(
    treebank: Annotated[Treebank, typer.Option("--from", help="The treebank that the files are from.")],
    paths: Annotated[list[str] | None, typer.Argument(help="Files or folders; - or none is standard input.")] = None,
    output: Output = None,
    modernize: Annotated[
        bool | None,
        typer.Option(
            "--modernize/--no-modernize",
            help="Follow today's UD guidelines, or the paper's of 2018. [default: today's from pkt, kaist and gkt]",
        ),
    ] = None,
    head_final: Annotated[
        bool, typer.Option("--head-final/--ud-order", help="Whether the last or first word heads conj, flat and fixed.")
    ] = False,
    explain: Annotated[bool, typer.Option("--explain", help="Record the rules behind each arc in MISC.")] = False,
    skip_bad: Annotated[
        bool, typer.Option("--skip-bad", help="Put bad sentences in a rejects file and go on.")
    ] = False,
    rejects: Annotated[
        str | None, typer.Option(metavar="FILE", help="The rejects file. [default: OUTPUT.rejects or convert.rejects]")
    ] = None,
    published: Annotated[
        str | None, typer.Option(metavar="DIR", help="With --from pkt: take the trees from the published PKT-UD files.")
    ] = None,
    derive_trees: Annotated[
        bool, typer.Option("--derive-trees", help="Write phrase trees derived from Kaist dependencies, not CoNLL-U.")
    ] = False,
    unify: Annotated[bool, typer.Option("--unify", help="Give every treebank one annotation, the unified.")] = False,
    retag: Annotated[
        bool | None,
        typer.Option("--retag/--no-retag", help="With --unify: let a model find the morphemes. [default: for GSD]"),
    ] = None,
) -> None:
    """Convert a Korean treebank to Universal Dependencies."""
    from gumun.conversion.gkt import gkt_source
    from gumun.conversion.kaist.derived import format_derived
    from gumun.conversion.pkt.published import join_published
    from gumun.conversion.source import convert_files
    from gumun.conversion.treebanks import SOURCES, finish, open_rejects
    from gumun.treebank.conllu import format_conllu

    # The tagger loads only when a GKT sentence lacks the KOMA column.
    tagger = cache(partial(gumun.load, "gsd"))
    source = gkt_source(lambda forms: tagger().morphemes_of(forms)) if treebank == "gkt" else SOURCES[treebank]
    if published is not None and treebank != "pkt":
        raise GumunError("--published goes with --from pkt")
    if retag is not None and not unify:
        raise GumunError("--retag and --no-retag go with --unify")
    if unify and derive_trees:
        raise GumunError("--derive-trees reads Kaist's own annotation, so it does not go with --unify")
    if rejects is not None and not skip_bad:
        raise GumunError("--rejects goes with --skip-bad")
    if unify and modernize is False:
        raise GumunError("--unify follows today's guidelines, so it does not go with --no-modernize")
    if modernize is None:
        modernize = treebank in _OF_2018 and not derive_trees
    choose_format(output, written := ["brackets" if derive_trees else "conllu"], written[0])
    files = list_files(paths or [], source.suffixes)
    write = format_derived if derive_trees else format_conllu
    unifier = None
    if unify:
        from gumun.conversion.unified.stream import Unifier
        from gumun.pipeline.ready_tagger import ready_tagger

        unifier = Unifier(ready_tagger, True if retag is None and treebank == "gkt" else retag, explain)
    count = 0
    gc.set_threshold(30_000)  # by default the collector runs several times a sentence, to no purpose
    with open_output(output) as stream:
        with open_rejects(_rejects_path(rejects, output), source) if skip_bad else nullcontext() as reject:
            if published is None:
                source = source if unifier is None else unifier.after(source)
                sentences, order = convert_files(source, files, explain=explain, reject=reject), source.head_final
            else:
                sentences, order = join_published(files, published, explain=explain, reject=reject), None
                sentences = sentences if unifier is None else map(unifier, sentences)
            head_final = head_final or derive_trees
            for sentence in finish(
                sentences, order, head_final=head_final, modern=modernize and not unify, explain=explain
            ):
                stream.write(write(sentence))
                count += 1
        if not count:
            raise GumunError(f"{', '.join(map(source_name, paths or files))}: no sentence to convert")
    logger.info("converted %d sentence%s", count, "s" * (count > 1))
    if unifier is not None:
        unifier.report()


def _rejects_path(rejects: str | None, output: str | None) -> Path:
    if output is None or output == STANDARD_STREAM or is_stream(user_path(output)):
        return user_path(rejects or "convert.rejects")
    if (path := user_path(rejects or f"{output}.rejects")).resolve() == user_path(output).resolve():
        raise GumunError(f"{path} is the output too; name another file with --rejects")
    return path
