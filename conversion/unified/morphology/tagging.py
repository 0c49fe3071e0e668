"""Which analysis a word gets: the treebank's, or a model's where the treebank has none or a tagger's."""

import re
from collections.abc import Callable, Sequence

from gumun.conversion.unified.morphology.morphemes import is_tagged, to_sejong, unified_tag
from gumun.conversion.unified.reasons import mark_model_labelled
from gumun.errors import InputError
from gumun.korean.analysis import take_apart
from gumun.korean.hangul import HANGUL
from gumun.korean.unified_upos import NOMINALS, find_upos
from gumun.treebank.morphemes import Morpheme
from gumun.treebank.sentence import Sentence, Word

# The morphemes of each word of a sentence, with Sejong's or KAIST's tags.
Tagger = Callable[[Sentence], Sequence[Sequence[Morpheme]]]

_GSD_NAME = re.compile(r"(train|dev|test)-s\d+")


def is_from_gsd(sentence: Sentence) -> bool:
    """GSD is known by the names of its sentences. Its trees and UPOS are people's, but its morphemes a tagger's."""
    return bool(_GSD_NAME.fullmatch(sentence.sent_id or "")) and sentence.words[0].xpos.isupper()


def choose_morphemes(sentence: Sentence, tagger: Tagger | None, retag: bool) -> None:
    """Give every word Sejong morphemes, in place. With `retag`, the model's come before the treebank's."""
    given = [_own_analysis(word) for word in sentence.words]
    if retag or not all(given):
        if not (retag or HANGUL.search(sentence.text) or all(unified_tag(word.xpos) for word in sentence.words)):
            raise InputError(sentence.place, "this sentence has neither Hangul nor KAIST, Sejong or PKT tags")
        if tagger is None:
            raise InputError(sentence.place, "this sentence needs new morphemes, and no tagger was given to find them")
        for index, (word, found) in enumerate(zip(sentence.words, tagger(sentence), strict=True)):
            own, new = given[index], to_sejong(word.form, found if retag else _with_known_tags(word, found))
            if not own or (retag and (fits_upos(new, word.upos) or not fits_upos(own, word.upos))):
                given[index] = new
                if new != own:
                    mark_model_labelled(word, "morphemes")
    for word, morphemes in zip(sentence.words, given, strict=True):
        word.morphemes = morphemes


def _own_analysis(word: Word) -> list[Morpheme]:
    morphemes = word.morphemes
    if len(morphemes) == 1 and word.lemma == "_":
        morphemes = [Morpheme(word.form, word.xpos)]
    is_mark = not any(letter.isalnum() for letter in word.form)
    return to_sejong(word.form, morphemes) if is_mark or is_tagged(morphemes) else []


def _with_known_tags(word: Word, found: Sequence[Morpheme]) -> Sequence[Morpheme]:
    """A treebank whose LEMMA is the stem still has every tag, so the model only has to supply the other forms."""
    tags = word.xpos.split("+")
    if not all(map(unified_tag, tags)) or word.lemma == "_":
        return found
    if len(tags) == 2 and word.form.startswith(word.lemma) and word.form != word.lemma and tags[1][0] in "jJ":
        return [Morpheme(word.lemma, tags[0]), Morpheme(word.form.removeprefix(word.lemma), tags[1])]
    if len(tags) == len(found) and word.lemma.startswith(found[0].form):
        return [Morpheme(morpheme.form, tag) for morpheme, tag in zip(found, tags, strict=True)]
    return found


def fits_upos(morphemes: Sequence[Morpheme], upos: str) -> bool:
    """Whether an analysis can be that of a word which people gave this UPOS. GSD's ADV and ADP say too little."""
    analysis = take_apart(tuple(morphemes))
    found = find_upos(analysis)
    if upos in ("VERB", "ADJ", "AUX"):
        return analysis.is_predicate or (upos == "ADJ" and (found == "DET" or analysis.lemma.endswith("적")))
    if upos in ("NOUN", "PROPN", "NUM"):
        return found in NOMINALS or analysis.ending.tag == "ETN"
    return found == upos or upos not in ("PRON", "DET")
