"""Files of phrase trees: what stands between the trees of PKT, KAIST and Sejong, and the sentences they make."""

import logging
import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from gumun.errors import InputError, Place
from gumun.korean.tagsets import is_korean_tag_set
from gumun.treebank.brackets import parse_tree
from gumun.treebank.notation.blocks import Block, OpenBlock
from gumun.treebank.notation.penn import ID_NODE, UNCLOSED
from gumun.treebank.notation.surface import align_surface, compose_surface
from gumun.treebank.phrase import Phrase, Token
from gumun.treebank.sentence import Sentence, Word

logger = logging.getLogger(__name__)
_END_OF_FILE = "\x1a"  # DOS editors leave one on the last line
_CONTROL = re.compile("[\x00-\x08\x0e-\x1b\x7f]")
_QUOTED_TREE = re.compile(r"\s*(Q[0-9]*)\s*=\s*(?=\()")


class NoWordError(InputError):
    """A well-formed tree of notes or empty elements alone."""


class Notation(NamedTuple):
    """`header` matches the line before a tree, with the groups `text` and, if it has them, `id` and `quote`."""

    header: re.Pattern[str]
    tildes: bool = False
    # Whether the leaves are Penn's; None lets each tree show it.
    penn: bool | None = None


PKT_NOTATION = Notation(re.compile(r";;\s*(?P<id>[^\s:/]+:[0-9]+):(?P<text>.*)"), tildes=True)
KAIST_NOTATION = Notation(re.compile(r";+\s*(?:(?P<id>[^\s:/]+:[0-9]+):)?(?P<text>.*)"))
SEJONG_NOTATION = Notation(re.compile(r";+\s*(?:(?P<quote>Q[0-9]*)\s*=)?(?P<text>.*)"))


def split_trees(lines: Iterable[str], source: str = "<text>") -> Iterator[Block]:
    """Group numbered lines by tree, each with its `;` header, leaving out markup.

    A tree whose brackets never close ends at the next header or, in a file without headers, at the next line that
    is indented no further than its first.
    """
    block = OpenBlock(source, UNCLOSED)
    depth, margin, has_header, in_preamble = 0, None, False, False
    for number, line in enumerate(lines, 1):
        content = line.lstrip().removeprefix(_END_OF_FILE)
        is_header = content.startswith(";") and not content.startswith(";/")
        if in_preamble or content.startswith("<teiHeader") or (content.startswith("<!DOCTYPE") and ">" not in content):
            in_preamble = not (is_header or "</teiHeader" in content or content.startswith("]>"))
            if not is_header:
                continue
        if not content or content.startswith("<+") or (depth <= 0 and content[0] == "<" and ">" in content):
            continue
        indent = len(line) - len(content)
        if block.lines and (is_header or (margin is not None and indent <= margin and (depth <= 0 or not has_header))):
            yield block.take()
            depth, margin, has_header = 0, None, False
        block.add(number, line)
        if is_header:
            has_header = True
        else:
            margin = indent if margin is None else margin
            depth += line.count("(") - line.count("(/") - line.count(")") + line.count(")/")
    if block.lines:
        yield block.take()


def parse_entry(block: Block, source: str, notation: Notation) -> Sentence:
    """The sentence of one block of `split_trees`."""
    place = Place(source, block[0][0])
    for number, line in block:
        if control := _CONTROL.search(line):
            raise InputError(Place(source, number), f"holds the control character U+{ord(control.group()):04X}")
    # UD asks for NFC, which EUC-KR's duplicate hanja are not.
    block = [(number, unicodedata.normalize("NFC", line)) for number, line in block]
    header: dict[str, str | None] = {}
    if (first := block[0][1].strip()).startswith(";"):
        if len(block) == 1:
            raise InputError(place, "this header is followed by no tree")
        if not (found := notation.header.match(first)):
            raise InputError(place, "a header must read `;;document:number: the sentence`")
        header, block = found.groupdict(), block[1:]
    if quoted := _QUOTED_TREE.match(block[0][1]):
        header["quote"], block = quoted[1], [(block[0][0], block[0][1][quoted.end() :]), *block[1:]]
    tree = parse_tree(block, source, penn=notation.penn)
    if not (tokens := tree.tokens()):
        raise NoWordError(place, "the tree has no overt word")
    if not tree.penn or _is_korean(tokens):
        _spell_and_space(tokens, (header.get("text") or "").strip(), notation.tildes, place)
    sentence = sentence_of(tree, tokens, place)
    id_node = ID_NODE.search(" ".join([line for _, line in block])) if tree.penn else None
    sentence.set_comment("sent_id", id_node[1] if id_node else header.get("id"))
    sentence.set_comment("quotation", header.get("quote"))
    sentence.set_comment("text", sentence.text)
    return sentence


def _is_korean(tokens: Sequence[Token]) -> bool:
    """Words of another language stay as their leaves have them, with a space after each."""
    tags = {tag for token in tokens for morpheme in token.morphemes for tag in morpheme.tag.split("+")}
    return any(not token.form for token in tokens) or is_korean_tag_set(tags)


def _spell_and_space(tokens: Sequence[Token], text: str, tildes: bool, place: Place) -> None:
    continued = [token for token in tokens if not token.space_after]
    if not (text and align_surface(tokens, text, tildes=tildes)):
        if text:
            logger.warning("%s: the header does not spell the tree's words; composing them from morphemes", place)
        compose_surface(tokens)
    for token in continued:  # Sejong's headers have spaces round every mark
        token.space_after = False


def sentence_of(tree: Phrase, tokens: Sequence[Token], place: Place) -> Sentence:
    words = [
        Word(
            number,
            token.form,
            "+".join([morpheme.form for morpheme in token.morphemes]) or "_",
            xpos="+".join([morpheme.tag for morpheme in token.morphemes]) or "_",
            misc="_" if token.space_after else "SpaceAfter=No",
        )
        for number, token in enumerate(tokens, 1)
    ]
    return Sentence(words, tree=tree, place=place)
