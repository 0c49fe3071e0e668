"""Text in, analysed sentences out: what `gumun.load` returns."""

import copy
import logging
from bisect import bisect
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import accumulate, compress, islice
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from gumun.errors import GumunError
from gumun.neural.loading import load_on_engine
from gumun.pipeline import windows
from gumun.pipeline.pickling import StoredEnsemble, StoredModel
from gumun.pipeline.windows import Located
from gumun.runtime.lookahead import map_ahead, usable_threads
from gumun.system import System, hide_answers
from gumun.system.names import head_final_twin
from gumun.text.segmentation import BoundaryFinder, find_tokens
from gumun.treebank import entities
from gumun.treebank.document import Document, numbered
from gumun.treebank.merging import cleared, merge
from gumun.treebank.morphemes import Morpheme
from gumun.treebank.running_text import finish, locate_entities, located_in_itself, sentences_at
from gumun.treebank.sentence import Sentence

if TYPE_CHECKING:
    from gumun.dictionary import UserDictionary

log = logging.getLogger(__name__)
Item = TypeVar("Item")
Result = TypeVar("Result")
Dictionary: TypeAlias = "str | Path | UserDictionary | None"
NEEDS_TAGS = "this model reads gold tags, so it needs tagged input: use --input conllu"


class Pipeline:
    # Where `gumun.load` found the system.
    stored: StoredModel | StoredEnsemble | None = None

    def __init__(
        self, system: System, dictionary: Dictionary = None, engine: str = "fast", device: str | None = None
    ) -> None:
        """`engine` and `device` run the ready model, where the system needs its help."""
        self.system, self._reads, self._engine, self._device = system, system.reads, engine, device
        self._finds_names = entities.KEY in system.writes
        # How many threads can use the pipeline at once to any gain.
        self.threads = usable_threads() if system.thread_safe else 1
        if dictionary is not None and not system.tags:
            raise GumunError("a dictionary needs a neural model that analyses morphemes")
        if dictionary is not None:
            from gumun.dictionary import UserDictionary  # most starts need none

            if not isinstance(dictionary, UserDictionary):
                dictionary = UserDictionary(dictionary, system.tags)
        self._dictionary = dictionary

    def __reduce__(self) -> tuple[Any, ...]:
        """A pickle holds the dictionary's entries and the model's name or path, but not its weights."""
        return _unpickle, (type(self), self.stored or self.system, self._entries, self._engine, self._device)

    def portable(self) -> Self:
        """The same pipeline, but its pickle carries the model's files, for machines that lack the folder."""
        twin = copy.copy(self)
        twin.stored = self.stored and self.stored.with_files()
        return twin

    def __copy__(self) -> Self:
        twin = object.__new__(type(self))
        vars(twin).update(vars(self))
        return twin

    @property
    def _entries(self) -> "UserDictionary | None":
        return self._dictionary

    def __call__(self, text: str) -> Document:
        is_short = windows.length_of(text) <= windows.WINDOW
        return self._short_documents([text])[0] if is_short else next(self.pipe([text]))

    def pipe(self, texts: Iterable[str]) -> Iterator[Document]:
        """One document for each text, batched and lazy."""
        for document in self._in_batches(self._short_documents, windows.of_texts(texts)):
            if len(document.text) > windows.WINDOW:
                document.sentences = list(numbered(self.stream([document.text])))
            yield document

    def _short_documents(self, texts: Sequence[str]) -> list[Document]:
        """A text that is longer than the window gets no sentences here."""
        tokens = find_tokens([text if len(text) <= windows.WINDOW else "" for text in texts], self._finder)
        owners = tokens.owners()
        analysed = iter(self._analyse(Located(tokens, -tokens.origins[owners])))
        counts = np.bincount(owners, minlength=len(texts)).tolist()
        return [Document(text, list(numbered(islice(analysed, n)))) for text, n in zip(texts, counts, strict=True)]

    def stream(self, chunks: Iterable[str]) -> Iterator[Sentence]:
        """The sentences of one running text that arrives in pieces, in memory that does not grow with it."""
        return self._in_batches(self._analyse, windows.of_running_text(chunks, self._finder))

    def parse_lines(self, lines: Iterable[str], *, tokenized: bool = False) -> Iterator[Sentence]:
        """One sentence for each line that is not blank. Offsets count one character for each line end."""
        return self._in_batches(self._analyse, windows.of_lines(lines, None if tokenized else self._finder))

    def annotate(self, sentences: Iterable[Sentence], *, clear: bool = True) -> Iterator[Sentence]:
        """Analyse copies of tokenized sentences, keeping their tokens and the notes in their comments and MISC.

        What the model neither reads nor predicts of their analysis, such as DEPS, is emptied unless `clear` is off.
        """

        def analyse(batch: Sequence[Sentence]) -> list[Sentence]:
            predicted = self._predict([hide_answers(sentence, self._reads) for sentence in batch])
            feats = "feats" in self.system.writes
            copies = [cleared(sentence, self._reads) if clear else sentence.copy() for sentence in batch]
            for sentence, new in zip(copies, predicted, strict=True):
                merge(sentence, new, feats=feats)
                if self._finds_names:
                    entities.copy_entities(new.words, sentence.words)
            return list(map(located_in_itself, copies))

        return self._in_batches(analyse, windows.of_sentences(sentences))

    def _in_batches(self, work: Callable[[Item], list[Result]], batches: Iterable[Item]) -> Iterator[Result]:
        for results in map_ahead(work, batches, self.threads):
            yield from results

    def sentence_starts(self, text: str) -> list[int]:
        """Where its sentences start, without analysing them."""
        tokens = find_tokens([text], self._finder)
        return list(tokens.starts[tokens.firsts[:-1]].tolist())

    def morphemes_of(self, eojeols: Sequence[str]) -> list[list[Morpheme]]:
        """The morphemes of each eojeol of one sentence, its punctuation included."""
        ends = list(accumulate(len(eojeol) + 1 for eojeol in eojeols))
        found: list[list[Morpheme]] = [[] for _ in eojeols]
        for sentence in self.parse_lines([" ".join(eojeols)]):
            for word in sentence.words:
                found[bisect(ends, word.start or 0)] += [Morpheme(m.form, m.tag) for m in word.morphemes]
        return found

    def arc_scores(self, forms: Sequence[str]) -> NDArray[np.float32]:
        """Log-probabilities of [dependent, head], with the root at 0. The ready model's are for head-final trees."""
        return self._ranker.arc_scores(forms)

    @cached_property
    def _ranker(self) -> System:
        if (
            not isinstance(self.stored, StoredModel)
            or (twin := head_final_twin(self.stored.model)) == self.stored.model
        ):
            return self.system
        return self.system.for_scheme(twin)

    @cached_property
    def _finder(self) -> BoundaryFinder:
        finder = self.system.boundary_finder()
        if finder is None:
            log.info("This model does not segment text, so the ready model finds the sentences and tokens.")
            finder = self._ready_model(self.system.tags).boundary_finder()
        assert finder is not None
        return self._dictionary.guard(finder) if self._dictionary else finder

    def _ready_model(self, tags: Collection[str]) -> System:
        return load_on_engine("gsd" if "NNG" in tags else "kaist", self._engine, self._device)

    def _predict(self, sentences: Sequence[Sentence]) -> list[Sentence]:
        if self._reads and any(word.xpos == word.upos == "_" for s in sentences for word in s.words):
            raise GumunError(NEEDS_TAGS)
        if not self._dictionary:
            return self.system.predict(sentences)
        touched = [self._dictionary.touches(form for _, form in sentence.rows("form")) for sentence in sentences]
        plain = iter(self.system.predict([s for s, has_term in zip(sentences, touched, strict=True) if not has_term]))
        given = list(compress(sentences, touched))
        with_terms = iter(self._dictionary.predict(self.system.predict, given, names=self._finds_names))
        return [next(with_terms if has_term else plain) for has_term in touched]

    def _analyse(self, located: Located) -> list[Sentence]:
        sentences = self._predict(sentences_at(*located))
        finish(sentences, located.tokens.text, shifts := located.shifts.tolist())
        if self._finds_names:
            locate_entities(sentences, located.tokens.text, shifts)
        return sentences


def _unpickle(
    kind: type[Pipeline],
    model: StoredModel | StoredEnsemble | System,
    dictionary: Dictionary,
    engine: str,
    device: str | None,
) -> Pipeline:
    if isinstance(model, System):
        return kind(model, dictionary, engine, device)
    pipeline = kind(model.reopen(), dictionary, engine, device)
    pipeline.stored = model
    return pipeline
