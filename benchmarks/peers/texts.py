"""The text that is timed: paragraphs of treebank sentences, of which none occurs twice."""

import random
from collections.abc import Iterable, Sequence
from itertools import accumulate, takewhile
from pathlib import Path
from typing import NamedTuple

from benchmarks.peers.held_out import last_lines
from gumun.corpora.klue import klue
from gumun.corpora.ud import published
from gumun.treebank.sentence import Sentence

SENTENCES_A_PARAGRAPH = 5
REVIEWS = 12_000


class Paragraph(NamedTuple):
    sentences: tuple[str, ...]
    words: int


def treebank_texts() -> tuple[list[Paragraph], list[Paragraph]]:
    """The text that no system was trained on, and the training text."""
    kaist, gsd = published("kaist", "2.2"), published("gsd", "2.10")
    seen: set[str] = set()
    trained_on = paragraphs([*kaist["train"], *gsd["train"]], seen)
    return paragraphs([*kaist["dev"], *kaist["test"], *gsd["dev"], *gsd["test"], *klue()["dev"]], seen), trained_on


def reviews(path: Path) -> list[Paragraph]:
    """Each of the file's last lines is a paragraph, whose words are counted by its spaces."""
    return [Paragraph((line,), len(line.split())) for line in dict.fromkeys(last_lines(path, REVIEWS)) if line]


def paragraphs(sentences: Iterable[Sentence], seen: set[str]) -> list[Paragraph]:
    """Runs of the sentences not yet `seen`, which grows. They are shuffled, so that any prefix is a fair sample."""
    new = []
    for sentence in sentences:
        if (letters := "".join(sentence.text.split())) not in seen:
            seen.add(letters)
            new.append(sentence)
    runs = [new[start : start + SENTENCES_A_PARAGRAPH] for start in range(0, len(new), SENTENCES_A_PARAGRAPH)]
    random.Random(0).shuffle(runs)
    return [Paragraph(tuple(one.text for one in run), sum(len(one.words) for one in run)) for run in runs]


def prefix(text: Sequence[Paragraph], words: float) -> Sequence[Paragraph]:
    """The fewest leading paragraphs that hold so many words, or all."""
    totals = accumulate(paragraph.words for paragraph in text)
    return text[: sum(1 for _ in takewhile(lambda total: total < words, totals)) + 1]


def write(text: Sequence[Paragraph], path: Path) -> int:
    """Write the text, with a blank line after each paragraph, and give its number of words."""
    path.write_text("".join(" ".join(paragraph.sentences) + "\n\n" for paragraph in text), "utf-8")
    return sum(paragraph.words for paragraph in text)


def tokens_only(conllu: str) -> str:
    """CoNLL-U with nothing that a parser should predict: only forms and spacing are left."""
    lines = []
    for line in conllu.split("\n"):
        if line[:1].isdigit():
            number, form, *_, misc = line.split("\t")
            line = "\t".join([number, form, *"_" * 7, "SpaceAfter=No" if "SpaceAfter=No" in misc else "_"])
        lines.append(line)
    return "\n".join(lines)
