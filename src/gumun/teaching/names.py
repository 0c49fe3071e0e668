"""Sentences whose entities people labelled: the lesson of the head for entities, and labels that overrule Kiwi."""

from collections.abc import Iterable, Iterator, Sequence

from gumun.korean.hangul import is_syllable
from gumun.korean.lexicon import Entry
from gumun.teaching.headwords import agrees
from gumun.teaching.kiwi import KiwiTeacher, relabel
from gumun.teaching.readings.corrections import join_names
from gumun.teaching.readings.inflections import Inflections, closest
from gumun.teaching.text import is_clean
from gumun.treebank.entities import Entity, label_entities
from gumun.treebank.formats.klue_ner import LabelledText
from gumun.treebank.sentence import Sentence

_PERSON, _NAMES = "PS", ("PS", "LC", "OG")
# Two syllables in a row spell some name by chance.
_SHORTEST_KNOWN = 3


def analyse_with_entities(texts: Iterable[LabelledText], kiwi: KiwiTeacher) -> Iterator[Sentence]:
    """An entity that runs over a sentence's end shows that Kiwi was wrong there, and such a text is left out."""
    for _, text, entities, _ in texts:
        if not is_clean(text):
            continue
        sentences = list(kiwi.analyse([text]))
        spans = [(sentence.words[0].start or 0, sentence.words[-1].end or 0) for sentence in sentences]
        within = [[one for one in entities if start <= one.start and one.end <= end] for start, end in spans]
        if sum(map(len, within)) == len(entities):
            for sentence, (start, end), own in zip(sentences, spans, within, strict=True):
                moved = [Entity(one.text, one.label, one.start - start, one.end - start) for one in own]
                label_entities(sentence.words, text[start:end], moved)
                yield sentence


def known_names(texts: Iterable[LabelledText]) -> set[str]:
    names = (one.text for text in texts for one in text.entities if one.label in _NAMES)
    return {name for name in names if len(name) >= _SHORTEST_KNOWN and all(map(is_syllable, name))}


def with_whole_names(
    sentences: Iterable[Sentence], inflections: Inflections, lexicon: Sequence[Entry]
) -> Iterator[Sentence]:
    """A name that starts a word is that word's first morpheme: 가인 is no 가+이+ㄴ."""
    common = {entry.form for entry in lexicon if entry.tag == "NNG"}
    for sentence in sentences:
        for label, first, start, last, end in sentence.extents:
            word = sentence.words[first]
            name, morphemes = word.form[:end], word.morphemes
            if label not in _NAMES or start or first != last or not all(map(is_syllable, name)):
                continue
            if not agrees(morphemes, Entry(name, "NNG")):
                found = inflections.readings(word.form, Entry(name, "NNP"))
                relabel(word, closest(found, morphemes, is_last=False).morphemes if found else [])
            elif label == _PERSON or name not in common:
                whole, *rest = join_names(morphemes, name.__eq__)
                relabel(word, [whole._replace(tag="NNP") if whole.form == name else whole, *rest])
        yield sentence
