"""A worker's job: parse a batch and format its sentences. The writer numbers them afterwards."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from gumun.bulk import DRAWN, TABLES, Format, Unit
from gumun.bulk.batches import Batch
from gumun.errors import InputError
from gumun.files.paths import as_typed
from gumun.inputs.passages import Passage, Record, Spans
from gumun.pipeline import Pipeline
from gumun.text.letters import visible_runs
from gumun.treebank.brackets import format_brackets
from gumun.treebank.conllu import format_conllu, parse_block
from gumun.treebank.document import format_record, with_tree_comment
from gumun.treebank.notation.fields import SURROGATE, fields_comment, noted_record
from gumun.treebank.notation.spacing import spaced
from gumun.treebank.running_text import move_offsets
from gumun.treebank.sentence import Sentence

_NO_RECORD = Record({}, {})
_LETTER = re.compile(r"\w")


class Part(NamedTuple):
    """The result for one passage, line or CoNLL-U sentence of the input."""

    # Each sentence as formatted text; for a table as its rows; for a page or a figure as the `Sentence` itself.
    sentences: Sequence[Any]
    # The input's place and fields, as far as the writer needs them. In a table the place may start with the file.
    record: Record = _NO_RECORD
    # The ID that a CoNLL-U sentence came with. The writer numbers the other sentences.
    sent_id: str | None = None
    # The whitespace before, between and after the sentences, which CoNLL-U made from text records.
    gaps: Sequence[str] = ()


@dataclass
class Parsed:
    file: int
    source: str
    share: float | None
    parts: list[Part] = field(default_factory=list)
    error: InputError | None = None
    # What another process logged: the logger's name, the level, the message's template and the message.
    notices: list[tuple[str, int, str, str]] = field(default_factory=list)


def parts_of(results: Iterable[Parsed]) -> Iterator[tuple[Parsed, Part]]:
    """Each part with its batch. A batch's error is raised after the parts that came before it."""
    for parsed in results:
        for part in parsed.parts:
            yield parsed, part
        if parsed.error:
            raise parsed.error


@dataclass(frozen=True)
class Job:
    nlp: Pipeline
    layout: Format
    tokenized: bool = False
    clear: bool = True
    # Whether each sentence names its file. Offsets restart in each file, so an output of several files needs it.
    named: bool = False
    unit: Unit = Unit.word
    # The rows of a figure.
    rows: tuple[str, ...] = ()

    @property
    def phrases(self) -> bool:
        return bool(self.nlp.system.phrase_tags)

    def __call__(self, batch: Batch) -> Parsed:
        parsed = Parsed(batch.file, batch.source, batch.share, error=batch.error)
        source = _on_one_line(batch.source) if self.named else None
        try:
            for passage, sentences, shift in self._analyse(batch):
                parsed.parts.append(self._of_text(passage, sentences, shift, source))
            given = (parse_block(block, batch.source, check_trees=False) for block in batch.conllu)
            for sentence in self.nlp.annotate(given, clear=self.clear) if batch.conllu else ():
                parsed.parts.append(self._of_given(sentence, source))
        except InputError as error:
            parsed.error = error
        return parsed

    def _analyse(self, batch: Batch) -> Iterator[tuple[Passage, list[Sentence], int]]:
        """Each passage, its sentences, and the offset at which the passage starts in their numbering."""
        for passage, document in zip(batch.texts, self.nlp.pipe([p.text for p in batch.texts]), strict=True):
            for sentence in document.sentences:
                sentence.set_comment("sent_id", None)
            yield passage, document.sentences, 0
        shift, sentences = 0, self.nlp.parse_lines([line.text for line in batch.lines], tokenized=self.tokenized)
        for line in batch.lines:
            has_words = _LETTER.search(line.text) or visible_runs(line.text)
            with_end = line if line.record else Passage(f"{line.text}\n", line.origin)
            yield with_end, [next(sentences)] if has_words else [], shift
            shift += len(line.text.removesuffix("\n")) + 1

    def _of_text(self, passage: Passage, sentences: list[Sentence], shift: int, source: str | None) -> Part:
        record = passage.record or _NO_RECORD
        comments = [] if source is None else [f"# source = {source}"]
        for key, value in record.place.items():
            shown = value if isinstance(value, int) else unicodedata.normalize("NFC", _on_one_line(value))
            comments.append(f"# {key} = {shown}")
        if record.fields and self.layout == Format.conllu:
            comments.append(fields_comment(record.fields))
        for sentence in sentences if comments else ():
            sentence.comments += comments
        if self.layout == Format.conllu:
            written, gaps = spaced(passage.text, sentences, map(_conllu, sentences), shift)
            return Part(written, Record(record.place, {}), None, gaps)
        if self.layout not in (*DRAWN, Format.brackets):
            origin = passage.origin
            moves: list[int | Spans] = [origin - shift] if isinstance(origin, int) else [-shift, origin]
            for move in filter(None, moves):
                for sentence in sentences:
                    move_offsets(sentence, move)
        return self._write(sentences, record, source)

    def _of_given(self, sentence: Sentence, source: str | None) -> Part:
        if (own := sentence.get_comment("source")) is None and source is not None:
            sentence.set_comment("source", source)
        if self.layout == Format.conllu:
            return Part([_conllu(sentence)], sent_id=sentence.sent_id)
        return self._write([sentence], Record(*noted_record(sentence)), own or source, sentence.sent_id)

    def _write(self, sentences: list[Sentence], record: Record, source: str | None, sent_id: str | None = None) -> Part:
        if self.layout in TABLES:
            from gumun.treebank.formats.table_rows import rows_of  # imported here to keep the start quick

            record = record if source is None else Record({"source": source, **record.place}, record.fields)
            return Part([rows_of(sentence, self.unit, self.phrases) for sentence in sentences], record, sent_id)
        if self.layout in DRAWN:
            return Part(list(map(_phrases_first, sentences)))
        if self.layout == Format.brackets:
            return Part([format_brackets(sentence.tree) + "\n" if sentence.tree else "" for sentence in sentences])
        extra = {**record.place, "fields": record.fields} if record.place or record.fields else None
        return Part([format_record(sentence, extra) + "\n" for sentence in sentences], sent_id=sent_id)


def _conllu(sentence: Sentence) -> str:
    return format_conllu(with_tree_comment(sentence))


def _on_one_line(name: str) -> str:
    """A file's name may hold line ends, and bytes that the locale could not decode."""
    return " ".join(SURROGATE.sub("\ufffd", as_typed(name)).split())


def _phrases_first(sentence: Sentence) -> Sentence:
    """A drawing shows arcs if there are any, which would hide the phrase tree that was asked for."""
    for word in sentence.words if sentence.tree else []:
        word.head, word.deprel, word.probability = None, "_", None
    return sentence
