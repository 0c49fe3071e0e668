"""A sentence as the rows of a table: one for each word, morpheme or named entity, or one in all."""

from collections.abc import Collection, Iterable, Iterator
from typing import Any

from gumun.treebank.brackets import format_brackets
from gumun.treebank.entities import Entity, format_parts, parts_in
from gumun.treebank.morphemes import Morpheme
from gumun.treebank.phrase import Phrase, Token
from gumun.treebank.sentence import Sentence
from gumun.treebank.word import shifted, with_polarity

Row = tuple[Any, ...]
# By what a row stands for, the name and type of each cell. A cell with no value is None.
_COLUMNS: dict[str, dict[str, type]] = {
    "word": {
        "word_id": int, "form": str, "lemma": str, "upos": str, "xpos": str, "feats": str, "head": int,
        "head_form": str, "deprel": str, "probability": float, "start": int, "end": int, "entity": str,
    },
    "morpheme": {
        "word_id": int, "word": str, "morpheme_id": int, "form": str, "tag": str, "start": int, "end": int,
        "entity": str,
    },
    "sentence": {"text": str, "tokens": str, "morphemes": str, "start": int, "end": int, "entities": str},
    "entity": {"word_id": int, "entity": str, "label": str, "start": int, "end": int},
}  # fmt: skip
_PHRASE_COLUMNS = {"word": "phrases", "morpheme": "phrases", "sentence": "phrase_tree", "entity": "phrases"}
_WORD_FIELDS = ("form", "lemma", "upos", "xpos", "feats", "head", "deprel", "probability", "start", "end", "misc")
_PREFIX = "gumun_"


def columns_of(unit: str, phrases: bool = False) -> dict[str, type]:
    """With `phrases`, the last one is for the phrase tree."""
    return _COLUMNS[unit] | ({_PHRASE_COLUMNS[unit]: str} if phrases else {})


def rows_of(sentence: Sentence, unit: str, phrases: bool = False) -> list[Row]:
    makers = {"word": _word_rows, "morpheme": _morpheme_rows, "sentence": _sentence_rows, "entity": _entity_rows}
    rows = makers[unit](sentence)
    if not phrases:
        return rows
    if sentence.tree is None:
        return [(*row, None) for row in rows]
    if unit == "sentence":
        return [(*rows[0], format_brackets(sentence.tree))]
    above = list(_phrases_above(sentence.tree))
    return [(*row, above[row[0] - 1]) for row in rows]


def names_beside(own: Iterable[str], users: Collection[str]) -> list[str]:
    """A column of the user's keeps its name, so ours gives way: `form` becomes `gumun_form`."""
    names = []
    for name in own:
        while name in users:
            name = _PREFIX + name
        names.append(name)
    return names


def _word_rows(sentence: Sentence) -> list[Row]:
    words = list(sentence.rows(*_WORD_FIELDS))
    forms, named = {word[0]: word[1] for word in words}, bool(sentence.extents)
    return [
        (
            number, form, None if lemma == "_" != form else lemma, None if upos == "_" else upos,
            None if xpos == "_" else xpos, None if (features := with_polarity(feats, misc)) == "_" else features,
            head, forms.get(head), None if deprel == "_" else deprel, probability, start, end,
            (named and format_parts(parts_in(misc, len(form)), len(form))) or None,
        )
        for number, form, lemma, upos, xpos, feats, head, deprel, probability, start, end, misc in words
    ]  # fmt: skip


def _morpheme_rows(sentence: Sentence) -> list[Row]:
    entities = sentence.entities
    begun: set[Entity] = set()

    def entity_tag(start: int | None, end: int | None) -> str | None:
        """That of the first entity which the morpheme has a character of."""
        if not (found := next((one for one in entities if one.start < (end or 0) and (start or 0) < one.end), None)):
            return None
        tag = f"{'I' if found in begun else 'B'}-{found.label}"
        begun.add(found)
        return tag

    return [
        (number, word, at, form, tag or None, start, end, entity_tag(start, end) if entities else None)
        for number, word, morphemes in _analysed_words(sentence)
        for at, (form, tag, start, end) in enumerate(morphemes, 1)
    ]


def _sentence_rows(sentence: Sentence) -> list[Row]:
    _, forms, starts, ends = zip(*sentence.rows("form", "start", "end"), strict=True)
    tagged = [f"{form}/{tag}" for *_, morphemes in _analysed_words(sentence) for form, tag, _, _ in morphemes if tag]
    text = sentence.get_comment("text") or sentence.text
    names = "; ".join([f"{entity.text}/{entity.label}" for entity in sentence.entities])
    return [(text, " ".join(forms), " ".join(tagged) or None, starts[0], ends[-1], names or None)]


def _entity_rows(sentence: Sentence) -> list[Row]:
    return [(extent.first + 1, *entity) for extent, entity in zip(sentence.extents, sentence.entities, strict=True)]


def _analysed_words(sentence: Sentence) -> Iterator[tuple[int, str, list[Morpheme]]]:
    """A word that the model does not analyse is one morpheme with no tag."""
    rows = sentence.rows("form", "start", "end", "located_morphemes", "morpheme_offset")
    for at, (number, form, start, end, located, shift) in enumerate(rows):
        morphemes = sentence.words[at].morphemes if located is None else shifted(located, shift)
        yield number, form, morphemes or [Morpheme(form, "", start, end)]


def _phrases_above(tree: Phrase) -> Iterator[str]:
    """For each word, the labels from the root down to it: `S VP NP-OBJ`."""
    stack: list[tuple[str, Any]] = [("", tree)]
    while stack:
        above, node = stack.pop()
        if isinstance(node, Token):
            yield above[1:]
        elif isinstance(node, Phrase):
            above += " " + "-".join([node.category, *node.functions])
            stack += [(above, child) for child in reversed(node.children)]
