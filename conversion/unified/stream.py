"""Unification as the last step of a source's conversion, with a count of what the user should be told."""

import logging
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from gumun.conversion.source import Source
from gumun.conversion.unified.evidence import RELATIVE, look_ahead
from gumun.conversion.unified.morphology.tagging import Tagger
from gumun.conversion.unified.reasons import MODEL_KEY
from gumun.conversion.unified.steps import unify
from gumun.treebank.notation.blocks import Block
from gumun.treebank.sentence import Sentence

log = logging.getLogger(__name__)


def _has_relative(block: Block) -> bool:
    return any(f"\t{RELATIVE}\t" in line for _, line in block)


@dataclass
class Unifier:
    tagger: Tagger | None
    retag: bool | None = None
    explain: bool = False
    _marks_relatives: bool = False
    _counts: Counter[str] = field(default_factory=Counter)

    def __call__(self, sentence: Sentence) -> Sentence:
        result = unify(
            sentence, self.tagger, retag=self.retag, marks_relatives=self._marks_relatives, explain=self.explain
        )
        self._counts["words"] += len(result.words)
        for word in result.words:
            self._counts.update((word.get_misc(MODEL_KEY) or "").split(","))
        return result

    def after(self, source: Source) -> Source:
        """The source with this as its last step, so that a sentence which is refused here can be skipped too."""

        def convert(block: Block, name: str, /, *, explain: bool = False) -> Sentence:
            return self(source.convert(block, name, explain=explain))

        def split(lines: Iterable[str], name: str) -> Iterator[Block]:
            self._marks_relatives, blocks = look_ahead(source.split(lines, name), _has_relative)
            return blocks

        return source._replace(split=split, convert=convert, head_final=False)

    def report(self) -> None:
        counts = self._counts
        if counts["morphemes"] or counts["deprel"]:
            log.info(
                "of %d words, a model gave %d their morphemes and %d their label: see %s in MISC",
                *(counts["words"], counts["morphemes"], counts["deprel"], MODEL_KEY),
            )
