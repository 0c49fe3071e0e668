"""How well a grammar covers a treebank."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from statistics import median_low
from typing import Any

from gumun.classical.chart.parser import ChartParser, TooLargeError
from gumun.classical.chart.readings import Reader
from gumun.treebank.sentence import Sentence

LENGTH_STEP = 10


def measure_coverage(parser: ChartParser, gold: Sequence[Sentence], predicted: Sequence[Sentence]) -> dict[str, Any]:
    """Coverage in percent of the sentences, and UAS in percent of the words. docs/chart.md defines each figure."""
    counts: Counter[str] = Counter()
    by_length: defaultdict[int, list[int]] = defaultdict(list)
    for sentence, top in zip(gold, predicted, strict=True):
        try:
            forest = parser.parse(sentence)
        except TooLargeError:
            counts["refused"] += 1
            continue
        by_length[(len(forest.terminals) - 1) // LENGTH_STEP].append(forest.count())
        if forest.roots:
            best, phrases_right = _closest_reading(Reader(forest))
            counts["parsed"] += 1
            counts["gold_in_forest"] += _right_heads(sentence, best) == len(sentence.words)
            counts["gold_phrase_arcs_in_forest"] += phrases_right
            counts["words"] += len(sentence.words)
            counts["UAS_when_parsed"] += _right_heads(sentence, top)
            counts["oracle_UAS_when_parsed"] += _right_heads(sentence, best)
    totals = dict.fromkeys(["parsed", "refused", "gold_in_forest", "gold_phrase_arcs_in_forest"], len(gold))
    totals |= dict.fromkeys(["UAS_when_parsed", "oracle_UAS_when_parsed"], counts["words"])
    readings = {
        f"{step * LENGTH_STEP + 1}-{(step + 1) * LENGTH_STEP}": {
            "sentences": len(found),
            "median": median_low(found),
            "most": max(found),
        }
        for step, found in sorted(by_length.items())
    }
    shares = {name: round(100 * counts[name] / max(total, 1), 2) for name, total in totals.items()}
    return shares | {"readings_by_morphemes": readings}


def _right_heads(gold: Sentence, predicted: Sentence) -> int:
    return sum(a.head == b.head for a, b in zip(gold.words, predicted.words, strict=True))


def _closest_reading(reader: Reader) -> tuple[Sentence, bool]:
    """The reading with the most gold heads, and whether some reading links the phrases as the gold tree does."""
    words, phrases = reader.forest.sentence.words, reader.phrases
    phrase_of = {words[word].id: index for index, members in enumerate(phrases.members) for word in members}
    governors = [{phrase_of.get(words[word].head or 0) for word in members} for members in phrases.members]

    def same_head(a: int, b: int) -> float:
        return words[phrases.heads[a]].head == words[phrases.heads[b]].id

    def same_phrase(a: int, b: int) -> float:
        return governors[a] - {a} == {b}

    linked = next(reader.by_scores(same_phrase)).score == len(phrases.members) - 1
    return next(reader.by_scores(same_head)).sentence, linked
