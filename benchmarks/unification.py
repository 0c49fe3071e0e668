"""Prints what `--unify` changes in Kaist, GSD and KLUE: the labels in use, each rule's share, and what is invalid.

`python benchmarks/unification.py` reads the dev sets; `--whole` reads every split.
"""

import argparse
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import accumulate, chain
from pathlib import Path

from agreement import validation_errors

from gumun.conversion.unified.reasons import MODEL_KEY
from gumun.conversion.unified.steps import unify
from gumun.corpora.kaist_and_gsd import RELEASES
from gumun.corpora.klue import klue
from gumun.corpora.ud import published
from gumun.errors import plain_errors
from gumun.pipeline.ready_tagger import ready_tagger
from gumun.reports.tables import Cell, Table, export_all
from gumun.treebank.conllu import write_conllu
from gumun.treebank.sentence import Sentence, Word

Span = tuple[int, int]
_LEAST_SHARE = 0.5


def by_span(sentence: Sentence) -> dict[Span, tuple[Word, int]]:
    """Each word with the place where its head ends, so that joining 10 and 월 does not count as a new head."""
    ends = list(accumulate((len(word.form) for word in sentence.words), initial=0))
    return {(ends[word.id - 1], ends[word.id]): (word, ends[word.head or 0]) for word in sentence.words}


def changes(source: Sentence, result: Sentence) -> Iterator[tuple[str, str]]:
    """For each word, what it counts towards: a table and a row."""
    before = by_span(source)
    for span, (word, head) in by_span(result).items():
        *moves, label_rule = (word.get_misc("Rule") or "").split(",")
        yield from (("all", "words"), ("labels", word.deprel))
        yield from (("all", f"model-labelled {part}") for part in (word.get_misc(MODEL_KEY) or "").split(",") if part)
        if span not in before:
            yield "all", "new tokens"
            continue
        old, old_head = before[span]
        if head != old_head:
            mover = next((rule for rule in reversed(moves) if rule != "ud-order"), label_rule)
            yield from (("all", "new heads"), ("heads", mover))
        if word.deprel != old.deprel:
            yield from (("all", "new labels"), ("relabelled", label_rule))


def table(title: str, name: str, counts: dict[str, Counter[tuple[str, str]]], least: float = 0) -> Table:
    rows: list[list[Cell]] = []
    rest = dict.fromkeys(counts, 0.0)
    for key, _ in sum(counts.values(), Counter()).most_common():
        shares = {source: 100 * own[key] / own["all", "words"] for source, own in counts.items()}
        if key[0] == name and key[1] != "words" and max(shares.values()) >= least:
            rows.append([key[1], *shares.values()])
        elif key[0] == name and key[1] != "words":
            rest = {source: rest[source] + shares[source] for source in rest}
    return Table(title, ["% of words", *counts], rows + ([["all others", *rest.values()]] if least else []))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--whole", action="store_true", help="read train and test too")
    parser.add_argument("--markdown", action="store_true", help="print Markdown tables")
    parser.add_argument("--write", type=Path, metavar="DIR", help="keep the unified treebanks there, for `gumun stats`")
    options = parser.parse_args()
    splits = ("train", "dev", "test") if options.whole else ("dev",)
    sources: dict[str, Iterable[Sentence]] = {
        title: chain.from_iterable([published(name, RELEASES[name]).readers[split]() for split in splits])
        for title, name in (("Kaist", "kaist"), ("GSD", "gsd"))
    }
    counts, summary = {}, []
    for title, sentences in (sources | {"KLUE": klue()["dev"]}).items():
        pairs = [(sentence, unify(sentence, ready_tagger, explain=True)) for sentence in sentences]
        counts[title] = Counter(change for pair in pairs for change in changes(*pair))
        labels = [{word.deprel for pair in pairs for word in pair[side].words} for side in (0, 1)]
        results = [result for _, result in pairs]
        if options.write:
            write_conllu(results, options.write / f"{title.lower()}.conllu")
        errors = validation_errors(results, level=5)
        summary.append([title, counts[title]["all", "words"], *map(len, labels), errors.total()])
    tables = [
        Table("Unified treebanks", ["", "Words", "Labels before", "Labels after", "Validator errors"], summary),
        table("What changed", "all", counts),
        table("Labels in use", "labels", counts),
        table("New heads, by the last rule that moved the word", "heads", counts, _LEAST_SHARE),
        table("New labels, by rule", "relabelled", counts, _LEAST_SHARE),
    ]
    print(export_all(tables, "markdown" if options.markdown else "text"))


if __name__ == "__main__":
    with plain_errors():
        main()
