"""Tables 1, 4 and 7 of Kanayama et al. (2014) for the corpora here."""

import argparse
from collections.abc import Mapping, Sequence

from gumun.conversion.units import UNIT_FORMS
from gumun.corpora.corpus import SPLITS
from gumun.corpora.sources.japanese import kyoto, ud_japanese
from gumun.corpora.transfer import japanese_units, korean_units
from gumun.errors import plain_errors
from gumun.files.formats import choose_format
from gumun.files.inputs import noting_inputs
from gumun.files.writing import open_output
from gumun.reports.tables import FORMATS, Cell, Table, export_all
from gumun.treebank.formats.bunsetsu import is_head_final
from gumun.treebank.sentence import Sentence
from gumun.units.candidates import HEURISTICS
from gumun.units.coverage import candidate_positions

Corpora = Mapping[str, Sequence[Sentence]]
_COLUMNS = ("share", "first", "second", "last", "covered", "admitted")


def statistics_table(corpora: Corpora) -> Table:
    rows: list[list[Cell]] = []
    for name, sentences in corpora.items():
        units = [unit for sentence in sentences for unit in sentence.words]
        characters = sum(len("".join(unit.form.split())) for unit in units)
        morphemes = sum(len(unit.morphemes) for unit in units)
        to_next = 100 * sum(unit.head == unit.id + 1 for unit in units) / max(len(units) - len(sentences), 1)
        size = len(sentences)
        rows.append([name, size, characters / size, len(units) / size, morphemes / len(units), to_next])
    columns = ["Corpus", "Sentences", "Characters a sentence", "Units a sentence", "Morphemes a unit", "To next (%)"]
    return Table("The corpora (Table 1)", columns, rows)


def positions_table(name: str, sentences: Sequence[Sentence], heuristics: str) -> Table:
    positions = candidate_positions(sentences, heuristics)
    rows: list[list[Cell]] = [[size, *(row[column] for column in _COLUMNS)] for size, row in positions.items()]
    title = f"Place of the true head (Tables 4 and 7): {name}, heuristics={heuristics}"
    return Table(title, ["Candidates", *map(str.capitalize, _COLUMNS)], rows)


def corpus_tables(pkt_root: str | None = None) -> list[Table]:
    korean = {
        "Kaist test": korean_units("kaist", None, "test"),
        "Kaist test, units=paper": korean_units("kaist", None, "test", "paper"),
        "KLUE-DP": [s for split in ("train", "dev", "test") for s in korean_units("klue", None, split)],
    }
    if pkt_root:
        for form in UNIT_FORMS:
            korean[f"PKT, units={form}"] = [s for split in SPLITS for s in korean_units("pkt", pkt_root, split, form)]
    # The morphemes are counted as annotated, before they are mapped to Korean ones.
    japanese = {"Kyoto train": kyoto()["train"], "UD Japanese": ud_japanese()["dev"] + ud_japanese()["test"]}
    japanese = {name: [s for s in trees if len(s.words) > 1 and is_head_final(s)] for name, trees in japanese.items()}
    return [
        statistics_table(korean | japanese),
        positions_table("Kyoto train", japanese_units("kyoto"), "none"),
        *(positions_table(name, trees, choice) for name, trees in korean.items() for choice in reversed(HEURISTICS)),
    ]


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(
        "python -m gumun.reports.papers.transfer_corpora", description="Describe the corpora."
    )
    parser.add_argument("--pkt", metavar="DIR", help="add your copy of the Penn Korean Treebank")
    parser.add_argument("-o", "--output", help="write to this file")
    options = parser.parse_args(arguments)
    with plain_errors(), noting_inputs():
        chosen = choose_format(options.output, FORMATS, "text")
        text = export_all(corpus_tables(options.pkt), chosen)
        with open_output(options.output) as stream:
            stream.write(text)


if __name__ == "__main__":
    main()
