"""The work on one shard of text. Each process keeps its own teachers."""

import random
from collections.abc import Mapping, Sequence
from functools import cache, partial
from pathlib import Path

from gumun.conversion.unified import SCHEME
from gumun.conversion.unified.morphology.roots import join_roots
from gumun.korean.analysis import analysis_of
from gumun.korean.features import auxiliary_lemma
from gumun.korean.lexicon import Entry
from gumun.korean.unified_upos import find_upos
from gumun.neural.loading import load_on_engine
from gumun.system import System
from gumun.teaching.kiwi import KiwiTeacher
from gumun.teaching.made import is_doubtful, made_sentences, mend_tree
from gumun.teaching.made.typos import misspell
from gumun.teaching.names import analyse_with_entities
from gumun.teaching.readings.collocations import collocation_sentences, shared_forms
from gumun.teaching.readings.corrections import count_analyses, count_words
from gumun.teaching.readings.homographs import homograph_sentences
from gumun.teaching.readings.inflections import Inflections
from gumun.teaching.selection import TREES
from gumun.teaching.sources import ENTITIES, read_shards
from gumun.teaching.treebanks import read_habits
from gumun.text.mark_tags import shape_of
from gumun.treebank.conllu import read_conllu, write_conllu
from gumun.treebank.entities import is_labelled
from gumun.treebank.formats.klue_ner import LabelledText
from gumun.treebank.sentence import Sentence, Word

# The share of sentences that get typos, and in those the share of the words that can be misspelled.
_MISTYPED_SENTENCES, _MISTYPED_WORDS = 0.1, 0.6
_SENTENCES_AT_ONCE = 400
_habits = cache(read_habits)


@cache
def _kiwi(treebanks: Path) -> KiwiTeacher:
    return KiwiTeacher(_habits(treebanks)[0])


def analyse_shard(lines: Sequence[str], treebanks: Path, output: Path) -> None:
    write_conllu(_kiwi(treebanks).analyse(lines), output)


def tag_shard(lines: Sequence[str], treebanks: Path, output: Path) -> None:
    write_conllu(_kiwi(treebanks).tag_lines(lines), output)


def analyse_entity_shard(texts: Sequence[LabelledText], treebanks: Path, output: Path) -> None:
    write_conllu(analyse_with_entities(texts, _kiwi(treebanks)), output)


def write_homographs(shards: Sequence[Path], treebanks: Path, words: int, output: Path) -> None:
    text = partial(read_shards, shards, "Finding homographs")
    write_conllu(homograph_sentences(text, _kiwi(treebanks).spell, words), output)


def write_collocations(shards: Sequence[Path], lexicon: Sequence[Entry], words: int, output: Path) -> None:
    counts = count_words(read_shards(shards, "Counting words"))
    shared = shared_forms(Inflections(lexicon, count_analyses(counts)), counts)
    write_conllu(collocation_sentences(read_shards(shards, "Finding collocations"), shared, words), output)


@cache
def _parser(folder: Path) -> System:
    """On a CPU the fast engine takes about half of torch's time."""
    import torch

    return load_on_engine(folder, "torch" if torch.cuda.is_available() else "fast")


def parse_shard(shard: Path, numbers: Sequence[int], teacher: Path, outputs: Mapping[str, Path]) -> None:
    """The teacher's UPOS and trees for some of a shard's sentences, in a file for each scheme."""
    sentences = list(read_conllu(shard))
    shown = [Sentence([Word(w.id, _as_in_treebanks(w.form)) for w in sentences[at].words]) for at in numbers]
    parsed: dict[str, list[Sentence]] = {scheme: [] for scheme in outputs}
    for start in range(0, len(shown), _SENTENCES_AT_ONCE):
        for scheme, trees in _parser(teacher).predict_each(outputs, shown[start : start + _SENTENCES_AT_ONCE]).items():
            parsed[scheme] += trees
    for scheme, trees in parsed.items():
        write_conllu(trees, outputs[scheme])


def _as_in_treebanks(form: str) -> str:
    """The treebanks have few marks outside ASCII, so the teacher reads “ as a straight quote."""
    shape = shape_of(form)
    return shape.stand_ins.split()[0] if shape and shape.stand_ins and not form.isascii() and form != "·" else form


def write_lesson(
    shard: Path, numbers: Sequence[int] | None, treebanks: Path, trees: Mapping[str, Path], outputs: Mapping[str, Path]
) -> None:
    """Kiwi's morphemes in each scheme's spelling, with the teacher's trees if there are any, and a few typos.

    Without `numbers`, all the sentences are taught.
    """
    spellings, draw = _habits(treebanks)[1], random.Random(str(outputs[SCHEME].name))
    sentences = list(read_conllu(shard))
    parsed = {scheme: read_conllu(path) for scheme, path in trees.items()}
    written: dict[str, list[Sentence]] = {scheme: [] for scheme in outputs}
    for given in sentences if numbers is None else map(sentences.__getitem__, numbers):
        has_entities = is_labelled(given.words)  # their spans are those of the forms as they stand
        careless = draw.random() < _MISTYPED_SENTENCES and not has_entities
        forms = [misspell(w, draw) if careless and draw.random() < _MISTYPED_WORDS else w.form for w in given.words]
        unified = [word.morphemes for word in given.words]
        for scheme, results in written.items():
            words = [Word(w.id, form, misc=w.misc) for w, form in zip(given.words, forms, strict=True)]
            if has_entities and scheme != SCHEME:  # this lesson is repeated, and morphemes would only cost time
                results.append(Sentence(words))
                continue
            spelled = map(join_roots, unified) if scheme == SCHEME else spellings[scheme].translate(unified)
            tree = next(parsed[scheme]).words if parsed else [None] * len(words)
            for word, morphemes, by_kiwi, by_parser in zip(words, spelled, given.words, tree, strict=True):
                word.morphemes = morphemes
                word.upos = _upos(scheme, by_kiwi, by_parser)
                if by_parser is not None:
                    word.head, word.deprel = by_parser.head, by_parser.deprel
            results.append(Sentence(words, given.comments))
            if parsed and scheme == SCHEME:
                _mend_or_drop_tree(results[-1])
    for scheme, results in written.items():
        write_conllu(results, outputs[scheme])


def _mend_or_drop_tree(sentence: Sentence) -> None:
    """The teacher knows no talk, and must not contradict the sentences that are made to teach it."""
    mend_tree(sentence)
    for word in sentence.words if is_doubtful(sentence) else ():
        word.head, word.deprel = None, "_"


def write_made(trees: Sequence[Path], lexicon: Sequence[Entry], words: int, output: Path) -> None:
    hosts = [sentence for sentence in read_shards(trees, "Reading trees") if sentence.has_heads]
    write_conllu(made_sentences(hosts, words, 0, lexicon), output)


def _upos(scheme: str, by_kiwi: Word, by_parser: Word | None) -> str:
    if by_parser is None:
        return by_kiwi.upos if scheme == SCHEME else "_"
    if by_kiwi.upos in ("PUNCT", "INTJ"):
        return by_kiwi.upos
    if scheme != SCHEME:
        return by_parser.upos
    if by_parser.deprel in ("aux", "cop") and auxiliary_lemma(by_kiwi.morphemes):
        return "AUX"
    return find_upos(analysis_of(by_kiwi))


def schemes_of(lesson: str, number: int) -> tuple[str, tuple[str, ...]]:
    """The folder and the schemes of a shard's part of a lesson. For morphemes alone, Kaist and GSD take turns."""
    if lesson in (TREES, ENTITIES):
        return lesson, (SCHEME, "kaist", "gsd")
    other = ("kaist", "gsd")[number % 2]
    return f"{lesson}_{other}", (SCHEME, other)
