"""A dictionary's examples as partial labels: people chose the headword, so they overrule Kiwi on that one word."""

import re
import zlib
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from gumun.corpora.sources.dictionaries import read_tables
from gumun.korean.conjugation import spell_eojeol
from gumun.korean.lexicon import Entry
from gumun.korean.morphemes import Morpheme
from gumun.teaching.kiwi import relabel
from gumun.teaching.readings.inflections import Inflections, closest
from gumun.teaching.readings.verb_choice import HEADWORD
from gumun.treebank.sentence import Sentence

_COLUMNS = ("stem", "tag", "conjugation", "example", "word_index", "word", "rivals")
# For a word that no other can be taken for, so many examples are enough.
_MOST_EXAMPLES = 3
# The tags that Kiwi may give the last piece of a headword, which it cuts more finely: 공부+하, 인간+성.
_NOUNS = ("NNG", "NNP", "NNB", "NR", "NP", "XR", "XSN")
_AGREEING = {
    "NNG": _NOUNS, "NNB": (*_NOUNS, "MM"), "NP": ("NP", "XSN"), "NR": ("NR", "MM"), "MM": ("MM", "NR"),
    "MAG": ("MAG", "MAJ", "XSA"), "IC": ("IC",), "VV": ("VV", "XSV", "XSA"), "VA": ("VA", "XSA", "XSV", "VCN"),
    "VX": ("VX", "XSA"),
}  # fmt: skip
# The unified scheme cuts such a stem, so the headword alone does not tell its morphemes.
_DERIVED = re.compile("..+(?:하|되|지|시키|롭|스럽|답)")


class Label(NamedTuple):
    entry: Entry
    eojeol: int  # from 0, among the words that spaces part
    form: str


def is_held_out(text: str) -> bool:
    """A quarter of the examples are never taught, so that they can test the model."""
    return zlib.crc32(text.encode()) % 4 == 0


def held_out_examples(lexicon: Path) -> set[str]:
    """Those that a measure reads: with a rival for their headword."""
    rows = read_tables(lexicon, _COLUMNS)
    return {row["example"] for row in rows if row["rivals"] and is_held_out(row["example"])}


def read_examples(lexicon: Path) -> dict[str, list[Label]]:
    """By each example to teach, its labels: all for a word that has rivals, and the first few for any other."""
    rows = [
        (
            Entry(row["stem"], row["tag"], row["conjugation"]),
            row["example"],
            row["word_index"],
            row["word"],
            row["rivals"],
        )
        for row in read_tables(lexicon, _COLUMNS)
        if row["word_index"].isdecimal()
        and row["tag"] in _AGREEING
        and not is_held_out(row["example"])
        and not (row["tag"] == "MM" and row["stem"].endswith("적"))  # the treebanks have 경제적 as a noun
    ]
    rivals = {rival.rpartition("/")[0] for *_, own in rows for rival in own.split() if "/V" in rival}
    taken: Counter[Entry] = Counter()
    examples: defaultdict[str, list[Label]] = defaultdict(list)
    for entry, text, number, form, has_rivals in rows:
        taken[entry] += 1
        if has_rivals or taken[entry] <= _MOST_EXAMPLES or (entry.conjugation and entry.form in rivals):
            examples[" ".join(text.split())].append(Label(entry, int(number) - 1, form))
    return examples


def agrees(morphemes: Sequence[Morpheme], entry: Entry) -> bool:
    """Whether the analysis starts with the headword, whole or in pieces."""
    for size in range(1, len(morphemes) + 1):
        pieces = [(form, tag) for form, tag, *_ in morphemes[:size]]
        is_compound = size > 1 and pieces[-1][1][0] == entry.tag[0] == "V"  # 좋+어+하/VX is a VV
        if (is_compound or pieces[-1][1] in _AGREEING[entry.tag]) and spell_eojeol(pieces) == entry.form:
            return True
    return False


def overruled(
    sentences: Iterable[Sentence], examples: Mapping[str, Sequence[Label]], inflections: Inflections
) -> Iterator[Sentence]:
    """Kiwi's analyses of the examples, with the headwords put right and marked."""
    for sentence in sentences:
        words, eojeols = sentence.words, [0]
        for word in words:
            eojeols.append(eojeols[-1] + word.space_after)
        last = max((at for at, word in enumerate(words) if word.upos != "PUNCT"), default=0)
        for label in examples.get(sentence.text, ()):
            for at, word in enumerate(words):
                if (eojeols[at], word.form) == (label.eojeol, label.form):
                    if not agrees(word.morphemes, label.entry):
                        found = (
                            [] if _DERIVED.fullmatch(label.entry.form) else inflections.readings(word.form, label.entry)
                        )
                        relabel(word, closest(found, word.morphemes, is_last=at == last).morphemes if found else [])
                    word.set_misc(*HEADWORD.split("="))
        yield sentence
