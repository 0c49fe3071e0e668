"""Measures of an analyser's words that need no shared tag set."""

import json
import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from itertools import accumulate
from pathlib import Path
from typing import Any, NamedTuple

from benchmarks.peers.held_out import HALVES
from gumun.corpora.sources.dictionaries import read_tables
from gumun.errors import InputError, Place
from gumun.korean import tagsets
from gumun.teaching.headwords import is_held_out
from gumun.text.lines import read_lines
from gumun.treebank.sentence import Sentence

# For each text: `sentences` (their texts), `morphemes` (pairs of form and tag), `starts` (for each of those, an offset
# in its word) and `spaced` (the text with the spaces restored).
Analyse = Callable[[list[str]], list[dict[str, Any]]]
_VERBS = ("VV", "VA")
_CONTENT = {"NNG": "noun", "NNP": "noun", "XR": "noun", "VV": "VV", "VA": "VA", "MAG": "MAG"}
# Kaist tags whose Sejong tag cannot be read from the common inventory, which joins it with another.
_SEJONG_OF_KAIST = {"xsa": "XSA"}


class Example(NamedTuple):
    text: str
    word: range  # the offsets of the headword's eojeol
    stem: str


def sejong_tag(tag: str) -> str:
    """pvg → VV, and Kiwi's VV-I → VV."""
    if tag.islower() and (sejong := tagsets.sejong_tag(tag)):
        return _SEJONG_OF_KAIST.get(tag, sejong)
    return tag.partition("-")[0]


def content_morphemes(analyse: Analyse, gold: Sequence[Sentence]) -> float:
    """F1 over each sentence's multiset of nouns, verbs, adjectives and adverbs."""

    def content(morphemes: Iterable[Sequence[Any]]) -> Counter[tuple[str, str]]:
        return Counter((m[0], _CONTENT[tag]) for m in morphemes if (tag := sejong_tag(m[1])) in _CONTENT)

    shared = total = 0
    for sentence, analysis in zip(gold, analyse([sentence.text for sentence in gold]), strict=True):
        wanted, found = content(m for word in sentence.words for m in word.morphemes), content(analysis["morphemes"])
        shared, total = shared + (wanted & found).total(), total + wanted.total() + found.total()
    return 200 * shared / total


def homographs(analyse: Analyse, path: Path, half: str) -> dict[str, float]:
    """The share of sentences whose analysis has the first morpheme of the answer, with its class.

    An answer of one morpheme may be a bare pair. `homographs_nested` counts all those as wrong. Counted from 0, the
    even lines are the first of HALVES, and the odd ones the second.
    """

    def classed(form: str, tag: str) -> tuple[str, str]:
        return form, "NN" if tag == "XR" else sejong_tag(tag)[:2]

    cases = [json.loads(line) for line in read_lines(path) if line.strip()][HALVES.index(half) :: 2]
    if not cases:
        raise InputError(Place(str(path)), f"has no line in the half {half}")
    right = nested = 0
    for case, analysis in zip(cases, analyse([case["text"] for case in cases]), strict=True):
        answer = case["morphemes"]
        is_bare = isinstance(answer[0], str)
        found = classed(*(answer if is_bare else answer[0])) in {classed(*pair) for pair in analysis["morphemes"]}
        right, nested = right + found, nested + (found and not is_bare)
    return {"homographs": 100 * right / len(cases), "homographs_nested": 100 * nested / len(cases)}


def spaces(analyse: Analyse, texts: Sequence[str]) -> float:
    """F1 of the spaces that are restored after all were removed. None counts beside a mark, a token anyway."""

    def places(text: str) -> set[int]:
        letters, ends = "".join(text.split()), accumulate(map(len, text.split()[:-1]))
        return {end for end in ends if letters[end - 1 : end + 1].isalnum()}

    shared = total = 0
    for text, analysis in zip(texts, analyse(["".join(text.split()) for text in texts]), strict=True):
        wanted, found = places(text), places(analysis["spaced"])
        shared, total = shared + len(wanted & found), total + len(wanted) + len(found)
    return 200 * shared / total


def rival_verbs(lexicon: Path) -> list[Example]:
    """The held-out examples whose headword is a verb or adjective, in a form that another stem has too."""
    examples = []
    for row in read_tables(lexicon, ("stem", "tag", "example", "word_index", "rivals")):
        if row["tag"] in _VERBS and row["word_index"].isdecimal() and is_held_out(row["example"]):
            rivals = (rival.rpartition("/") for rival in row["rivals"].split())
            if any(tag in _VERBS and stem != row["stem"] for stem, _, tag in rivals):
                word = list(re.finditer(r"\S+", row["example"]))[int(row["word_index"]) - 1]
                examples.append(Example(row["example"], range(*word.span()), row["stem"]))
    if not examples:
        raise InputError(Place(str(lexicon)), "has no held-out example in which two verbs fit")
    return examples


def headword_stems(analyse: Analyse, examples: Sequence[Example]) -> float:
    """The share of those words whose analysis starts with the headword's stem, whole or in pieces as in 말+하."""
    right = 0
    for example, analysis in zip(examples, analyse([example.text for example in examples]), strict=True):
        located = zip(analysis["morphemes"], analysis["starts"], strict=True)
        forms = [form for (form, _), start in located if start in example.word and any(map(str.isalnum, form))]
        right += example.stem in accumulate(forms)
    return 100 * right / len(examples)
