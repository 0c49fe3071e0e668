"""KLUE-DP (Park et al. 2021): eojeols with Sejong morphemes and labels, and every head to the right."""

import logging
import re

from gumun.conversion.sejong.labels import eojeols_to_ud
from gumun.conversion.source import Source
from gumun.errors import InputError, Place
from gumun.korean.sejong_upos import xpos_to_upos
from gumun.treebank.conllu import split_blocks
from gumun.treebank.notation.blocks import Block
from gumun.treebank.sentence import Sentence, Word, find_tree_fault

log = logging.getLogger(__name__)
COLUMNS = ("INDEX", "WORD_FORM", "LEMMA", "POS", "HEAD", "DEPREL")
_HEADER = re.compile(r"##\s*([!-~]+)\t")
_HEAD = re.compile("[0-9]{1,9}")
_TAGS = re.compile(r"[A-Z]+(\+[A-Z]+)*")


def read_eojeols(block: Block, source: str, /, *, explain: bool = False) -> Sentence:
    """One sentence as KLUE has it: punctuation stays on its eojeol, and DEPREL is the Sejong label."""
    rows = [(Place(source, number), line) for number, line in block if not line.lstrip().startswith("#")]
    if not rows:
        raise InputError(Place(source, block[0][0]), "these lines are followed by no word")
    words = [_read_row(line, index, place) for index, (place, line) in enumerate(rows, 1)]
    if fault := find_tree_fault(words):
        raise InputError(rows[fault[0]][0], fault[1])
    sentence = Sentence(words, place=rows[0][0])
    names = [match[1] for _, line in block if (match := _HEADER.match(line))]
    sentence.set_comment("sent_id", names[-1] if names else None)
    sentence.set_comment("text", sentence.text)
    return sentence


def convert_klue(block: Block, source: str, /, *, explain: bool = False) -> Sentence:
    return eojeols_to_ud(read_eojeols(block, source), explain=explain)


def _read_row(line: str, index: int, place: Place) -> Word:
    # The release escapes its double quotes, as if it were JSON.
    columns = [column.strip() for column in line.strip().replace('\\"', '"').split("\t")]
    if len(columns) != len(COLUMNS):
        raise InputError(place, f"a KLUE-DP row has {len(COLUMNS)} tab-separated columns, but this one {len(columns)}")
    if "" in columns:
        raise InputError(place, f"{COLUMNS[columns.index('')]} is empty")
    number, form, lemma, pos, head, label = columns
    if number != str(index):
        raise InputError(place, f"INDEX {number} stands where word {index} should")
    if not _HEAD.fullmatch(head):
        raise InputError(place, f"HEAD must be a number, not {head!r}")
    if not _TAGS.fullmatch(pos):
        raise InputError(place, f"POS must be Sejong tags joined with +, not {pos!r}")
    if len(form.split()) > 1:
        raise InputError(place, f"WORD_FORM {form!r} holds a space")
    forms, tags = lemma.split(), pos.split("+")
    if len(forms) != len(tags):  # a spreadsheet turned the lemma 3 % into 0
        forms = re.findall(r"[\d.,]+|\D+", form)
    if len(forms) != len(tags):
        log.warning("%s: LEMMA %r and POS %s do not pair up, so %s is one %s.", place, lemma, pos, form, tags[0])
        forms, tags = [form], tags[:1]
    xpos = "+".join(tags)
    return Word(index, form, "+".join(forms), xpos_to_upos(xpos), xpos, head=int(head), deprel=label)


KLUE = Source((".tsv",), split_blocks, convert_klue, head_final=False)
KLUE_EOJEOLS = Source((".tsv",), split_blocks, read_eojeols, head_final=True)
