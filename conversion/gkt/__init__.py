"""The Google Korean Treebank of UD 2.0 and 2.1, corrected as in section 3 of Chun et al. (2018)."""

import html
import re
from collections.abc import Callable, Sequence
from functools import partial

from gumun.conversion.gkt.spelling import correct_spelling
from gumun.conversion.order import to_ud_order
from gumun.conversion.retokenize import split_symbols
from gumun.conversion.source import Source
from gumun.errors import InputError, Place
from gumun.korean.rules import Rule, RuleTable
from gumun.korean.sejong_upos import without_punctuation
from gumun.treebank.conllu import SUFFIXES, parse_block, split_blocks
from gumun.treebank.editing.tree_editor import TreeEditor
from gumun.treebank.morphemes import Morpheme
from gumun.treebank.notation.blocks import Block
from gumun.treebank.notation.conllu_plus import as_plain
from gumun.treebank.sentence import Sentence, Word

# From the forms of a sentence's eojeols to their morphemes, with Sejong tags.
Analyser = Callable[[Sequence[str]], list[list[Morpheme]]]

# The particles that the published conversion makes obl. It leaves 에서, 까지 and the rest advmod.
OBLIQUE_PARTICLES = frozenset({"에", "로", "으로"})
_ENTITY = re.compile(r"&(?:[a-z]+|#[0-9]{1,6});")
_KOMA_MORPHEME = re.compile(r"(.+?)/([A-Z]+)(?:\+|$)")


def _is_oblique(word: Word) -> bool:
    morphemes = without_punctuation(word.morphemes)
    return bool(morphemes) and morphemes[-1].tag == "JKB" and morphemes[-1].form in OBLIQUE_PARTICLES


# The labels that section 3.5 of the paper corrects.
LABELS: RuleTable[Word, str] = RuleTable(
    Rule("oblique", "obl", lambda word: word.deprel == "advmod" and _is_oblique(word), "올림픽에 나가다"),
    Rule("auxiliary", "aux", lambda word: word.deprel == "flat" and word.upos == "AUX", '"가고 싶다"'),
)


def convert_gkt(block: Block, source: str, /, *, explain: bool = False, analyse: Analyser | None = None) -> Sentence:
    """Convert one sentence. Its morphemes come from the eleventh column, or else from `analyse`."""
    sentence = split_symbols(to_ud_order(_read(block, source, analyse), explain=explain), explain=explain)
    tree = TreeEditor(sentence, explain=explain)
    for word in tree.words:
        if rule := LABELS.first(word):
            tree.relabel(word, rule.result, rule.name)
        elif word.upos == "AUX" and word.deprel not in ("aux", "cop"):
            word.upos = "VERB"
        correct_spelling(word)
    sentence.set_comment("text", sentence.text)
    return sentence


def gkt_source(analyse: Analyser | None = None) -> Source:
    return Source((*SUFFIXES, ".txt"), split_blocks, partial(convert_gkt, analyse=analyse), head_final=False)


def _read(block: Block, source: str, analyse: Analyser | None) -> Sentence:
    """The eojeols, with their morphemes and without HTML entities."""
    lines, analyses = [], []
    for number, line in as_plain(block, source):
        columns = line.strip().split("\t")
        if line.lstrip().startswith("#"):
            lines.append((number, re.sub(r"^#\s*sent id\b", "# sent_id", line)))
            continue
        if len(columns) in (10, 11) and len(columns[1].split()) > 1:
            raise InputError(Place(source, number), f"FORM {columns[1]!r} holds a space, so it is no eojeol")
        lines.append((number, "\t".join(columns[:10] if len(columns) == 11 else columns)))
        koma = columns[10] if len(columns) == 11 and columns[10] != "_" else None
        analyses.append(_read_koma(koma, Place(source, number)) if koma else [])
    sentence = parse_block(lines, source)
    if sentence.multiword_tokens or sentence.empty_nodes or sentence.words[0].head is None:
        raise InputError(sentence.place, "a GKT sentence has heads, and neither multiword tokens nor empty nodes")
    sentence.set_comment("komatag", None)
    for word in sentence.words:
        word.form, word.deps = _ENTITY.sub(_unescape, word.form), "_"
    if not all(analyses):
        if analyse is None:
            raise InputError(sentence.place, "this sentence lacks the KOMA column, and no tagger was given to fill it")
        filled = analyse([word.form for word in sentence.words])
        analyses = [given or found for given, found in zip(analyses, filled, strict=True)]
    for word, morphemes in zip(sentence.words, analyses, strict=True):
        word.morphemes = morphemes
        word.located_morphemes = None
    return sentence


def _unescape(entity: re.Match[str]) -> str:
    """A token cannot be a space, so `&nbsp;` stays."""
    character = html.unescape(entity.group())
    return character if character.isprintable() and character.strip() else entity.group()


def _read_koma(column: str, place: Place) -> list[Morpheme]:
    if not re.search(r"./[A-Z]+\+?$", column):
        raise InputError(place, f"the KOMA column must be like 집/NNG+에/JKB, not {column!r}")
    morphemes = [Morpheme(form, tag) for form, tag in _KOMA_MORPHEME.findall(column)]
    if "&" not in column:
        return morphemes
    # KOMA read each entity as several morphemes: &/SW+lt/SL+;/SP.
    for end in reversed([index for index, morpheme in enumerate(morphemes, 1) if morpheme.form == ";"]):
        for start in range(max(end - 6, 0), end):
            if entity := _ENTITY.fullmatch("".join(morpheme.form for morpheme in morphemes[start:end])):
                morphemes[start:end] = [Morpheme(_unescape(entity), "SW")]
                break
    return morphemes
