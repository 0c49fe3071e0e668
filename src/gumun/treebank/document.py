"""A parsed text, and its sentences as CoNLL-U or JSON."""

from dataclasses import dataclass
from typing import Any

from gumun.treebank.conllu import format_conllu
from gumun.treebank.sentence import Sentence


@dataclass
class Document:
    """`text[word.start:word.end]` is a word as it was typed."""

    text: str
    sentences: list[Sentence]

    def to_conllu(self) -> str:
        return "".join(map(format_conllu, self.sentences))

    def _repr_html_(self) -> str:
        return "\n".join(sentence._repr_html_() for sentence in self.sentences)


def as_record(sentence: Sentence) -> dict[str, Any]:
    """A line of `gumun parse --format jsonl`."""
    words = [
        {
            "id": word.id,
            "form": word.form,
            "start": word.start,
            "end": word.end,
            "lemma": word.lemma,
            "upos": word.upos,
            "xpos": word.xpos,
            "head": word.head,
            "deprel": word.deprel,
            "probability": word.probability,
            "morphemes": [morpheme._asdict() for morpheme in word.morphemes],
        }
        for word in sentence.words
    ]
    return {"sent_id": sentence.sent_id, "text": sentence.get_comment("text"), "words": words}
