"""Prints how each converter agrees with the published files, what the validator holds against both, and the speed.

`python benchmarks/agreement.py` reports on the held-out data; `--dev` uses the data the rules were written from.
"""

import argparse
import gc
import io
import re
import tempfile
import time
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from udtools import Validator

from gumun.conversion.gkt import gkt_source
from gumun.conversion.kaist.converter import convert_kaist
from gumun.conversion.kaist.derived import derive_tree
from gumun.conversion.modernize import modernize
from gumun.conversion.order import to_ud_order
from gumun.conversion.source import convert_files
from gumun.corpora.klue import klue
from gumun.corpora.sources.download import fetch
from gumun.corpora.ud import KOMA_DEV, published
from gumun.errors import plain_errors
from gumun.reports.tables import Cell, Table, export_all
from gumun.scoring.official import score_all
from gumun.treebank.conllu import format_conllu, write_conllu
from gumun.treebank.sentence import Sentence, Word

METRICS = ("Tokens", "UPOS", "Lemmas", "UAS", "LAS")
GKT_DEVELOPMENT = 475


class Conversion(NamedTuple):
    """`convert` reads its input too, so that the speed is that of a whole run."""

    name: str
    convert: Callable[[], Iterable[Sentence]]
    published: list[Sentence] | None
    part: slice = slice(None)


def from_derived_tree(gold: Sentence) -> Sentence:
    """Convert the sentence's derived tree, which tells nothing of its UPOS and labels."""
    words = [Word(word.id, word.form, word.lemma, xpos=word.xpos) for word in gold.words]
    return convert_kaist(Sentence(words, list(gold.comments), tree=derive_tree(gold)))


def conversions(dev: bool) -> Iterator[Conversion]:
    split = "dev" if dev else "test"
    half = slice(GKT_DEVELOPMENT) if dev else slice(GKT_DEVELOPMENT, None)
    koma = fetch(*KOMA_DEV)
    yield Conversion("GKT to GSD 2.2", lambda: convert_files(gkt_source(), [koma]), published("gsd")["dev"], half)

    def kaist(name: str) -> Iterable[Sentence]:
        return islice(published(name).readers["train" if dev else "test"](), 3000)

    in_ud_order = list(kaist("kaist"))
    yield Conversion(
        "KAIST from derived trees",
        lambda: map(to_ud_order, map(from_derived_tree, kaist("kaist_head_final"))),
        in_ud_order,
    )
    yield Conversion("Kaist head-final to UD order", lambda: map(to_ud_order, kaist("kaist_head_final")), in_ud_order)
    for name, title, old, new in (("kaist", "Kaist", "2.2", "2.16"), ("gsd", "GSD", "2.10", "2.17")):
        read, today = published(name, old).readers[split], published(name, new)[split]
        yield Conversion(f"{title} {old} to {new}, modernized", lambda read=read: map(modernize, read()), today)
        yield Conversion(f"{title} {old} to {new}, untouched", read, today)
    yield Conversion("KLUE-DP dev", klue().readers["dev"], None)


def validation_errors(sentences: list[Sentence], level: int = 3) -> Counter[str]:
    """The official validator's errors by level and test, without its warnings."""
    log = io.StringIO()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "checked.conllu")
        write_conllu(sentences, path)
        Validator(lang="ko", level=level, output=log).validate_files([str(path)])
    return Counter(map(" ".join, re.findall(r"\[(L\d) (?!WARNING)[A-Z]+ ([\w-]+)\]", log.getvalue())))


def by_level(errors: Counter[str]) -> list[Cell]:
    third = sum(count for test, count in errors.items() if test.startswith("L3"))
    return [errors.total() - third, third]


def share_equal(ours: list[Sentence], theirs: list[Sentence], value: Callable[[Sentence], object]) -> float:
    return 100 * sum(value(a) == value(b) for a, b in zip(ours, theirs, strict=True)) / len(ours)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--dev", action="store_true", help="score on the development data")
    parser.add_argument("--markdown", action="store_true", help="print Markdown tables")
    options = parser.parse_args()
    agreement: list[list[Cell]] = []
    validity: list[list[Cell]] = []
    for name, convert, theirs, part in conversions(options.dev):
        gc.freeze()  # or the collector's walks over the published sentences would be timed too
        started = time.process_time()
        ours = list(convert())
        for sentence in ours:
            format_conllu(sentence)
        speed = round(sum(len(sentence.words) for sentence in ours) / (time.process_time() - started), -3)
        ours, theirs = ours[part], theirs and theirs[part]
        if theirs:
            scores = score_all(theirs, ours)
            same_text = share_equal(ours, theirs, lambda sentence: sentence.get_comment("text"))
            agreement.append([name, *[scores[metric] for metric in METRICS], same_text])
        errors = validation_errors(ours)
        beside = by_level(validation_errors(theirs)) if theirs else [None, None]
        commonest = ", ".join(f"{test[3:]} {count}" for test, count in errors.most_common(2))
        validity.append([name, *by_level(errors), *beside, commonest, int(speed)])
    headings = ["Level 2", "Level 3", "Published, 2", "Published, 3", "Our commonest", "Words a CPU second"]
    tables = [
        Table("Agreement with the published files, %", ["Conversion", *METRICS, "Text"], agreement),
        Table("Errors of the official validator", ["Conversion", *headings], validity),
    ]
    print(export_all(tables, "markdown" if options.markdown else "text"), end="")


if __name__ == "__main__":
    with plain_errors():
        main()
