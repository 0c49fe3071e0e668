"""What a worker does with a batch: it parses, and writes each sentence but for its number."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from gumun.bulk import Format
from gumun.bulk.batches import Batch
from gumun.errors import InputError
from gumun.files.paths import as_typed
from gumun.inputs.passages import Passage, Record
from gumun.pipeline import Pipeline
from gumun.text.letters import visible_runs
from gumun.treebank.brackets import format_brackets
from gumun.treebank.conllu import format_conllu, parse_block
from gumun.treebank.document import format_record, with_tree_comment
from gumun.treebank.running_text import move_offsets
from gumun.treebank.sentence import Sentence

# Only the writer knows how many sentences came before.
_NUMBER = "<number>"
_LETTER = re.compile(r"\w")
_SURROGATE = re.compile("[\ud800-\udfff]")


class Written(NamedTuple):
    """A sentence's text, around its number; with no `after` if it has an id of its own."""

    before: str
    after: str | None
    row: int | None


@dataclass
class Parsed:
    file: int
    share: float | None
    # A page is drawn from the sentences themselves.
    sentences: list[Any] = field(default_factory=list)
    error: InputError | None = None
    # From another process: the logger's name, the level, the message's template and the message.
    notices: list[tuple[str, int, str, str]] = field(default_factory=list)


@dataclass(frozen=True)
class Job:
    nlp: Pipeline
    layout: Format
    tokenized: bool = False
    clear: bool = True
    # Offsets start again in each file, so where files share an output each sentence names its own.
    named: bool = False

    def __call__(self, batch: Batch) -> Parsed:
        parsed = Parsed(batch.file, batch.share, error=batch.error)
        try:
            for sentence, row in self._analyse(batch):
                if self.named and sentence.get_comment("source") is None:
                    sentence.set_comment("source", _on_one_line(batch.source))
                parsed.sentences.append(self._write(sentence, row))
        except InputError as error:
            parsed.error = error
        return parsed

    def _analyse(self, batch: Batch) -> Iterator[tuple[Sentence, Record | None]]:
        with_offsets = self.layout == Format.jsonl
        for passage, document in zip(batch.texts, self.nlp.pipe([p.text for p in batch.texts]), strict=True):
            for sentence in document.sentences:
                sentence.set_comment("sent_id", None)
                if with_offsets and not _is_zero(passage):
                    move_offsets(sentence, passage.origin)
                yield sentence, passage.record
        lines = [line for line in batch.lines if _LETTER.search(line.text) or visible_runs(line.text)]
        offset = 0
        sentences = self.nlp.parse_lines([line.text for line in lines], tokenized=self.tokenized)
        for line, sentence in zip(lines, sentences, strict=True):
            assert isinstance(line.origin, int)
            if with_offsets and line.origin != offset:
                move_offsets(sentence, line.origin - offset)
            offset += len(line.text) + 1
            yield sentence, line.record
        given = (parse_block(block, batch.source, check_trees=False) for block in batch.conllu)
        if batch.conllu:
            yield from ((sentence, None) for sentence in self.nlp.annotate(given, clear=self.clear))

    def _write(self, sentence: Sentence, row: Record | None) -> Written | Sentence:
        place: dict[str, Any] = dict(row.place) if row else {}
        place |= {key: _on_one_line(value) for key, value in place.items() if isinstance(value, str)}
        sentence.comments += [f"# {key} = {value}" for key, value in place.items()]
        if self.layout == Format.html:
            return _phrases_first(sentence)
        if self.layout == Format.brackets:
            return Written(format_brackets(sentence.tree) + "\n" if sentence.tree else "", None, None)
        unnumbered = sentence.sent_id is None
        if unnumbered:
            sentence.comments.insert(0, f"# sent_id = {_NUMBER}")
        if self.layout == Format.conllu:
            text = format_conllu(with_tree_comment(sentence))
        else:
            text = format_record(sentence, place | {"fields": row.fields} if row else None) + "\n"
            if row:  # JSON can spell half of an emoji, which UTF-8 cannot
                text = _SURROGATE.sub(lambda half: json.dumps(half.group())[1:-1], text)
        before, _, after = text.partition(_NUMBER) if unnumbered else (text, "", None)
        return Written(before, after, place.get("row") if self.layout == Format.conllu else None)


def _is_zero(passage: Passage) -> bool:
    return isinstance(passage.origin, int) and passage.origin == 0


def _on_one_line(name: str) -> str:
    """A file's name may hold line ends, and bytes that the locale could not decode."""
    return " ".join(_SURROGATE.sub("\ufffd", as_typed(name)).split())


def _phrases_first(sentence: Sentence) -> Sentence:
    """A drawing shows arcs if there are any, which would hide the phrase tree that was asked for."""
    for word in sentence.words if sentence.tree else []:
        word.head, word.deprel, word.probability = None, "_", None
    return sentence
