"""The pipelines of phrase parsers, which need their morphemes or tokens given."""

import logging
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import repeat
from typing import TYPE_CHECKING

from gumun.errors import GumunError
from gumun.korean.allomorphs import in_pkt_spelling
from gumun.pipeline import NEEDS_TAGS, Dictionary, Pipeline, windows
from gumun.pipeline.windows import Located
from gumun.system import System
from gumun.text.segmentation import BoundaryFinder
from gumun.treebank.merging import cleared
from gumun.treebank.running_text import locate_entities, located_in_itself, sentences_at
from gumun.treebank.sentence import Sentence, Word
from gumun.treebank.spans import FLAT_COMMENT, PENN_COMMENT

if TYPE_CHECKING:
    from gumun.dictionary import UserDictionary

log = logging.getLogger(__name__)


class PhrasePipeline(Pipeline):
    """A parser of morphemes, behind the ready model, which finds them wherever the input does not give them."""

    def __init__(
        self, system: System, dictionary: Dictionary = None, engine: str = "fast", device: str | None = None
    ) -> None:
        super().__init__(system, None, engine, device)
        self.threads = 1  # the tagger may be on an engine that takes one at a time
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
        parsed = self._add_trees([self._as_tagged(sentence) for sentence in self._tagger._analyse(located)])
        locate_entities(parsed, located.tokens.text, located.shifts.tolist())
        return parsed

    def annotate(self, sentences: Iterable[Sentence], *, clear: bool = True) -> Iterator[Sentence]:
        """A sentence that has its morphemes keeps them."""
        for given in windows.of_sentences(sentences):
            batch = [cleared(sentence, self._reads) for sentence in given] if clear else given
            ready = [located_in_itself(sentence.copy()) for sentence in batch]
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
        for batch in windows.of_sentences(sentences):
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
            raise GumunError(NEEDS_TAGS)
        for sentence in sentences:
            sentence.comments += [PENN_COMMENT] * (PENN_COMMENT not in sentence.comments)
        given = [Sentence([Word(w.id, w.form, w.form, xpos=w.xpos) for w in s.words], s.comments) for s in sentences]
        for sentence, parsed in zip(sentences, self._add_trees(given), strict=True):
            sentence.tree, sentence.comments = parsed.tree, parsed.comments
        return sentences
