"""Which analysis a word gets: the treebank's, or a model's where the treebank has none or a tagger's."""

import re
from collections.abc import Callable, Sequence
from itertools import chain

from gumun.conversion.symbols import is_plain
from gumun.conversion.unified.morphology.agreement import (
    WIDE_CLASSES,
    cut_by_upos,
    fits_upos,
    fits_word,
    with_lemma,
    with_particle,
    with_upos,
)
from gumun.conversion.unified.morphology.morphemes import is_tagged, to_sejong, unified_tag
from gumun.conversion.unified.reasons import mark_model_labelled
from gumun.errors import InputError
from gumun.korean.hangul import HANGUL
from gumun.korean.tagsets import SEJONG_PREDICATES
from gumun.treebank.morphemes import Morpheme
from gumun.treebank.sentence import Sentence, Word

# The morphemes of each word of a sentence, with Sejong's or KAIST's tags.
Tagger = Callable[[Sentence], Sequence[Sequence[Morpheme]]]

# Where the model misreads a word in its sentence, it reads it again between these: as an adnominal, a finite verb,
# a verb before an auxiliary, and a noun.
_FRAMES = (("문을", "때"), ("정말", "."), ("그것을", "보았다"), ("그", "있다"))
_GSD_NAME = re.compile(r"(train|dev|test)-s\d+")


def is_from_gsd(sentence: Sentence) -> bool:
    """GSD is known by the names of its sentences. Its trees and UPOS are people's, but its morphemes a tagger's."""
    return bool(_GSD_NAME.fullmatch(sentence.sent_id or "")) and sentence.words[0].xpos.isupper()


def has_kaist_tags(sentence: Sentence) -> bool:
    return all(word.xpos.islower() or word.deprel == "goeswith" for word in sentence.words)


def choose_morphemes(sentence: Sentence, tagger: Tagger | None, retag: bool | None) -> None:
    """Give every word Sejong morphemes, in place. With `retag`, the model's come before the treebank's."""
    from_gsd = is_from_gsd(sentence)
    retag = from_gsd if retag is None else retag
    given = [[] if tagger and _is_stem_alone(word) else _own_analysis(word) for word in sentence.words]
    found: Sequence[Sequence[Morpheme]] = given
    if retag or not all(given):
        if not (retag or HANGUL.search(sentence.text) or all(unified_tag(word.xpos) for word in sentence.words)):
            raise InputError(sentence.place, "this sentence has neither Hangul nor KAIST, Sejong or PKT tags")
        if tagger is None:
            raise InputError(sentence.place, "this sentence needs new morphemes, and no tagger was given to find them")
        found = tagger(_plain([_meant(word) for word in sentence.words]))
    for word, own, by_model in zip(sentence.words, given, found, strict=True):
        chosen = own
        if not own and tagger:
            if unified_tag(word.xpos) == "MM":  # 전유럽의 tagged as 전 alone has a UPOS that is not that of the whole
                word.upos = "_"
            chosen = _model_analysis(word, by_model, tagger)
        elif retag:
            new = to_sejong(_meant(word), by_model)
            chosen = new if fits_upos(new, word.upos) or not fits_upos(own, word.upos) else own
        if chosen is not own:
            chosen = with_particle(chosen, word)
        # A wide class says less than the tags do, so it decides only where people gave no tags.
        has_tags = bool(own) or from_gsd or ("+" in word.xpos and _has_known_tags(word))
        is_determiner = word.upos == "PRON" and word.deprel.startswith("det") and chosen[0].tag == "MM"  # 그 후
        mended = chosen if is_determiner or (has_tags and word.upos in WIDE_CLASSES) else with_upos(chosen, word.upos)
        if own not in (chosen, mended):
            mark_model_labelled(word, "morphemes")
        word.morphemes = mended


def _plain(forms: Sequence[str]) -> Sentence:
    return Sentence([Word(number, form) for number, form in enumerate(forms, 1)])


def _meant(word: Word) -> str:
    """A misspelt word is analysed as the word that people say it is."""
    correct = word.get_misc("CorrectForm") or ""
    return correct if is_plain(correct) and is_plain(word.form) else word.form


def _has_known_tags(word: Word) -> bool:
    return all(map(unified_tag, word.xpos.split("+")))


def _is_stem_alone(word: Word) -> bool:
    """One tag for a whole word: no predicate stands without an ending, and 학교 is not all of 학교에."""
    is_cut_short = word.form.startswith(word.whole_lemma) and word.form != word.whole_lemma
    is_word = any(letter.isalnum() for letter in word.form)
    return is_word and "+" not in word.xpos and (is_cut_short or unified_tag(word.xpos) in SEJONG_PREDICATES)


def _own_analysis(word: Word) -> list[Morpheme]:
    morphemes = word.morphemes
    if len(morphemes) == 1 and word.lemma == "_":
        morphemes = [Morpheme(word.form, word.xpos)]
    is_mark = not any(letter.isalnum() for letter in word.form)
    return to_sejong(word.form, morphemes) if is_mark or is_tagged(morphemes) else []


def _model_analysis(word: Word, found: Sequence[Morpheme], tagger: Tagger) -> list[Morpheme]:
    """The model's first reading that agrees with what people said of the word."""
    form = _meant(word)
    elsewhere = (tagger(_plain([before, form, after]))[1] for before, after in _FRAMES)
    readings = []
    for reading in chain([found], elsewhere):
        readings.append(with_lemma(to_sejong(form, _with_known_tags(word, reading)), word))
        if fits_word(readings[-1], word):
            return readings[-1]
    fitting = next((reading for reading in readings if fits_upos(reading, word.upos)), None)
    return fitting or (is_plain(form) and cut_by_upos(form, word)) or readings[0]


def _with_known_tags(word: Word, found: Sequence[Morpheme]) -> Sequence[Morpheme]:
    """A treebank whose LEMMA is the stem still has every tag, so the model only has to supply the other forms."""
    tags = word.xpos.split("+")
    if not _has_known_tags(word):
        return found
    if len(tags) == 2 and word.form.startswith(word.lemma) and word.form != word.lemma and tags[1][0] in "jJ":
        return [Morpheme(word.lemma, tags[0]), Morpheme(word.form.removeprefix(word.lemma), tags[1])]
    if len(tags) == len(found) > 1 and (word.lemma == "_" or word.lemma.startswith(found[0].form)):
        return [Morpheme(morpheme.form, tag) for morpheme, tag in zip(found, tags, strict=True)]
    return found
