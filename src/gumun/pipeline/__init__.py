"""Text in, analysed sentences out: what `gumun.load` returns."""

import copy
import logging
import re
from bisect import bisect
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import accumulate, compress, islice, repeat
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, Self, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from gumun.errors import GumunError
from gumun.korean.tagsets import is_korean_tag_set
from gumun.neural.loading import load_on_engine
from gumun.pipeline.pickling import StoredModel
from gumun.runtime.lookahead import map_ahead, usable_threads
from gumun.system import System, head_final_twin, hide_answers
from gumun.text.segmentation import MAX_SENTENCE_LETTERS, BoundaryFinder, Tokens, find_tokens, given_tokens
from gumun.treebank.document import Document
from gumun.treebank.merging import cleared, merge
from gumun.treebank.morphemes import Morpheme
from gumun.treebank.pkt_spelling import in_pkt_spelling
from gumun.treebank.running_text import finish, sentences_at
from gumun.treebank.sentence import Sentence, Word
from gumun.treebank.spans import FLAT_COMMENT, PENN_COMMENT

if TYPE_CHECKING:
    from gumun.dictionary import UserDictionary

log = logging.getLogger(__name__)
Item = TypeVar("Item")
Result = TypeVar("Result")
Dictionary: TypeAlias = "str | Path | UserDictionary | None"
# How many characters are analysed at a time.
WINDOW = 30_000
_UP_TO_LAST_SPACE = re.compile(r".*\s", re.DOTALL)


class Located(NamedTuple):
    tokens: Tokens
    shifts: NDArray[np.int64]  # [sentences], from the text of the tokens to the document


class Pipeline:
    # Where `gumun.load` found the system.
    _stored: StoredModel | None = None

    def __init__(
        self, system: System, dictionary: Dictionary = None, engine: str = "fast", device: str | None = None
    ) -> None:
        """`engine` and `device` run the ready model, where the system needs its help."""
        self.system, self._engine, self._device = system, engine, device
        self._threads = usable_threads() if system.thread_safe else 1
        if dictionary is not None and not system.tags:
            raise GumunError("a dictionary needs a neural model that analyses morphemes")
        if dictionary is not None:
            from gumun.dictionary import UserDictionary  # most starts need none

            if not isinstance(dictionary, UserDictionary):
                dictionary = UserDictionary(dictionary, system.tags)
        self._dictionary = dictionary

    @staticmethod
    def open(model: str | Path, dictionary: Dictionary, engine: str, device: str | None) -> "Pipeline":
        system = load_on_engine(model, engine, device)
        kind = Pipeline
        if system.phrase_tags and system.reads:
            kind = PhrasePipeline if is_korean_tag_set(system.phrase_tags) else WordPhrasePipeline
        pipeline = kind(system, dictionary, engine, device)
        pipeline._stored = StoredModel.find(model, engine, device)
        return pipeline

    def __reduce__(self) -> tuple[Any, ...]:
        """A pickle holds the dictionary's entries and the model's name or path, but not its weights."""
        return _unpickle, (type(self), self._stored or self.system, self._entries, self._engine, self._device)

    def portable(self) -> Self:
        """The same pipeline, but its pickle carries the model's files, for machines that lack the folder."""
        twin = copy.copy(self)
        twin._stored = self._stored and self._stored.with_files()
        return twin

    def __copy__(self) -> Self:
        twin = object.__new__(type(self))
        vars(twin).update(vars(self))
        return twin

    @property
    def _entries(self) -> "UserDictionary | None":
        return self._dictionary

    def __call__(self, text: str) -> Document:
        return self._short_documents([text])[0] if _length_of_text(text) <= WINDOW else next(self.pipe([text]))

    def pipe(self, texts: Iterable[str]) -> Iterator[Document]:
        """One document for each text, batched and lazy."""
        for document in self._in_batches(self._short_documents, _batches(texts, _length_of_text)):
            if len(document.text) > WINDOW:
                document.sentences = list(numbered(self.stream([document.text])))
            yield document

    def _short_documents(self, texts: Sequence[str]) -> list[Document]:
        """A text that is longer than the window gets no sentences here."""
        tokens = find_tokens([text if len(text) <= WINDOW else "" for text in texts], self._finder)
        owners = tokens.owners()
        analysed = iter(self._analyse(Located(tokens, -tokens.origins[owners])))
        counts = np.bincount(owners, minlength=len(texts)).tolist()
        return [Document(text, list(numbered(islice(analysed, n)))) for text, n in zip(texts, counts, strict=True)]

    def stream(self, chunks: Iterable[str]) -> Iterator[Sentence]:
        """The sentences of one running text that arrives in pieces, in memory that does not grow with it."""
        return self._in_batches(self._analyse, self._windows(chunks))

    def _windows(self, chunks: Iterable[str]) -> Iterator[Located]:
        """`pending` starts at `offset`, with `done` characters that only show the rules what came before."""
        pending, offset, done = "", 0, 0
        for chunk in chunks:
            for start in range(0, len(chunk), WINDOW):
                pending += chunk[start : start + WINDOW]
                while len(pending) > WINDOW:
                    tokens, used = self._finished_sentences(pending[:WINDOW], done)
                    yield Located(tokens, np.full(len(tokens.firsts) - 1, offset))
                    done = min(used, WINDOW // 20)
                    pending, offset = pending[used - done :], offset + used - done
        tokens = find_tokens([pending], self._finder).between(done, len(pending))
        yield Located(tokens, np.full(len(tokens.firsts) - 1, offset))

    def _finished_sentences(self, window: str, done: int) -> tuple[Tokens, int]:
        """Those that the text after the window cannot change, and how much of the window they use."""
        if spaced := _UP_TO_LAST_SPACE.match(window, WINDOW // 2):
            window = window[: spaced.end()]
        tokens = find_tokens([window], self._finder).between(done, len(window))
        starts, ends = tokens.starts[tokens.firsts[:-1]], tokens.ends[tokens.firsts[1:] - 1]
        waiting = starts[ends > len(window) - MAX_SENTENCE_LETTERS]
        used = int(waiting[0]) if len(waiting) and waiting[0] > done else len(window)
        return tokens.between(done, used), used

    def parse_lines(self, lines: Iterable[str], *, tokenized: bool = False) -> Iterator[Sentence]:
        """One sentence for each line that is not blank. Offsets count one character for each line end."""
        return self._in_batches(self._analyse, self._lines(lines, tokenized))

    def _lines(self, lines: Iterable[str], tokenized: bool) -> Iterator[Located]:
        offset = 0
        for batch in _batches(lines, _length_of_text):
            tokens = given_tokens(batch) if tokenized else find_tokens(batch, self._finder, whole=True)
            *offsets, offset = accumulate([len(line.removesuffix("\n")) + 1 for line in batch], initial=offset)
            yield Located(tokens, (np.array(offsets) - tokens.origins)[tokens.owners()])

    def annotate(self, sentences: Iterable[Sentence], *, clear: bool = True) -> Iterator[Sentence]:
        """Analyse copies of tokenized sentences, keeping their tokens and the notes in their comments and MISC.

        What the model neither reads nor predicts of their analysis, such as DEPS, is emptied unless `clear` is off.
        """
        reads = self.system.reads

        def analyse(batch: Sequence[Sentence]) -> list[Sentence]:
            predicted = self._predict([hide_answers(sentence, reads) for sentence in batch])
            feats = _predicts_feats(self.system)
            copies = [cleared(sentence, reads) if clear else sentence.copy() for sentence in batch]
            for sentence, new in zip(copies, predicted, strict=True):
                merge(sentence, new, feats=feats)
            return list(map(_located_in_itself, copies))

        return self._in_batches(analyse, _batches(sentences, lambda sentence: len(sentence.text) + 1))

    def _in_batches(self, work: Callable[[Item], list[Result]], batches: Iterable[Item]) -> Iterator[Result]:
        for results in map_ahead(work, batches, self._threads):
            yield from results

    @property
    def threads(self) -> int:
        """How many threads can use the pipeline at once to any gain."""
        return self._threads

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
        if self._stored is None or (twin := head_final_twin(self._stored.model)) == self._stored.model:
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
        if self.system.reads and any(word.xpos == word.upos == "_" for s in sentences for word in s.words):
            raise GumunError("this model reads gold tags, so it needs tagged input: use --input conllu")
        if not self._dictionary:
            return self.system.predict(sentences)
        touched = [self._dictionary.touches(form for _, form in sentence.rows("form")) for sentence in sentences]
        plain = iter(self.system.predict([s for s, has_term in zip(sentences, touched, strict=True) if not has_term]))
        with_terms = iter(self._dictionary.predict(self.system.predict, list(compress(sentences, touched))))
        return [next(with_terms if has_term else plain) for has_term in touched]

    def _analyse(self, located: Located) -> list[Sentence]:
        sentences = self._predict(sentences_at(*located))
        finish(sentences, located.tokens.text, located.shifts.tolist())
        return sentences


class PhrasePipeline(Pipeline):
    """A parser of morphemes, behind the ready model, which finds them wherever the input does not give them."""

    def __init__(
        self, system: System, dictionary: Dictionary = None, engine: str = "fast", device: str | None = None
    ) -> None:
        super().__init__(system, None, engine, device)
        self._threads = 1  # the tagger may be on an engine that takes one at a time
        self._given_dictionary = dictionary

    @cached_property
    def _tagger(self) -> Pipeline:
        return Pipeline(self._ready_model(self.system.phrase_tags), self._given_dictionary)

    @property
    def _entries(self) -> "UserDictionary | None":
        return None if self._given_dictionary is None else self._tagger._entries

    @cached_property
    def _finder(self) -> BoundaryFinder:
        return self._tagger._finder

    def _analyse(self, located: Located) -> list[Sentence]:
        return self._add_trees([self._as_tagged(sentence) for sentence in self._tagger._analyse(located)])

    def annotate(self, sentences: Iterable[Sentence], *, clear: bool = True) -> Iterator[Sentence]:
        """A sentence that has its morphemes keeps them."""
        for given in _batches(sentences, lambda sentence: len(sentence.text) + 1):
            batch = [cleared(sentence, self.system.reads) for sentence in given] if clear else given
            ready = [_located_in_itself(sentence.copy()) for sentence in batch]
            untagged = [i for i, sentence in enumerate(batch) if any(word.xpos == "_" for word in sentence.words)]
            if untagged:
                all_tagged = self._tagger.annotate([batch[index] for index in untagged], clear=clear)
                for index, tagged in zip(untagged, all_tagged, strict=True):
                    ready[index] = self._as_tagged(tagged, batch[index])
            yield from self._add_trees(ready)

    def _as_tagged(self, sentence: Sentence, given: Sentence | None = None) -> Sentence:
        """Without the ready model's arcs and, for a PKT model, in PKT's tags and spelling: 를/jco → 을/PCA."""
        in_pkt = "NNC" in self.system.phrase_tags
        for word, before in zip(sentence.words, given.words if given else repeat(Word(0, "")), strict=False):
            word.head, word.deprel, word.probability = before.head, before.deprel, None
            word.set_misc("ArcProb", before.get_misc("ArcProb"))
            if in_pkt:
                word.morphemes = in_pkt_spelling(word.morphemes)
        return sentence

    def _add_trees(self, sentences: Sequence[Sentence]) -> list[Sentence]:
        parsed = self.system.predict(sentences)
        for sentence in parsed:
            if cause := sentence.get_comment(FLAT_COMMENT):
                log.warning("A sentence got a flat tree (%s): %s", cause, sentence.text[:40])
        return parsed


class WordPhrasePipeline(PhrasePipeline):
    """A phrase parser of another language or tag set, which the ready model can neither tokenize nor tag for."""

    @cached_property
    def _tagger(self) -> Pipeline:
        raise GumunError(
            "this model's treebank has no Korean tag set, so gumun cannot tokenize for it. Give one sentence a line, "
            "with spaces between the tokens: --input tokens (in Python, parse_lines with tokenized=True)"
        )

    def _analyse(self, located: Located) -> list[Sentence]:
        return self._parse_forms(sentences_at(*located))

    def annotate(self, sentences: Iterable[Sentence], *, clear: bool = True) -> Iterator[Sentence]:
        for batch in _batches(sentences, lambda sentence: len(sentence.text) + 1):
            for sentence in self._parse_forms([cleared(s, ("morphemes",)) if clear else s.copy() for s in batch]):
                for word in sentence.words if clear else ():
                    word.set_morphemes(None, "_", word.xpos if self._reads_tags else "_")
                yield sentence

    @property
    def _reads_tags(self) -> bool:
        return getattr(self.system, "gold_tags", False)

    def _parse_forms(self, sentences: list[Sentence]) -> list[Sentence]:
        """The terminals are the forms, whatever LEMMA holds."""
        if self._reads_tags and any(w.xpos == "_" for s in sentences for w in s.words):
            raise GumunError("this model reads gold tags, so it needs tagged input: use --input conllu")
        for sentence in sentences:
            sentence.comments += [PENN_COMMENT] * (PENN_COMMENT not in sentence.comments)
        given = [Sentence([Word(w.id, w.form, w.form, xpos=w.xpos) for w in s.words], s.comments) for s in sentences]
        for sentence, parsed in zip(sentences, self._add_trees(given), strict=True):
            sentence.tree, sentence.comments = parsed.tree, parsed.comments
        return sentences


def _located_in_itself(sentence: Sentence) -> Sentence:
    """Offsets count in the words, spaced as their SpaceAfter says."""
    text = ""
    for word in sentence.words:
        word.start, word.end = len(text), len(text) + len(word.form)
        text += word.form + " " * word.space_after
    if sentence.get_comment("text") is None:
        sentence.set_comment("text", sentence.text)
    finish([sentence], text, [0])
    return sentence


def _predicts_feats(system: System) -> bool:
    return "feats" in system.writes


def _unpickle(
    kind: type[Pipeline], model: StoredModel | System, dictionary: Dictionary, engine: str, device: str | None
) -> Pipeline:
    if isinstance(model, System):
        return kind(model, dictionary, engine, device)
    pipeline = kind(model.reopen(), dictionary, engine, device)
    pipeline._stored = model
    return pipeline


def numbered(sentences: Iterable[Sentence]) -> Iterator[Sentence]:
    """Give a sent_id to each sentence that has none."""
    for number, sentence in enumerate(sentences, 1):
        if sentence.sent_id is None:
            sentence.comments.insert(0, f"# sent_id = {number}")
        yield sentence


def _length_of_text(text: str) -> int:
    if not isinstance(text, str):
        raise TypeError(f"a text must be a str, not {type(text).__name__}")
    return max(len(text), 30)  # so that a batch of empty texts ends too


def _batches(items: Iterable[Item], size: Callable[[Item], int]) -> Iterator[list[Item]]:
    if isinstance(items, str):
        raise TypeError("this takes many texts; for one, call the pipeline itself")
    batch: list[Item] = []
    total = 0
    for item in items:
        batch.append(item)
        total += size(item)
        if total >= WINDOW:
            yield batch
            batch, total = [], 0
    if batch:
        yield batch
