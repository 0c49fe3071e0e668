"""CoNLL-U in and out, losing nothing. CoNLL-U Plus is read too, and written as plain CoNLL-U.

conllu reads the IDs and heads. The other columns and the comments stay as written, because its
parsers split a FORM at two spaces, cut a MISC value at its second `=` and drop a comment without a value.
"""

from collections.abc import Iterable, Iterator
from functools import lru_cache
from pathlib import Path

from conllu.exceptions import ParseException
from conllu.parser import DEFAULT_FIELDS, parse_id_value, parse_int_value

from gumun.errors import InputError, Place
from gumun.files.formats import choose_format
from gumun.files.paths import source_name
from gumun.files.writing import open_output
from gumun.text.lines import read_lines
from gumun.treebank.notation.blocks import Block, OpenBlock
from gumun.treebank.notation.conllu_plus import COLUMNS, HEADER, as_plain, column_names, is_comment
from gumun.treebank.sentence import EmptyNode, MultiwordToken, Sentence, Word, find_tree_fault

SUFFIXES = (".conllu", ".conllup", ".conll")
# The same few IDs and heads come again and again.
_read_id = lru_cache(1024)(parse_id_value)
_read_head = lru_cache(1024)(parse_int_value)


def read_conllu(path: str | Path, *, check_trees: bool = True) -> Iterator[Sentence]:
    """Stream a file's sentences. A sentence has no heads at all, or heads that form one tree."""
    return parse_conllu(read_lines(path), source_name(path), check_trees=check_trees)


def parse_conllu(lines: Iterable[str], source: str = "<text>", *, check_trees: bool = True) -> Iterator[Sentence]:
    for block in split_blocks(lines, source):
        yield parse_block(block, source, check_trees=check_trees)


def split_blocks(lines: Iterable[str], source: str = "<text>") -> Iterator[Block]:
    """Group numbered lines by sentence. Comments that a blank line sets apart go with the next sentence.

    A block starts with the `# global.columns` line that governs it, if any, so that it can be read by itself.
    """
    block = OpenBlock(source, "is a blank line missing?")
    header: Block = []
    names: tuple[str, ...] = COLUMNS
    for number, line in enumerate(lines, 1):
        is_header = "global.columns" in line and HEADER.match(line)
        if line.strip() and not is_header:
            block.add(number, line)
            continue
        if block.lines and not is_comment(block.lines[-1][1], names):
            yield header + block.take()
            if names == COLUMNS:  # then it is a comment like any other, of the first sentence alone
                header = []
        if is_header:
            header, names = [(number, line)], column_names(line)
    if block.lines:
        yield header + block.take()


def parse_block(block: Block, source: str, *, check_trees: bool = True) -> Sentence:
    block = as_plain(block, source)
    sentence = Sentence([], place=Place(source, block[0][0]))
    word_lines: list[int] = []
    for number, line in block:
        line = line.strip(" \t")
        if line.startswith("#"):
            sentence.comments.append(line)
            continue
        try:
            _add_row(sentence, line.split("\t"))
        except ParseException as error:
            raise InputError(Place(source, number), str(error)) from None
        if len(word_lines) < len(sentence.words):
            word_lines.append(number)
    words = sentence.words
    if not words:
        raise InputError(sentence.place, "these lines are followed by no word")
    if any(token.last > len(words) for token in sentence.multiword_tokens):
        raise InputError(sentence.place, "a multiword token reaches past the last word")
    if check_trees and any(word.head is not None for word in words) and (fault := find_tree_fault(words)):
        raise InputError(Place(source, word_lines[fault[0]]), fault[1])
    return sentence


def _add_row(sentence: Sentence, columns: list[str]) -> None:
    if len(columns) != len(DEFAULT_FIELDS):
        raise ParseException(f"a row needs 10 tab-separated columns, but this one has {len(columns)}")
    if "" in columns:
        raise ParseException(f"{DEFAULT_FIELDS[columns.index('')].upper()} is empty; write _ for no value")
    done = len(sentence.words)
    match _read_id(columns[0]):
        case int(number) if number == done + 1:
            try:
                head = _read_head(columns[6])
            except ParseException:
                raise ParseException(f"HEAD must be a number or _, not {columns[6]!r}") from None
            _, form, lemma, upos, xpos, feats, _, deprel, deps, misc = columns
            sentence.words.append(Word(number, form, lemma, upos, xpos, feats, head, deprel, deps, misc))
        case (first, "-", last) if first == done + 1:
            if sentence.multiword_tokens and sentence.multiword_tokens[-1].last >= first:
                raise ParseException(f"the multiword token {columns[0]} overlaps the one before it")
            sentence.multiword_tokens.append(MultiwordToken(first, last, tuple(columns[1:])))
        case (after, ".", number) if after == done:
            sentence.empty_nodes.append(EmptyNode(after, number, tuple(columns[1:])))
        case _:
            hint = "; is a blank line missing before it?" if columns[0] == "1" else ""
            raise ParseException(f"ID {columns[0]} stands where word {done + 1} should{hint}")


def format_conllu(sentence: Sentence) -> str:
    """One sentence, with the blank line that ends it."""
    lines = [
        f"{number}\t{form}\t{lemma}\t{upos}\t{xpos}\t{feats}\t{'_' if head is None else head}\t{deprel}\t{deps}\t{misc}"
        for number, form, lemma, upos, xpos, feats, head, deprel, deps, misc in sentence.rows(*DEFAULT_FIELDS[1:])
    ]
    if sentence.multiword_tokens or sentence.empty_nodes:
        # A multiword token stands before its first word, and an empty node after the word that it follows.
        rows = [(word.id, 0, line) for word, line in zip(sentence.words, lines, strict=True)]
        for token in sentence.multiword_tokens:
            rows.append((token.first, -1, "\t".join([f"{token.first}-{token.last}", *token.columns])))
        for node in sentence.empty_nodes:
            rows.append((node.after, node.number, "\t".join([f"{node.after}.{node.number}", *node.columns])))
        lines = [line for _, _, line in sorted(rows, key=lambda row: row[:2])]
    return "\n".join([*sentence.comments, *lines, "\n"])


def write_conllu(sentences: Iterable[Sentence], path: str | Path | None) -> None:
    choose_format(path, ["conllu"], "conllu")
    with open_output(path) as stream:
        for sentence in sentences:
            stream.write(format_conllu(sentence))
