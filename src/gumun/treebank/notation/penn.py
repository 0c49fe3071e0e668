"""Penn's notation, `(NN cat)`, with the habits of the treebanks that use it.

The historical corpora (.psd) differ from the Penn Treebank: a tree has an ID node beside it, and an empty element
stands bare in its phrase, `(NP-SBJ *pro*)`, not under `-NONE-`.
"""

import re
from collections.abc import Iterable, Iterator
from itertools import pairwise

from gumun.treebank.notation.blocks import Block, OpenBlock

WRAPPERS = ("ROOT", "TOP", "VROOT")
# Nodes that hold notes on the text, and none of its words.
NOTES = ("ID", "CODE", "METADATA")
LEAF = r"\(\s*(?P<tags>[^\s()]+)\s+(?P<word>[^\s()]+|[()])\s*\)"
ID_NODE = re.compile(r"\(ID\s+([^\s()]+)\s*\)")
UNCLOSED = "is a `)` missing?"

_PLAIN_WORD = re.compile(r"\(\s*([^\s()])[^\s()]*\s+(?!\*|Q[0-9]*\s*\))(?:(?!/[A-Za-z_])[^\s()])+\s*\)")
_SLASHED_WORD = re.compile(r"/[A-Za-z_][A-Za-z0-9_]*(?=[\s)]|$)(?! \+)")
_KNOWN_EMPTY = re.compile(r"\*(?:pro|PRO|op|OP|T|\?|ICH|con|exp|arb)\*(?:-\S+)?|\*-[0-9]+")
_MAYBE_EMPTY = re.compile(r"0|\*|\*[^*]+\*(?:-\S+)?")
_TAKES_EMPTY = re.compile("C|NP-.+|W[A-Z]*P-[0-9]+")  # (C 0), (NP-SBJ *speaker*), (WNP-1 0)
_LITERAL = re.compile("NUM|CD|SYM|PU|FW|[^A-Z]")  # (NUM 0), (SYM *)
_UNESCAPED_BRACKET = re.compile(r"\([^\s()]+ [()]\)")
_BRACKET = re.compile(rf"{_UNESCAPED_BRACKET.pattern}|[()]")
_NEXT_TREE = re.compile(r"[\s\ufeff]*(?=\()")
_TREE_START = re.compile(rf"\(\s*(?:\(|(?:{'|'.join(WRAPPERS)})\b)")
# CorpusSearch's comments.
_COMMENTS = {"/*": "*/", "/~*": "*~/"}


def has_penn_leaves(text: str) -> bool:
    """Whether most words are written `(NNC 밥)` and not `밥/NNC`. One leaf cannot tell: `(NFW A/S)`."""
    initials, slashed = _PLAIN_WORD.findall(text), len(_SLASHED_WORD.findall(text))
    # KAIST's `(npd+jcs 이게)` may stand among slashed leaves.
    return sum(not (slashed and initial.islower()) for initial in initials) > slashed


def is_bare_empty(label: str, word: str, *, historical: bool) -> bool:
    """`0`, `*` and `*so*` are words too, unless the label or a historical corpus's conventions say otherwise."""
    if word[0] not in "*0":
        return False
    if _KNOWN_EMPTY.fullmatch(word):
        return True
    if not _MAYBE_EMPTY.fullmatch(word) or _LITERAL.match(label):
        return False
    return historical or bool(_TAKES_EMPTY.fullmatch(label))


def split_penn_trees(lines: Iterable[str], source: str) -> Iterator[Block]:
    """Group numbered lines by tree, each with its `;` header, leaving out comments and markup.

    A tree whose brackets never close ends where the layout shows that another starts.
    """
    block = OpenBlock(source, UNCLOSED)
    depth, margin, after_gap, comment_end = 0, None, False, ""
    for number, line in enumerate(lines, 1):
        content = line.strip(" \t\x1a")
        if depth <= 0 and not comment_end:
            comment_end = next((end for start, end in _COMMENTS.items() if content.startswith(start)), "")
        if comment_end or not content or (depth <= 0 and content.startswith(("<", "#", "*x*", "//", "%%"))):
            comment_end, after_gap = "" if comment_end in content else comment_end, True
            continue
        indent = len(line) - len(line.lstrip())
        if content.startswith(";") and (depth <= 0 or not indent):
            earlier = block.take()
            if margin is not None:
                yield earlier
            block.add(number, line)
            depth, margin = 0, None
            continue
        for part in _trees_of_line(content, max(depth, 0)):
            balance = _balance(part)
            if margin is not None and part[0] == "(":
                plainly_new = after_gap or _TREE_START.match(part)
                one_a_line = len(block.lines) == 1 and not balance and block.lines[0][1].count(")") > 2 * depth
                if (indent <= margin or (plainly_new and depth <= 0)) and (depth <= 0 or plainly_new or one_a_line):
                    yield block.take()
                    depth, margin = 0, None
            block.add(number, part)
            depth, margin, after_gap = depth + balance, indent if margin is None else margin, False
            indent = min(indent, margin)
    if margin is not None:
        yield block.take()


def _balance(text: str) -> int:
    text = _UNESCAPED_BRACKET.sub("", text)
    return text.count("(") - text.count(")")


def _trees_of_line(line: str, depth: int) -> list[str]:
    """Cut a row of whole trees, or where a wrapped tree starts after the end of another, as `cat` may leave them."""
    if line.count(")") < depth:
        return [line]
    cuts, is_row = [0], not depth and not _balance(line)
    for bracket in _BRACKET.finditer(line):
        depth += {"(": 1, ")": -1}.get(bracket.group(), 0)
        if depth < 0:
            return [line]
        if not depth and (following := _NEXT_TREE.match(line, bracket.end())):
            cuts += [following.end()] * bool(is_row or _TREE_START.match(line, following.end()))
    return [line[start:end].rstrip(" \t\ufeff") for start, end in pairwise([*cuts, len(line)])]
