"""The PKT-UD trees that Chun et al. publish without words, joined with the words of the user's own PKT."""

import logging
import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from gumun.conversion.pkt.alignment import Pair, align_tokens
from gumun.conversion.pkt.converter import PKT, convert_pkt
from gumun.conversion.source import convert_files
from gumun.errors import InputError, Place
from gumun.files.finding import list_files
from gumun.files.paths import source_name, user_path
from gumun.text.lines import read_lines
from gumun.treebank.conllu import SUFFIXES, split_blocks
from gumun.treebank.editing.tree_editor import RULE_KEY, record_rule
from gumun.treebank.formats.phrase_files import PKT_NOTATION, parse_entry
from gumun.treebank.notation.blocks import Block, Reject
from gumun.treebank.sentence import Sentence, Word, find_tree_fault

logger = logging.getLogger(__name__)
COLUMNS = ("ID", "#TOKEN#", "#LEMMA#", "UPOS", "FEATS", "HEAD", "DEPREL", "DEPS", "MISC", "#MORPHEMS#")


def join_published(
    paths: Iterable[str | Path], published: str | Path, *, explain: bool = False, reject: Reject | None = None
) -> Iterator[Sentence]:
    """Pair the sentences of 302000.fid with those of 302000.fid.conllu below `published`, in order."""
    tree_files: dict[str, list[str | Path]] = {}
    for file in list_files([user_path(published)], SUFFIXES):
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
    trees = split_blocks(read_lines(tree_file), str(tree_file))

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
    lines = [(Place(source, number), line.strip()) for number, line in block]
    places = [place for place, line in lines if not line.startswith("#")]
    rows = [_read_row(line, place) for place, line in lines if not line.startswith("#")]
    for number, (row, place) in enumerate(zip(rows, places, strict=True), 1):
        if row.id != number:
            raise InputError(place, f"ID {row.id} stands where word {number} should")
    words = sentence.words
    pairs = align_tokens(words, [line for _, line in lines if line.startswith("#")], len(rows))
    if pairs is None:
        cause = (
            f"{_name(sentence)} has {len(words)} words, but its published tree at {lines[0][0]} has {len(rows)}, "
            "and no comment there shows them to be the same words, spaced differently"
        )
        raise InputError(sentence.place, cause)
    for ours, theirs in pairs:
        word, row = words[ours[-1]], rows[theirs[-1]]
        # Equal lengths may be chance, and punctuation is the one thing that the rows show.
        if (row.upos == "PUNCT" and word.xpos[0] in "NV" and len(theirs) == 1) or (
            word.xpos == "SFN" and row.upos not in ("PUNCT", "SYM")
        ):
            cause = f"{_name(sentence)} does not match its published tree: {word.form} is {row.upos}"
            raise InputError(sentence.place, f"{cause} at {places[theirs[-1]]}")
    _join_roots(rows, sentence.place)
    if fault := find_tree_fault(rows):
        raise InputError(places[fault[0]], f"{fault[1]}, in the tree of {_name(sentence)}")
    _project(sentence, rows, pairs, explain)


def _read_row(line: str, place: Place) -> Word:
    columns = line.split("\t")
    if len(columns) != len(COLUMNS) or "" in columns:
        raise InputError(place, f"a published row has the {len(COLUMNS)} columns {' '.join(COLUMNS)}")
    number, _, _, upos, feats, head, deprel, *_ = columns
    for value, name in ((number, "ID, the first"), (head, "HEAD, the sixth")):
        if not re.fullmatch("[0-9]{1,9}", value):
            raise InputError(place, f"{name} column, must be a number, not {value!r}")
    return Word(int(number), "_", upos=upos, feats=feats, head=int(head), deprel=deprel, misc=f"{RULE_KEY}=published")


def _project(sentence: Sentence, rows: list[Word], pairs: list[Pair], explain: bool) -> None:
    """Put the published tree on PKT's tokens.

    Of several published tokens, the highest speaks for all. Of several of PKT's, the last takes the published arc, and
    the others hang from it.
    """
    words = sentence.words
    number_of = {0: 0} | {index + 1: ours[-1] + 1 for ours, theirs in pairs for index in theirs}
    if any(len(ours) > 1 for ours, _ in pairs):
        convert_pkt(sentence)  # for the tags and labels of the words that the published tree lacks
    for ours, theirs in pairs:
        row = min((rows[index] for index in reversed(theirs)), key=lambda row: _depth(row, rows) if theirs[1:] else 0)
        word = words[ours[-1]]
        word.upos, word.feats, word.head, word.deprel = row.upos, row.feats, number_of[row.head or 0], row.deprel
        if explain:
            record_rule(word, row.get_misc(RULE_KEY) or "")
        for part in (words[index] for index in ours[:-1]):
            part.deprel = "punct" if part.upos == "PUNCT" else part.deprel if part.head == word.id else "compound"
            part.head = word.id
            if explain:
                record_rule(part, "part-of-published-token")
        if len(ours) > 1 or len(theirs) > 1:
            forms = " ".join(words[index].form for index in ours)
            logger.info("%s: the published tree spaces %s differently; keeping PKT's tokens", sentence.place, forms)


def _depth(row: Word, rows: list[Word]) -> int:
    depth = 0
    while row.head:
        row, depth = rows[row.head - 1], depth + 1
    return depth


def _join_roots(rows: list[Word], place: Place) -> None:
    """Table 4 of the paper counts 5,036 roots in 5,010 sentences, and UD allows one."""
    roots = [word for word in rows if word.head == 0]
    if len(roots) < 2:
        return
    logger.warning("%s: the published tree has %d roots; joining them", place, len(roots))
    root = next((word for word in reversed(roots) if word.upos != "PUNCT"), roots[-1])
    for word in roots:
        if word is not root:
            word.head, word.deprel = root.id, "punct" if word.upos == "PUNCT" else "dep"
            record_rule(word, "second-root")
