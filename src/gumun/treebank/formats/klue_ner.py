"""KLUE-NER's files (Park et al. 2021): a character and its BIO tag on each line, and a blank line after a sentence."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path
from typing import NamedTuple

import numpy as np

from gumun.errors import InputError, Place
from gumun.files.paths import source_name
from gumun.text.lines import MAX_CHARACTERS, read_lines
from gumun.text.segmentation import by_punctuation, find_tokens
from gumun.treebank.entities import LABEL, OUTSIDE, Entity, label_entities
from gumun.treebank.running_text import sentences_at
from gumun.treebank.sentence import Sentence

SUFFIXES = (".tsv",)
# A line that held a byte-order mark has lost it.
CHARACTER_LINE = re.compile(rf"(.?)\t({OUTSIDE}|[BI]-{LABEL.pattern})\s*", re.DOTALL)
_COMMENT = "##"


class LabelledText(NamedTuple):
    sent_id: str | None
    text: str
    entities: list[Entity]
    place: Place


def read_klue_ner(path: str | Path) -> Iterator[LabelledText]:
    return parse_klue_ner(read_lines(path, unpack=True), source_name(path))


def parse_klue_ner(lines: Iterable[str], source: str) -> Iterator[LabelledText]:
    name, first = None, 0
    rows: list[tuple[str, str]] = []
    for number, line in enumerate(chain(lines, [""]), 1):
        if row := CHARACTER_LINE.fullmatch(line):
            first = first if rows else number
            rows += [(row[1], row[2])] if row[1] else []
            if len(rows) > MAX_CHARACTERS:
                raise InputError(Place(source, first), f"the sentence is longer than {MAX_CHARACTERS:,} characters")
        elif line.startswith(_COMMENT) and not rows:
            name = line.removeprefix(_COMMENT).partition("\t")[0].strip() if "\t" in line else None
        elif line.strip():
            cause = f"expected one character, a tab and a tag such as B-PS or {OUTSIDE}, but found {line[:40]!r}"
            raise InputError(Place(source, number), cause)
        elif rows:
            text = "".join([character for character, _ in rows])
            yield LabelledText(name, text, _entities(text, [tag for _, tag in rows]), Place(source, first))
            name, rows = None, []


def _entities(text: str, tags: Iterable[str]) -> list[Entity]:
    """Without the spaces at their edges, which KLUE's scorer does not see either."""
    spans: list[Entity] = []
    for at, tag in enumerate(tags):
        if tag[0] == "I" and spans and (spans[-1].label, spans[-1].end) == (tag[2:], at):
            spans[-1] = spans[-1]._replace(end=at + 1)
        elif tag != OUTSIDE:
            spans.append(Entity("", tag[2:], at, at + 1))
    return [
        Entity(name, label, first := text.index(name, start), first + len(name))
        for _, label, start, end in spans
        if (name := text[start:end].strip())
    ]


def as_sentences(texts: Iterable[LabelledText]) -> list[Sentence]:
    """KLUE-NER has no tokens, so gumun's rules cut the text at spaces and marks."""
    given = list(texts)
    tokens = find_tokens([one.text for one in given], by_punctuation, whole=True)
    sentences = sentences_at(tokens, np.zeros(len(tokens.firsts) - 1, np.int64))
    for sentence, owner in zip(sentences, tokens.owners().tolist(), strict=True):
        name, text, entities, sentence.place = given[owner]
        sentence.comments[:0] = [f"# sent_id = {name}"] if name else []
        for word in sentence.words:
            word.start = word.end = None
        try:
            label_entities(sentence.words, text, entities)
        except ValueError as error:
            raise InputError(sentence.place, str(error)) from None
    return sentences
