"""What `gumun chart` does between a line of input and its listed readings."""

import logging
import os
import re
import sys
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any, TextIO

from gumun.classical.chart import display
from gumun.classical.chart.forest import Forest
from gumun.classical.chart.parser import ChartParser, check_length
from gumun.classical.chart.readings import Reader, Reading
from gumun.classical.chart.terminals import read_tagged
from gumun.errors import GumunError, InputError, Place
from gumun.files.paths import STANDARD_STREAM, source_name
from gumun.korean.sejong_upos import sejong_upos
from gumun.text.lines import read_lines
from gumun.treebank.morphemes import Morpheme
from gumun.treebank.sentence import Sentence

logger = logging.getLogger(__name__)
# A longer line has too many morphemes for the parser, so it is refused before it is tagged.
MAX_CHARACTERS = 10_000
# An argument like this is taken for a file even if none exists, so that a misspelt name is not parsed.
_FILE_NAME = re.compile(r"\S+\.(txt|md|csv|tsv|conllu|gz)", re.IGNORECASE)


@dataclass
class Listing:
    parser: ChartParser
    # Gives what `gumun.load` does, and is called only when text must be tagged or readings ranked.
    load_model: Callable[[], Any]
    tagged: bool
    ranked: bool
    most: int | None

    def forests(self, text: str, trace: TextIO | None = None) -> Iterator[Forest]:
        """The forest of each sentence in the text or, if that names a file or is `-`, in the lines there."""
        # Unlike os.path.exists, Path.exists raises an error on a sentence that is too long for a file name.
        is_file = text == STANDARD_STREAM or os.path.exists(text) or _FILE_NAME.fullmatch(text)  # noqa: PTH110
        for forest in self._parse_file(text) if is_file else self._parse(text):
            if trace:
                trace.writelines(f"{line}\n" for line in display.trace(forest))
            yield forest

    def _parse_file(self, path: str) -> Iterator[Forest]:
        for number, line in enumerate(read_lines(path), 1):
            try:
                yield from self._parse(line) if line.strip() else ()
            except InputError:
                raise
            except GumunError as error:
                raise InputError(Place(source_name(path), number), str(error)) from None

    def _parse(self, text: str) -> list[Forest]:
        if not text.strip():
            raise GumunError("the sentence is empty")
        if any("\ud800" <= character <= "\udfff" for character in text[:MAX_CHARACTERS]):
            raise GumunError("the sentence is not valid UTF-8; give it on standard input, which may be CP949")
        check_length(len(text.split()), "words")
        if len(text) > MAX_CHARACTERS:
            check_length(len(text), "characters")
        sentences = [read_tagged(text)] if self.tagged else self.load_model()(text).sentences
        if not sentences:
            raise GumunError("the sentence has no visible character")
        return [self.parser.parse(sentence) for sentence in sentences]

    def _is_scored(self, forest: Forest) -> bool:
        return self.ranked and forest.count() > 1

    def _readings(self, forest: Forest) -> Iterator[tuple[int, Reading]]:
        ranker = self.load_model().arc_scores if self._is_scored(forest) else None
        readings = enumerate(Reader(forest, self.parser.grammar.arguments).ranked(ranker), 1)
        if self.most is None or forest.count() <= self.most:
            yield from readings
        else:
            yield from islice(readings, min(self.most, sys.maxsize))
            logger.info(
                "These are the best %d of %s readings; --best or --all lists more.", self.most, f"{forest.count():,}"
            )

    def text(self, forest: Forest) -> Iterator[str]:
        yield display.summary(forest)
        for number, reading in self._readings(forest):
            yield from display.describe(reading, number, scored=self._is_scored(forest))
        yield ""

    def sentences(self, forests: Iterable[Forest]) -> Iterator[Sentence]:
        """Each reading as a sentence whose comments give its rank, score and gaps."""
        for sentence_number, forest in enumerate(forests, 1):
            for number, reading in self._readings(forest):
                sentence = reading.sentence
                sentence.comments = [f"# sent_id = {sentence_number}-{number}", f"# text = {sentence.text}"]
                sentence.set_comment("readings", str(forest.count()))
                if not forest.roots:
                    sentence.set_comment("pieces", " ".join(f"{first}-{last}" for first, last in reading.pieces))
                if self._is_scored(forest):
                    sentence.set_comment("log_probability", f"{reading.score:.2f}")
                sentence.set_comment("gaps", "; ".join(display.describe_gaps(reading)) or None)
                for index, word in enumerate(sentence.words):
                    if word.upos == "_":
                        word.upos = sejong_upos(_sejong_morphemes(forest, index))
                yield sentence


def _sejong_morphemes(forest: Forest, word: int) -> list[Morpheme]:
    """The word's morphemes, with the parser's tags for opening and closing marks turned back into Sejong's SS."""
    return [Morpheme(t.form, "SS" if t.tag.startswith("SS") else t.tag) for t in forest.terminals if t.word == word]
