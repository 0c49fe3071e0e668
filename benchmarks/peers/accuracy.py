"""Three measures of an analyser that need no shared tag set: content morphemes, homographs and sentences.

`measure(open_gumun(folder, scheme), ...)` scores any model, and so does
`python -m benchmarks.peers.accuracy MODEL --text DIR --homographs FILE --half choose`.
"""

import argparse
import json
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from benchmarks.peers import held_out
from benchmarks.peers.processes import run
from benchmarks.peers.systems.gumun import analyse_with
from benchmarks.peers.workplace import Workplace
from gumun.corpora.klue import klue
from gumun.errors import GumunError, plain_errors
from gumun.korean import tagsets
from gumun.neural.loading import load_on_engine
from gumun.pipeline import Pipeline
from gumun.text.lines import read_lines

# For each text, `sentences` (their texts) and `morphemes` (pairs of form and tag).
Analyse = Callable[[list[str]], list[dict[str, Any]]]
_CONTENT = {"NNG": "noun", "NNP": "noun", "XR": "noun", "VV": "VV", "VA": "VA", "MAG": "MAG"}
# Kaist tags whose Sejong tag cannot be read from the common inventory, which joins it with another.
_SEJONG_OF_KAIST = {"xsa": "XSA"}


def open_gumun(model: str | Path, scheme: str | None = None) -> Analyse:
    system = load_on_engine(model, "fast")
    if scheme is not None and scheme not in getattr(system, "schemes", ()):
        raise GumunError(f"{model} has no scheme {scheme!r}")
    return partial(analyse_with, Pipeline(system if scheme is None else system.for_scheme(scheme)))


def open_peer(place: Workplace, system: str) -> Analyse:
    def analyse(texts: list[str]) -> list[dict[str, Any]]:
        path = place.folder / "accuracy.json"
        path.write_text(json.dumps(texts), "utf-8")
        command = place.worker(system, "analyse", path)
        return list(json.loads(run(command, place.log(system, "accuracy"), cores=None, threads=1).output))

    return analyse


def sejong_tag(tag: str) -> str:
    """pvg → VV, and Kiwi's VV-I → VV."""
    if tag.islower() and (sejong := tagsets.sejong_tag(tag)):
        return _SEJONG_OF_KAIST.get(tag, sejong)
    return tag.partition("-")[0]


def content_morphemes(analyse: Analyse) -> float:
    """F1 over each sentence's multiset of nouns, verbs, adjectives and adverbs, on KLUE-DP dev."""

    def content(morphemes: Iterable[Sequence[Any]]) -> Counter[tuple[str, str]]:
        return Counter((m[0], _CONTENT[tag]) for m in morphemes if (tag := sejong_tag(m[1])) in _CONTENT)

    gold, shared, total = klue()["dev"], 0, 0
    for sentence, analysis in zip(gold, analyse([sentence.text for sentence in gold]), strict=True):
        wanted, found = content(m for word in sentence.words for m in word.morphemes), content(analysis["morphemes"])
        shared, total = shared + (wanted & found).total(), total + wanted.total() + found.total()
    return 200 * shared / total


def homographs(analyse: Analyse, path: Path) -> dict[str, float]:
    """The share of sentences whose analysis has the first morpheme of the answer, with its class.

    An answer of one morpheme may be a bare pair. `homographs_nested` counts all those as wrong.
    """

    def classed(form: str, tag: str) -> tuple[str, str]:
        return form, "NN" if tag == "XR" else sejong_tag(tag)[:2]

    cases = [json.loads(line) for line in read_lines(path) if line.strip()]
    right = nested = 0
    for case, analysis in zip(cases, analyse([case["text"] for case in cases]), strict=True):
        answer = case["morphemes"]
        is_bare = isinstance(answer[0], str)
        found = classed(*(answer if is_bare else answer[0])) in {classed(*pair) for pair in analysis["morphemes"]}
        right, nested = right + found, nested + (found and not is_bare)
    return {"homographs": 100 * right / len(cases), "homographs_nested": 100 * nested / len(cases)}


def sentences(analyse: Analyse, passages: Sequence[held_out.Passage]) -> dict[str, float]:
    """The share of sentences found from their first letter to their last: in `all`, and in each genre."""
    right: dict[str, list[bool]] = defaultdict(list)
    for passage, analysis in zip(passages, analyse([passage.text for passage in passages]), strict=True):
        found = {"".join(sentence.split()) for sentence in analysis["sentences"]}
        for genre in ("all", passage.genre):
            right[genre] += ["".join(sentence.split()) in found for sentence in passage.sentences]
    return {genre: 100 * sum(answers) / len(answers) for genre, answers in right.items()}


def measure(analyse: Analyse, text: Path | None, cases: Path | None, half: str = "report") -> dict[str, Any]:
    """A measure whose data is not given is left out."""
    scores: dict[str, Any] = {"content_morphemes": content_morphemes(analyse)}
    if cases:
        scores |= homographs(analyse, cases)
    if text:
        scores["sentences"] = sentences(analyse, held_out.passages(text, half))
    return scores


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m benchmarks.peers.accuracy", description=__doc__)
    parser.add_argument("model", help="a model folder, or a scheme of the ready model")
    parser.add_argument("--scheme", help="of a folder that has several")
    parser.add_argument("--text", type=Path)
    parser.add_argument("--homographs", type=Path)
    parser.add_argument("--half", choices=held_out.HALVES, default=held_out.HALVES[0])
    given = parser.parse_args()
    with plain_errors():
        print(json.dumps(measure(open_gumun(given.model, given.scheme), given.text, given.homographs, given.half)))
