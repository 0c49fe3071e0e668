"""Where the true head stands among the candidates: Tables 4 and 7 of Kanayama et al. (2014)."""

from collections import Counter, defaultdict
from collections.abc import Iterable

from gumun.treebank.sentence import Sentence
from gumun.units.candidates import find_candidates

_POSITIONS = ("first", "second", "last")


def candidate_positions(gold: Iterable[Sentence], heuristics: str) -> dict[str, dict[str, float]]:
    """Percentages for the units with 1, 2, 3, 4 and 5+ candidates, and for `all`.

    `admitted` counts a true head anywhere among the candidates, and `covered` one at the three positions.
    """
    rows: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for sentence in gold:
        for word, heads in zip(sentence.words, find_candidates(sentence, heuristics).heads, strict=False):
            found = ["units"]
            if (head := (word.head or 0) - 1) in heads:
                found.append("admitted")
                if (rank := heads.index(head)) < 2 or head == heads[-1]:
                    found += ["covered", _POSITIONS[min(rank, 2)]]
            rows[str(len(heads)) if len(heads) < 5 else "5+"].update(found)
    rows["all"] = sum(rows.values(), Counter())
    return {
        name: {"share": round(100 * row["units"] / rows["all"]["units"], 2)}
        | {column: round(100 * row[column] / row["units"], 2) for column in (*_POSITIONS, "covered", "admitted")}
        for name, row in sorted(rows.items())
        if row["units"]
    }
