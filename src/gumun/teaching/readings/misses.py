"""The sentences in which the installed ready model misreads a word. The student starts from it, and reviews those."""

from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path

from gumun.conversion.unified import SCHEME
from gumun.conversion.unified.morphology.roots import join_roots
from gumun.files.records import write_json
from gumun.korean.conjugation import spell_eojeol
from gumun.korean.morphemes import Morpheme
from gumun.korean.tagsets import is_stem
from gumun.neural.loading import load_on_engine
from gumun.system import System
from gumun.teaching.readings.verb_choice import HEADWORD
from gumun.treebank.conllu import read_conllu
from gumun.treebank.sentence import Sentence, Word

MISSES, MISSED_HEADWORDS = "misses", "missed_headwords"
# A longer sentence costs more to teach than its one word is worth.
_LONGEST = 22


def write_misses(shard: Path, output: Path) -> None:
    write_json(output, find_misses(list(read_conllu(shard)), _ready_model()), indent=None)


@cache
def _ready_model() -> System:
    return load_on_engine(SCHEME, "fast")


def find_misses(taught: Sequence[Sentence], model: System) -> dict[str, list[int]]:
    """For each of the two lessons, the numbers of its sentences."""
    numbers = [number for number, sentence in enumerate(taught) if len(sentence.words) <= _LONGEST]
    shown = [Sentence([Word(word.id, word.form) for word in taught[number].words]) for number in numbers]
    lessons: dict[str, list[int]] = {MISSES: [], MISSED_HEADWORDS: []}
    for number, read in zip(numbers, model.predict(shown), strict=True):
        if missed := list(_misread(taught[number], read)):
            lessons[MISSED_HEADWORDS if any(HEADWORD in word.misc for word in missed) else MISSES].append(number)
    return lessons


def _misread(taught: Sentence, read: Sentence) -> Iterator[Word]:
    """Where only a class differs, as in 오늘/MAG and 오늘/NNG, Kiwi is no surer than the model. People are."""
    for word, guess in zip(taught.words, read.words, strict=True):
        if word.xpos[0] not in "S_" and (word.lemma, word.xpos) != (guess.whole_lemma, guess.xpos):
            right, found = join_roots(word.morphemes), guess.morphemes
            if right[0].form != found[0].form:
                is_missed = _compounds(right).isdisjoint(_compounds(found))
            else:
                is_missed = HEADWORD in word.misc and right[0].tag[:2] != found[0].tag[:2]
            if is_missed:
                yield word


def _compounds(morphemes: Sequence[Morpheme]) -> set[tuple[str, bool]]:
    """Each start of the word that another labeller may leave whole, and whether it inflects: 찾 and 찾아보."""
    pairs = [(form, tag) for form, tag, *_ in morphemes]
    ends = (size for size, (_, tag) in enumerate(pairs, 1) if size == 1 or not tag.startswith(("J", "E", "VCP")))
    return {(spell_eojeol(pairs[:size]), is_stem(pairs[size - 1][1])) for size in ends}
