"""A parsed text, and its sentences as CoNLL-U or JSON."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from gumun.treebank.brackets import format_brackets
from gumun.treebank.conllu import format_conllu
from gumun.treebank.sentence import Sentence


@dataclass
class Document:
    """`text[word.start:word.end]` is a word as it was typed."""

    text: str
    sentences: list[Sentence]

    def to_conllu(self) -> str:
        return "".join(format_conllu(with_tree_comment(sentence)) for sentence in self.sentences)

    def _repr_html_(self) -> str:
        return "\n".join(sentence._repr_html_() for sentence in self.sentences)


def with_tree_comment(sentence: Sentence) -> Sentence:
    """CoNLL-U has no column for a phrase tree, so a copy carries it as `# phrase_tree = (S ...)`."""
    if tree := sentence.tree:
        sentence = sentence.copy()
        sentence.set_comment("phrase_tree", format_brackets(tree))
    return sentence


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
    tree = {"phrase_tree": format_brackets(sentence.tree)} if sentence.tree else {}
    return {
        "sent_id": sentence.sent_id,
        "source": sentence.get_comment("source"),
        "text": sentence.get_comment("text"),
        "words": words,
        **tree,
    }


def format_record(sentence: Sentence, extra: Mapping[str, Any] | None = None) -> str:
    """`as_record` as one line of JSON, with the `extra` keys added."""
    return json.dumps(as_record(sentence) | dict(extra or {}), ensure_ascii=False)
