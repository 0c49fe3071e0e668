"""The PKT-UD trees that Chun et al. publish without words, joined with the words of the user's own PKT."""

import logging
import re
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from gumun.conversion.pkt import PKT
from gumun.conversion.rules import record_rule
from gumun.conversion.source import convert_files
from gumun.errors import InputError, Place
from gumun.text.files import list_files, read_lines, source_name, user_path
from gumun.treebank.conllu import Block, split_blocks
from gumun.treebank.phrase_files import PKT_NOTATION, parse_entry
from gumun.treebank.sentence import Sentence, find_tree_fault

logger = logging.getLogger(__name__)
COLUMNS = ("ID", "#TOKEN#", "#LEMMA#", "UPOS", "FEATS", "HEAD", "DEPREL", "DEPS", "MISC", "#MORPHEMS#")
Reject = Callable[[Block, InputError], None]


def join_published(
    paths: Iterable[str | Path], published: str | Path, *, explain: bool = False, reject: Reject | None = None
) -> Iterator[Sentence]:
    """Pair the sentences of 302000.fid with those of 302000.fid.conllu below `published`, in order."""
    tree_files: dict[str, list[str | Path]] = {}
    for file in list_files([user_path(published)], (".conllu",)):
        tree_files.setdefault(_number(file), []).append(file)
    for path in list_files(paths, PKT.suffixes):
        found = tree_files.get(_number(path), []) if user_path(published).is_dir() else [published]
        if len(found) != 1:
            cause = f"needs one {_number(path)}.fid.conllu below {published}, which holds {len(found)}"
            raise InputError(Place(source_name(path)), cause)
        yield from _join_file(path, found[0], explain, reject)


def _number(path: str | Path) -> str:
    return Path(path).name.partition(".")[0]


def _join_file(path: str | Path, tree_file: str | Path, explain: bool, reject: Reject | None) -> Iterator[Sentence]:
    trees = split_blocks(read_lines(tree_file))

    def join(block: Block, source: str, *, explain: bool = False) -> Sentence:
        # Taken first, so that a bad PKT tree leaves the two files in step.
        rows = next(trees, None)
        sentence = parse_entry(block, source, PKT_NOTATION)
        if rows is None:
            raise InputError(sentence.place, f"{_name(sentence)} has no published tree: {tree_file} ends before it")
        _fill(sentence, rows, str(tree_file), explain)
        return sentence

    prefix = "_".join(_number(path).split()) + ":"
    yield from convert_files(PKT._replace(convert=join), [path], explain=explain, reject=reject, id_prefix=prefix)
    for rows in trees:
        error = InputError(Place(str(tree_file), rows[0][0]), f"this tree has no sentence in {source_name(path)}")
        if reject is None:
            raise error
        reject(rows, error)


def _name(sentence: Sentence) -> str:
    return f"the sentence {sentence.sent_id or ''} ({sentence.text[:30]})".replace("  ", " ")


def _fill(sentence: Sentence, block: Block, source: str, explain: bool) -> None:
    rows = [(Place(source, number), line.strip()) for number, line in block if not line.lstrip().startswith("#")]
    words, tree_place = sentence.words, Place(source, block[0][0])
    if len(rows) != len(words):
        cause = f"{_name(sentence)} has {len(words)} words, but its published tree at {tree_place} has {len(rows)}"
        raise InputError(sentence.place, cause)
    for word, (place, line) in zip(words, rows, strict=True):
        columns = line.split("\t")
        if len(columns) != len(COLUMNS) or "" in columns:
            raise InputError(place, f"a published row has the {len(COLUMNS)} columns {' '.join(COLUMNS)}")
        number, _, _, word.upos, word.feats, head, word.deprel, *_ = columns
        if number != str(word.id):
            raise InputError(place, f"ID {number} stands where word {word.id} should")
        if not re.fullmatch("[0-9]{1,9}", head):
            raise InputError(place, f"HEAD, the sixth column, must be a number, not {head!r}")
        # Equal lengths may be chance, and punctuation is the one thing that both files show.
        if (word.upos == "PUNCT" and word.xpos[0] in "NV") or (
            word.xpos == "SFN" and word.upos not in ("PUNCT", "SYM")
        ):
            cause = f"{_name(sentence)} does not match its published tree: {word.form} is {word.upos} at {place}"
            raise InputError(sentence.place, cause)
        word.head = int(head)
        if explain:
            record_rule(word, "published")
    _join_roots(sentence, explain)
    if fault := find_tree_fault(words):
        raise InputError(rows[fault[0]][0], f"{fault[1]}, in the tree of {_name(sentence)}")


def _join_roots(sentence: Sentence, explain: bool) -> None:
    """Table 4 of the paper counts 5,036 roots in 5,010 sentences, and UD allows one."""
    roots = [word for word in sentence.words if word.head == 0]
    if len(roots) < 2:
        return
    logger.warning("%s: the published tree has %d roots; joining them", sentence.place, len(roots))
    root = next((word for word in reversed(roots) if word.upos != "PUNCT"), roots[-1])
    for word in roots:
        if word is not root:
            word.head, word.deprel = root.id, "punct" if word.upos == "PUNCT" else "dep"
            if explain:
                record_rule(word, "second-root")
