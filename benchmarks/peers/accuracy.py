"""Measures of an analyser that need no shared tag set: those of words.py, and sentences.

`python -m benchmarks.peers.accuracy MODEL --text DIR --homographs FILE --lexicon DIR --half choose` scores any model,
and Kiwi if MODEL is `kiwi` and kiwipiepy is installed.
"""

import argparse
import json
from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

from benchmarks.peers import held_out, words
from benchmarks.peers.processes import run
from benchmarks.peers.systems.gumun import analyse_with
from benchmarks.peers.words import Analyse
from benchmarks.peers.workplace import Workplace
from gumun.corpora.klue import klue
from gumun.errors import GumunError, plain_errors
from gumun.neural.loading import load_on_engine
from gumun.pipeline import Pipeline


def open_gumun(model: str | Path, scheme: str | None = None) -> Analyse:
    return partial(analyse_with, Pipeline(load_on_engine(f"{model}:{scheme}" if scheme else model, "fast")))


def open_kiwi() -> Analyse:
    """In this environment, where `open_peer` runs it in that of the peers."""
    try:
        from benchmarks.peers.systems.kiwi import Analyser
    except ModuleNotFoundError as error:
        raise GumunError(f"Kiwi needs the package {error.name}, which the extra `ready` installs") from None
    return Analyser(Path(), 1).analyse


def open_peer(place: Workplace, system: str) -> Analyse:
    def analyse(texts: list[str]) -> list[dict[str, Any]]:
        path = place.folder / "accuracy.json"
        path.write_text(json.dumps(texts), "utf-8")
        command = place.worker(system, "analyse", path)
        return list(json.loads(run(command, place.log(system, "accuracy"), cores=None, threads=1).output))

    return analyse


def sentences(analyse: Analyse, passages: Sequence[held_out.Passage]) -> dict[str, float]:
    """The share of sentences found from their first letter to their last: in `all`, and in each genre."""
    right: dict[str, list[bool]] = defaultdict(list)
    for passage, analysis in zip(passages, analyse([passage.text for passage in passages]), strict=True):
        found = {"".join(sentence.split()) for sentence in analysis["sentences"]}
        for genre in ("all", passage.genre):
            right[genre] += ["".join(sentence.split()) in found for sentence in passage.sentences]
    return {genre: 100 * sum(answers) / len(answers) for genre, answers in right.items()}


def measure(
    analyse: Analyse, text: Path | None, cases: Path | None, half: str = "report", lexicon: Path | None = None
) -> dict[str, Any]:
    """A measure whose data is not given is left out."""
    gold = klue()["dev"]
    scores: dict[str, Any] = {"content_morphemes": words.content_morphemes(analyse, gold)}
    scores["spaces"] = words.spaces(analyse, [sentence.text for sentence in gold])
    if cases:
        scores |= words.homographs(analyse, cases, half)
    if lexicon:
        scores["headword_stems"] = words.headword_stems(analyse, words.rival_verbs(lexicon))
    if text:
        scores["sentences"] = sentences(analyse, held_out.passages(text, half))
    return scores


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m benchmarks.peers.accuracy", description=__doc__)
    parser.add_argument("model", help="a model folder, a scheme of the ready model, or kiwi")
    parser.add_argument("--scheme", help="of a folder that has several")
    parser.add_argument("--text", type=Path)
    parser.add_argument("--homographs", type=Path)
    parser.add_argument("--lexicon", type=Path)
    parser.add_argument("--half", choices=held_out.HALVES, default=held_out.HALVES[0])
    given = parser.parse_args()
    with plain_errors():
        analyser = open_kiwi() if given.model == "kiwi" else open_gumun(given.model, given.scheme)
        print(json.dumps(measure(analyser, given.text, given.homographs, given.half, given.lexicon)))
