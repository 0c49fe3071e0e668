"""Prints what `--unify` overrules in each source, by rule: people's heads, labels, UPOS and features.

`python benchmarks/unification.py` reads the dev sets and the PKT sample; `--whole` reads every split.
`--read RULE` prints changes of one rule, drawn at random, for someone to judge; `--read overruled`, new heads that
are no matter of direction.
"""

import argparse
import random
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from itertools import accumulate, chain
from pathlib import Path
from typing import NamedTuple

from agreement import validation_errors

from gumun.conversion.unified.reasons import MODEL_KEY, SOURCE_KEY
from gumun.conversion.unified.steps import unify
from gumun.corpora.corpus import SPLITS
from gumun.corpora.kaist_and_gsd import RELEASES
from gumun.corpora.klue import klue
from gumun.corpora.pkt import pkt
from gumun.corpora.ud import published
from gumun.errors import plain_errors
from gumun.pipeline.ready_tagger import ready_tagger
from gumun.reports.tables import Cell, Table, export_all
from gumun.treebank.conllu import write_conllu
from gumun.treebank.sentence import Sentence, Word

_LEAST_SHARE, _CHANGES_TO_READ = 0.5, 50
# A word with one of these labels makes one unit with its head if it follows it, since either could head the other.
_JOINING = frozenset({"flat", "fixed", "conj", "compound", "appos", "aux", "cop", "case", "mark", "dep", "goeswith"})


class Change(NamedTuple):
    """What a word counts towards: a row of a table."""

    table: str
    row: str
    detail: str = ""


class Tree:
    """Words by the offset at which they end, so that joining 10 and 월 does not count as a new head."""

    def __init__(self, sentence: Sentence) -> None:
        ends = list(accumulate((len(word.form) for word in sentence.words), initial=0))
        self.words = {ends[word.id]: word for word in sentence.words}
        self.heads = {ends[word.id]: ends[word.head or 0] for word in sentence.words}

    def joins(self) -> Iterator[tuple[int, int]]:
        for end, word in self.words.items():
            follows = 0 < self.heads[end] < end and word.upos != "PUNCT"
            is_number = word.upos == "SYM" and word.deprel == "punct"  # the % of 40%
            if is_number or (follows and (word.deprel.partition(":")[0] in _JOINING or word.upos in ("ADP", "PART"))):
                yield end, self.heads[end]

    def form(self, end: int) -> str:
        return self.words[end].form if end in self.words else "ROOT"


def find_units(*trees: Tree) -> dict[int, int]:
    """Each word's unit, if it is in one: a compound, name or list, or a word with its function words."""
    units: dict[int, int] = {}
    for one, other in chain.from_iterable(tree.joins() for tree in trees):
        old, new = units.setdefault(one, one), units.setdefault(other, other)
        units = {end: new if unit == old else unit for end, unit in units.items()}
    return units


def is_direction(end: int, before: Tree, after: Tree, units: dict[int, int]) -> bool:
    """Whether both trees hang the word's unit from the same unit, and so differ only in which member is the head."""

    def governors(tree: Tree) -> set[int]:
        members = [other for other in tree.words if units.get(other, other) == unit]
        return {units.get(tree.heads[member], tree.heads[member]) for member in members} - {unit}

    unit = units.get(end, end)
    old, new = (units.get(tree.heads[end], tree.heads[end]) for tree in (before, after))
    return old == new or (unit in (old, new) and governors(before) == governors(after))


def features(word: Word) -> set[str]:
    return set(word.feats.split("|")) - {"_"}


def changes(source: Sentence, result: Sentence) -> Iterator[Change]:
    before, after = Tree(source), Tree(result)
    units = find_units(before, after)
    for end, word in after.words.items():
        *moves, label_rule = (word.get_misc("Rule") or "").split(",")
        arc = f"{word.form} > {after.form(after.heads[end])}"
        yield from (Change("all", "words"), Change("labels", word.deprel))
        for part in filter(None, (word.get_misc(MODEL_KEY) or "").split(",")):
            yield Change("all", f"model-labelled {part}")
        if said := word.get_misc(SOURCE_KEY):
            yield Change("all", "labels renamed" if label_rule.startswith("source-") else "labels given by a rule")
            yield Change("relabelled", label_rule, f"{said} to {word.deprel}: {arc}")
        if (old := before.words.get(end)) is None or old.form != word.form:
            yield Change("all", "new tokens")
            continue
        if after.heads[end] != before.heads[end]:
            rule = next((rule for rule in reversed(moves) if rule != "ud-order"), "ud-order" if moves else label_rule)
            rule = "punctuation" if word.upos == "PUNCT" else rule
            turned = is_direction(end, before, after, units)
            kind = "of marks" if word.upos == "PUNCT" else "by direction alone" if turned else "overruled"
            detail = f"from {before.form(before.heads[end])}: {arc}"
            yield from (Change("all", "new heads"), Change("all", f"new heads {kind}"), Change("heads", rule, detail))
            if kind == "overruled":
                yield Change("overruled", rule, detail)
        if old.deprel != word.deprel and not said and not label_rule.startswith("source-"):
            yield Change("supplied", label_rule, f"{word.deprel}: {arc}")
        if old.upos != word.upos:
            yield from (Change("all", "new UPOS"), Change("upos", f"{old.upos} to {word.upos}", word.form))
        for feature in features(old) - features(word):
            yield from (Change("all", "features overruled"), Change("features", feature, word.form))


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


def sources(whole: bool) -> dict[str, Iterable[Sentence]]:
    kaist, gsd = (
        chain.from_iterable([published(name, release).readers[split]() for split in (SPLITS if whole else ["dev"])])
        for name, release in RELEASES.items()
    )
    sample = chain.from_iterable(read() for read in pkt().readers.values())
    return {"Kaist": kaist, "GSD": gsd, "KLUE": klue()["dev"], "PKT sample": sample}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--whole", action="store_true", help="read train and test too")
    parser.add_argument("--markdown", action="store_true", help="print Markdown tables")
    parser.add_argument("--write", type=Path, metavar="DIR", help="keep the unified treebanks there, for `gumun stats`")
    parser.add_argument("--read", nargs="+", metavar="RULE", help=f"print {_CHANGES_TO_READ} changes of each")
    options = parser.parse_args()
    counts, summary, examples = {}, [], defaultdict(list)
    for title, sentences in sources(options.whole).items():
        pairs = [(sentence, unify(sentence, ready_tagger, explain=True)) for sentence in sentences]
        found = [(change, pair[1]) for pair in pairs for change in changes(*pair)]
        counts[title] = Counter(change[:2] for change, _ in found)
        results = [result for _, result in pairs]
        if options.read:
            for change, sentence in found:
                if change.table in ("heads", "relabelled", "supplied", "upos", "features"):
                    examples[change.row].append(f"{title}\t{change.detail}\t{sentence.text}")
                elif change.table == "overruled":
                    examples["overruled"].append(f"{title}\t{change.row} {change.detail}\t{sentence.text}")
            continue
        if options.write:
            write_conllu(results, options.write / f"{title.split()[0].lower()}.conllu")
        labels = [{word.deprel for pair in pairs for word in pair[side].words} for side in (0, 1)]
        errors = validation_errors(results, level=5)
        summary.append([title, counts[title]["all", "words"], *map(len, labels), errors.total()])
    for rule in options.read or ():
        drawn = random.Random(0).sample(examples[rule], min(len(examples[rule]), _CHANGES_TO_READ))
        print(f"# {rule}", *drawn, sep="\n")
    if not options.read:
        tables = [
            Table("Unified treebanks", ["", "Words", "Labels before", "Labels after", "Validator errors"], summary),
            table("What changed", "all", counts),
            table("Labels in use", "labels", counts),
            table("New heads, by the last rule that moved the word", "heads", counts, _LEAST_SHARE),
            table("Heads overruled, by that rule", "overruled", counts, _LEAST_SHARE / 5),
            table("People's labels that changed, by rule", "relabelled", counts, _LEAST_SHARE),
            table("Other new labels, by rule", "supplied", counts, _LEAST_SHARE),
            table("UPOS that changed", "upos", counts, _LEAST_SHARE),
            table("People's features that were overruled", "features", counts),
        ]
        print(export_all(tables, "markdown" if options.markdown else "text"))


if __name__ == "__main__":
    with plain_errors():
        main()
