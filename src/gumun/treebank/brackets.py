"""Bracketed phrase trees in and out. One grammar of brackets covers PKT, KAIST and Sejong."""

import re
from functools import lru_cache

from gumun.errors import InputError, Place
from gumun.text.conjugation import FINAL_LETTERS
from gumun.treebank.conllu import Block
from gumun.treebank.morphemes import Morpheme, split_morphemes
from gumun.treebank.phrase import Empty, Phrase, Token
from gumun.treebank.surface import spell_token

MAX_DEPTH = 300
_UNTAGGED = "_"
_ESCAPES = {"(": "-LRB-", ")": "-RRB-", " ": "-SPC-"}
_UNESCAPES = {escape: character for character, escape in _ESCAPES.items()} | {"*LRB*": "(", "*RRB*": ")"}
_ESCAPED = re.compile("|".join(map(re.escape, _UNESCAPES)))
_ESCAPING = str.maketrans(_ESCAPES)

# Sejong escapes nothing, so `(/SS`, `//SP` and `+/SW` are morphemes: a form runs up to the first `/TAG` that ends.
_FORM = r"(?:[()]|[^\s()]\S{0,400}?)"
_TAG = r"[A-Za-z_][A-Za-z0-9_]*(?![^\s()+])"
_JOINER = r"(?:\+\s*|\s+\+\s+)"
_MORPHEME = re.compile(rf"({_FORM})/({_TAG}){_JOINER}?")
_PIECE = re.compile(
    r"\s*(?:"
    r"(?P<tagged>\((?P<tags>[a-z][a-z0-9+]*)\s+(?P<word>[()]|(?:(?!/[a-z])[^\s()])+)\s*\))"  # (npd+jcs 이게)
    r"|(?P<open>\((?!/[A-Za-z_])\s*(?P<label>[^\s()/]*(?![^\s()]))?)"
    r"|(?P<close>\)(?!/[A-Za-z_]))"
    r"|(?P<empty>(?P<kind>\*(?:pro|op|T|\?)\*)(?:-(?P<index>[0-9]{1,9}))?(?![^\s()]))"
    r"|(?P<quote>Q[0-9]*(?=\s*\)))"  # Sejong's stand-in for a quoted clause that has a tree of its own
    rf"|(?P<leaf>{_FORM}/{_TAG}(?:{_JOINER}{_FORM}/{_TAG})*)"
    r"|(?P<other>[^\s()]+|\S))"
)


def parse_brackets(text: str, source: str = "<text>") -> Phrase:
    """The inverse of `format_brackets`. Forms are spelled from the morphemes."""
    tree = parse_tree(list(enumerate(text.splitlines() or [""], 1)), source)
    for token in tree.tokens():
        token.form = token.form or spell_token(token)
    return tree


def parse_tree(lines: Block, source: str) -> Phrase:
    """Read one tree. A token has a form only where the notation gives one."""
    top = Phrase("")
    stack, opened_at = [top], [0]
    for number, line in lines:
        for piece in _PIECE.finditer(line.rstrip()):
            kind = piece.lastgroup
            if kind == "close":
                if len(stack) == 1:
                    raise InputError(Place(source, number), "unbalanced brackets: a `)` closes nothing")
                if not (closed := stack.pop()).children:
                    raise InputError(Place(source, number), f"the phrase ({closed.category}) is empty")
                opened_at.pop()
            elif len(stack) == 1 and (top.children or kind != "open"):
                cause = "follows the end of the tree; are the brackets unbalanced?" if top.children else "is in no tree"
                raise InputError(Place(source, number), f"`{piece.group().strip()[:40]}` {cause}")
            elif kind == "open":
                category, functions, index = _split_label(piece["label"] or "")
                if not category and len(stack) > 1:
                    raise InputError(Place(source, number), "a phrase has no label")
                if len(stack) > MAX_DEPTH:
                    raise InputError(Place(source, number), f"the tree is more than {MAX_DEPTH} phrases deep")
                phrase = Phrase(category, [], functions, index)
                stack[-1].children.append(phrase)
                stack.append(phrase)
                opened_at.append(number)
            elif kind == "other":
                cause = f"`{piece['other'][:40]}` is no leaf; write morphemes as form/TAG+form/TAG"
                raise InputError(Place(source, number), cause)
            else:
                stack[-1].children.append(_leaf(piece))
    if len(stack) > 1:
        cause = f"unbalanced brackets: {len(stack) - 1} `)` missing in the tree that starts here"
        raise InputError(Place(source, opened_at[1]), cause)
    return _unwrap(top, Place(source, lines[0][0]))


def _unwrap(tree: Phrase, place: Place) -> Phrase:
    """Drop the unlabelled bracket that Penn tools put round a tree."""
    while not tree.category:
        if len(tree.children) != 1 or not isinstance(only := tree.children[0], Phrase):
            raise InputError(place, "a phrase has no label" if tree.children else "there is no tree here")
        tree = only
    return tree


@lru_cache(maxsize=1024)
def _split_label(label: str) -> tuple[str, tuple[str, ...], int | None]:
    category, *parts = re.split("[-_=]", label)
    indices = [int(part) for part in parts if re.fullmatch("[0-9]{1,9}", part)]
    return category, tuple(part for part in parts if part and not part.isdigit()), indices[0] if indices else None


def _leaf(piece: re.Match[str]) -> Token | Empty:
    match piece.lastgroup:
        case "leaf":
            morphemes = list(_morphemes(piece["leaf"]))
            return Token([], morphemes[0].form) if morphemes[0].tag == _UNTAGGED else Token(morphemes)
        case "tagged":
            word = _unescape(piece["word"])
            morphemes = split_morphemes(word, piece["tags"])
            return Token(morphemes, word if len(morphemes) == 1 else "")
        case "quote":
            return Token([Morpheme(piece["quote"], "Q")], piece["quote"])
        case _:
            return Empty(piece["kind"], int(piece["index"]) if piece["index"] else None)


@lru_cache(maxsize=8192)
def _morphemes(leaf: str) -> tuple[Morpheme, ...]:
    return tuple([Morpheme(_unescape(form), tag) for form, tag in _MORPHEME.findall(leaf)])


def _unescape(form: str) -> str:
    if ord(form[0]) in FINAL_LETTERS:
        form = FINAL_LETTERS[ord(form[0])] + form[1:]
    return _ESCAPED.sub(lambda match: _UNESCAPES[match.group()], form) if "-" in form or "*" in form else form


def format_brackets(tree: Phrase) -> str:
    """One line in PKT notation, which NLTK reads too. A token without morphemes is written `form/_`."""
    pieces: list[str] = []
    stack: list[Phrase | Token | Empty | None] = [tree]
    while stack:
        match stack.pop():
            case None:
                pieces.append(")")
            case Phrase(category, children, functions, index):
                pieces.append(" (" + "-".join([category, *functions]) + _format_index(index))
                stack += [None, *reversed(children)]
            case Empty(kind, index):
                pieces.append(f" {kind}{_format_index(index)}")
            case Token() as token:
                pieces.append(" " + _format_token(token))
    return "".join(pieces)[1:]


def _format_index(index: int | None) -> str:
    return "" if index is None else f"-{index}"


def _format_token(token: Token) -> str:
    morphemes = token.morphemes or [Morpheme(token.form, _UNTAGGED)]
    if "+" in morphemes[0].tag:  # tags that could not be paired with morphemes
        return f"({morphemes[0].tag.lower()} {morphemes[0].form.translate(_ESCAPING)})"
    return "+".join([f"{morpheme.form.translate(_ESCAPING)}/{morpheme.tag}" for morpheme in morphemes])
