"""A file of trees whose format is not known beforehand: CoNLL-U, or brackets in any notation and language."""

import logging
import re
from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path

from gumun.errors import InputError
from gumun.files.paths import source_name
from gumun.text.lines import MAX_CHARACTERS, read_lines
from gumun.treebank.brackets import parse_tree
from gumun.treebank.conllu import parse_conllu
from gumun.treebank.formats.klue_ner import CHARACTER_LINE, as_sentences, parse_klue_ner
from gumun.treebank.formats.phrase_files import PKT_NOTATION, SEJONG_NOTATION, NoWordError, parse_entry, split_trees
from gumun.treebank.notation.blocks import Reject
from gumun.treebank.notation.conllu_plus import HEADER
from gumun.treebank.notation.penn import has_penn_leaves, split_penn_trees
from gumun.treebank.phrase import Phrase
from gumun.treebank.sentence import Sentence
from gumun.treebank.spans import PENN_COMMENT

logger = logging.getLogger(__name__)
BRACKET_SUFFIXES = (".mrg", ".psd", ".parse", ".ptb", ".txt", ".tree", ".trees", ".brackets", ".fid")
# The format shows within this many lines, even after Sejong's TEI header.
_OPENING_LINES = 500
_TREE_LINE = re.compile(r"\s*\(\s*+(?:[^\s()]++\s*+)?(?:\(|$|\S+/[A-Za-z_]|\S+ \S+/[A-Za-z_])")
_CONLLU_LINE = re.compile(rf"[0-9][-.0-9]*\t|{HEADER.pattern}")


def holds_brackets(path: str | Path) -> bool:
    return _are_brackets(_opening(read_lines(path)))


def _opening(lines: Iterator[str]) -> list[str]:
    opening: list[str] = []
    size = 0
    while len(opening) < _OPENING_LINES and size < MAX_CHARACTERS and (line := next(lines, None)) is not None:
        opening.append(line)
        size += len(line)
    return opening


def _are_brackets(opening: Iterable[str]) -> bool:
    return next((bool(tree) for line in opening if (tree := _TREE_LINE.match(line)) or _CONLLU_LINE.match(line)), False)


def read_trees(path: str | Path) -> Iterator[Sentence]:
    """Stream the sentences of a file of either format, or of KLUE-NER's."""
    lines = read_lines(path, unpack=True)
    opening = _opening(lines)
    if CHARACTER_LINE.fullmatch(next((line for line in opening if line.strip() and not line.startswith("##")), "")):
        yield from as_sentences(parse_klue_ner(chain(opening, lines), source_name(path)))
        return
    parse = _parse_brackets if _are_brackets(opening) else parse_conllu
    yield from parse(chain(opening, lines), source_name(path))


def read_brackets(path: str | Path, reject: Reject | None = None) -> Iterator[Sentence]:
    """Stream a file's sentences, each with its `tree`. A bad tree goes to `reject`, or else stops the stream."""
    return _parse_brackets(read_lines(path), source_name(path), reject)


def _parse_brackets(lines: Iterator[str], source: str, reject: Reject | None = None) -> Iterator[Sentence]:
    opening = _opening(lines)
    penn = has_penn_leaves("\n".join(line for line in opening if line.lstrip().startswith("(")))
    is_pkt = any(PKT_NOTATION.header.match(line) for line in opening)
    notation = (PKT_NOTATION if is_pkt else SEJONG_NOTATION)._replace(penn=penn or None)
    wordless = 0
    for block in (split_penn_trees if penn else split_trees)(chain(opening, lines), source):
        try:
            sentence = parse_entry(block, source, notation)
        except NoWordError:
            wordless += 1
        except InputError as error:
            if reject is None:
                raise
            reject(block, error)
        else:
            sentence.comments += [PENN_COMMENT] * penn
            yield sentence
    if wordless:
        logger.info("%s: left out %d of its trees, which hold only notes or empty elements", source, wordless)


def tree_in_comment(sentence: Sentence) -> Phrase | None:
    """The tree that CoNLL-U carries as `# phrase_tree = (S ...)`."""
    if not (brackets := sentence.get_comment("phrase_tree")):
        return None
    penn = PENN_COMMENT in sentence.comments or None
    return parse_tree([(sentence.place.line, brackets)], sentence.place.source, penn=penn)
