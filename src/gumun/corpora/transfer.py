"""Samples of a Korean and a Japanese treebank as phrasal units, for the experiments of Kanayama et al. (2014)."""

import random
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache, lru_cache, partial
from pathlib import Path

from gumun.conversion.japanese.converter import to_korean_morphemes
from gumun.conversion.klue.converter import KLUE
from gumun.conversion.pkt.converter import PKT
from gumun.conversion.units import UNIT_FORMS, to_units
from gumun.corpora import ud
from gumun.corpora.corpus import JAPANESE, SPLITS, Corpus, Reader
from gumun.corpora.klue import klue
from gumun.corpora.pkt import pkt, pkt_files
from gumun.corpora.sources import japanese as japanese_treebanks
from gumun.corpora.sources.licensed import read_converted
from gumun.errors import GumunError, check_choice
from gumun.files.finding import list_files
from gumun.files.paths import user_path
from gumun.treebank import conllu
from gumun.treebank.formats.bunsetsu import is_head_final
from gumun.treebank.sentence import Sentence

_PUBLIC_JAPANESE = ("kyoto", "ud")
_SUFFIXES = {"kaist": conllu.SUFFIXES, "klue": KLUE.suffixes, "pkt": PKT.suffixes}
# The identity, size and times of the user's files. It is part of the cache keys, so that changed files are read again.
_State = tuple[tuple[object, ...], ...]


def transfer(
    korean: str,
    japanese: str,
    korean_size: int | None,
    japanese_size: int | None,
    seed: int,
    root: str | None = None,
    units: str = "eojeol",
) -> Corpus:
    """A size of None takes every sentence. With one seed, each sample holds all the smaller ones."""
    for name, size in (("korean_size", korean_size), ("japanese_size", japanese_size)):
        if size is not None and (type(size) is not int or size < 0):
            raise GumunError(f"data.{name} must be a number of sentences, or null for all, not {size!r}")
    check_choice("data.korean", korean, KOREAN)
    if japanese not in _PUBLIC_JAPANESE and not user_path(str(japanese)).exists():
        raise GumunError(f"data.japanese must be kyoto, ud, or the path of KNP or UD Japanese files, not {japanese!r}")
    check_choice("data.units", units, UNIT_FORMS)
    if units == "paper" and korean == "klue":
        raise GumunError("data.units=paper needs marks as tokens, as pkt and kaist have them; KLUE-DP has only eojeol")
    source = _korean_treebank(korean, root, _state(root, _SUFFIXES[korean]))

    def read_train() -> list[Sentence]:
        return [to_units(s, units) for s in _sample(lambda: source["train"], korean_size, seed, "korean")]

    readers: dict[str, Reader] = {
        "train": read_train,
        JAPANESE: partial(_sample, partial(japanese_units, str(japanese)), japanese_size, seed, "japanese"),
    }
    readers |= {split: partial(korean_units, korean, root, split, units) for split in SPLITS[1:] if split in source}
    # Scores on the two forms cannot be compared, so reports must not take them for one corpus.
    name = f"ja_ko_{korean}" if units == "eojeol" else f"ja_ko_{korean}_{units}"
    return Corpus(name, readers, source.release, source.sample, source.notice)


def korean_units(name: str, root: str | None, split: str, form: str = "eojeol") -> list[Sentence]:
    return _korean_units(name, root, _state(root, _SUFFIXES[name]), split, form)


def japanese_units(name: str) -> list[Sentence]:
    """The training sentences that have an arc to learn from, and whose heads all lie to the right."""
    return _japanese_units(name, _state(None if name in _PUBLIC_JAPANESE else name, japanese_treebanks.SUFFIXES))


def _state(root: str | None, suffixes: tuple[str, ...]) -> _State:
    if root is None or not (path := user_path(str(root))).exists():
        return ()
    states = {file: Path(file).stat() for file in list_files([path], suffixes)}
    return tuple((file, s.st_dev, s.st_ino, s.st_size, s.st_mtime_ns, s.st_ctime_ns) for file, s in states.items())


# The jobs of a sweep run in one process, and these caches spare each of them reading the treebanks again.
@lru_cache(maxsize=12)
def _korean_units(name: str, root: str | None, state: _State, split: str, form: str) -> list[Sentence]:
    return [to_units(sentence, form) for sentence in _korean_treebank(name, root, state)[split]]


@lru_cache(maxsize=3)
def _japanese_units(name: str, state: _State) -> list[Sentence]:
    if name == "kyoto":
        sentences = japanese_treebanks.kyoto()["train"]
    elif name == "ud":
        corpus = japanese_treebanks.ud_japanese()
        sentences = corpus["dev"] + corpus["test"]
    else:
        sentences = list(japanese_treebanks.read_japanese(name))
    return [to_korean_morphemes(s) for s in sentences if len(s.words) > 1 and is_head_final(s)]


@lru_cache(maxsize=3)
def _korean_treebank(name: str, root: str | None, state: _State) -> Corpus:
    return KOREAN[name](root)


def _sample(read: Callable[[], Sequence[Sentence]], size: int | None, seed: int, language: str) -> list[Sentence]:
    if size == 0:
        return []
    sentences = list(read())
    if size is not None and size > len(sentences):
        raise GumunError(f"data.{language}_size is {size}, but the treebank has {len(sentences)} training sentences")
    random.Random(f"{language} {seed}").shuffle(sentences)
    return sentences[:size]


def _klue(root: str | None) -> Corpus:
    """KLUE's test split is not public, so the available sentences are pooled and split anew."""
    source = klue(root, eojeols=True)
    readers = _by_sentence_number(lambda: enumerate(s for split in source.readers for s in source[split]))
    return replace(source, readers=readers)


def _pkt(root: str | None) -> Corpus:
    """All 5,010 sentences take part, those that the split by file leaves unused too."""
    source = pkt(root)

    def read() -> Iterator[tuple[int, Sentence]]:
        for index, sentence in enumerate(read_converted(PKT, pkt_files(root), head_final=True, skip_bad=False)):
            number = (sentence.sent_id or "").rpartition(":")[2]
            yield int(number) if number.isdecimal() else index, sentence

    return replace(source, readers=_by_sentence_number(read))


def _by_sentence_number(read: Callable[[], Iterable[tuple[int, Sentence]]]) -> dict[str, Reader]:
    """The split of section 6.1, by the sentence's number modulo 5."""
    numbered = cache(lambda: list(read()))

    def select(remainders: tuple[int, ...]) -> list[Sentence]:
        return [sentence for number, sentence in numbered() if number % 5 in remainders]

    return {"train": partial(select, (2, 3, 4)), "dev": partial(select, (0,)), "test": partial(select, (1,))}


KOREAN: dict[str, Callable[[str | None], Corpus]] = {
    "kaist": lambda root: ud.published("kaist_head_final", root=root),
    "klue": _klue,
    "pkt": _pkt,
}
