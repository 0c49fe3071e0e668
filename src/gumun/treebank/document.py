"""A parsed text, and its sentences as CoNLL-U or JSON."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from json.encoder import encode_basestring as _quote
from typing import Any

from gumun.treebank.brackets import format_brackets
from gumun.treebank.conllu import format_conllu
from gumun.treebank.entities import Entity
from gumun.treebank.notation.fields import to_json
from gumun.treebank.notation.spacing import joined, spaced
from gumun.treebank.sentence import Sentence
from gumun.treebank.word import shifted, with_polarity

_FIELDS = (
    "form", "start", "end", "lemma", "upos", "xpos", "feats", "head", "deprel", "probability", "located_morphemes",
    "morpheme_offset", "misc",
)  # fmt: skip
_NULL = "null"


@dataclass
class Document:
    """`text[word.start:word.end]` is a word as it was typed."""

    text: str
    sentences: list[Sentence]

    @property
    def entities(self) -> list[Entity]:
        """The named entities of all its sentences, if the model finds any. `text[entity.start:entity.end]` is one."""
        return [entity for sentence in self.sentences for entity in sentence.entities]

    def to_conllu(self) -> str:
        """With `# newpar`, SpacesAfter and the other notes from which the text can be rebuilt."""
        written = (format_conllu(with_tree_comment(sentence)) for sentence in self.sentences)
        sentences, gaps = spaced(self.text, self.sentences, written)
        return "".join(joined(zip(gaps, [*sentences, ""], strict=True)))

    def _repr_html_(self) -> str:
        return "\n".join(sentence._repr_html_() for sentence in self.sentences)


def with_tree_comment(sentence: Sentence) -> Sentence:
    """CoNLL-U has no column for a phrase tree, so a copy carries it as `# phrase_tree = (S ...)`."""
    if tree := sentence.tree:
        sentence = sentence.copy()
        sentence.set_comment("phrase_tree", format_brackets(tree))
    return sentence


def format_record(sentence: Sentence, extra: Mapping[str, Any] | None = None) -> str:
    """The sentence as one line of JSON, with the `extra` keys added."""
    tree = {"phrase_tree": format_brackets(sentence.tree)} if sentence.tree else {}
    comments = {key: sentence.get_comment(key) for key in ("sent_id", "source", "text")}
    values = {key: to_json(value) for key, value in comments.items()} | {"words": _format_words(sentence)}
    values["entities"] = to_json([entity._asdict() for entity in entities]) if (entities := sentence.entities) else "[]"
    values |= {key: to_json(value) for key, value in (tree | dict(extra or {})).items()}
    return "{" + ", ".join([f"{_quote(key)}: {value}" for key, value in values.items()]) + "}"


def _format_words(sentence: Sentence) -> str:
    """As `json.dumps` would spell them, in a quarter of its time. A word has `feats` only if it has any."""
    words: list[str] = []
    for row in sentence.rows(*_FIELDS):
        number, form, start, end, lemma, upos, xpos, feats, head, deprel, probability, located, shift, misc = row
        found = sentence.words[len(words)].morphemes if located is None else shifted(located, shift)
        morphemes = ", ".join([
            f'{{"form": {_quote(base)}, "tag": {_quote(tag)}, "start": {_NULL if first is None else first}, '
            f'"end": {_NULL if last is None else last}}}'
            for base, tag, first, last in found
        ])  # fmt: skip
        feats = feats if misc == "_" else with_polarity(feats, misc)
        feats = "" if feats == "_" else f'"feats": {_quote(feats)}, '
        words.append(
            f'{{"id": {number}, "form": {_quote(form)}, "start": {_NULL if start is None else start}, '
            f'"end": {_NULL if end is None else end}, "lemma": {_quote(lemma)}, "upos": {_quote(upos)}, '
            f'"xpos": {_quote(xpos)}, {feats}"head": {_NULL if head is None else head}, "deprel": {_quote(deprel)}, '
            f'"probability": {_NULL if probability is None else probability}, "morphemes": [{morphemes}]}}'
        )
    return f"[{', '.join(words)}]"


def numbered(sentences: Iterable[Sentence]) -> Iterator[Sentence]:
    """Give a sent_id to each sentence that has none."""
    for number, sentence in enumerate(sentences, 1):
        if sentence.sent_id is None:
            sentence.comments.insert(0, f"# sent_id = {number}")
        yield sentence
