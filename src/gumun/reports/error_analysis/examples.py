"""The sentences behind the cells of a confusion table, as a page carries them."""

import base64
import json
import zlib
from collections.abc import Sequence

from gumun.reports.error_analysis.base import MOST_CONFUSIONS, Confusion, ErrorAnalysis, Pair

# Of each cell of a report, so that its size does not grow with the test set. `--confusion` has them all.
MOST_SENTENCES = 100


def packed_examples(errors: ErrorAnalysis, only: str | None = None) -> str:
    """JSON for examples.js, deflated and in base 64, since drawings are large and alike. Short sentences come first."""
    cells: dict[Pair, Sequence[Confusion]] = dict(list(errors.confused.items())[:MOST_CONFUSIONS])
    if only is not None:
        cells = {pair: places for pair, places in errors.confused.items() if ":".join(pair) == only}
    described = []
    figures: dict[int, str] = {}
    for pair, places in cells.items():
        words: dict[int, list[int]] = {}
        for place in sorted(places, key=lambda place: len(errors.gold[place.sentence].words)):
            words.setdefault(place.sentence, []).append(place.word)
        shown = list(words.items())[: None if only else MOST_SENTENCES]
        figures |= {at: errors.figure(at, ["narrow"]) for at, _ in shown if at not in figures}
        described.append({"pair": pair, "sentences": len(words), "shown": shown})
    text = json.dumps({"cells": described, "figures": figures}, ensure_ascii=False)
    return base64.b64encode(zlib.compress(text.encode("utf-8", "replace"))).decode()
