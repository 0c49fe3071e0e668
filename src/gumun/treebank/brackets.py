"""Bracketed phrase trees in and out, with the leaves of PKT, KAIST and Sejong (`밥/NNC`) or Penn's (`(NNC 밥)`)."""

import re
from functools import lru_cache

from gumun.errors import InputError, Place
from gumun.korean.hangul import FINAL_LETTERS
from gumun.treebank.morphemes import Morpheme, split_morphemes
from gumun.treebank.notation.blocks import Block
from gumun.treebank.notation.continuations import rejoin_eojeols
from gumun.treebank.notation.penn import ID_NODE, LEAF, NOTES, WRAPPERS, has_penn_leaves, is_bare_empty
from gumun.treebank.phrase import Empty, Phrase, Token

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
_BARE_EMPTY = re.compile(r"\*[A-Za-z?]+\*")
_PIECE = re.compile(
    r"\s*(?:"
    r"(?P<tagged>\((?P<tags>[a-z][a-z0-9+]*)\s+(?P<word>[()]|(?:(?!/[a-z])[^\s()])+)\s*\))"  # (npd+jcs 이게)
    r"|(?P<none>\(-NONE-\s+(?P<element>[^\s()]+)\s*\))"
    r"|(?P<open>\((?!/[A-Za-z_])\s*(?P<label>[^\s()/]*(?![^\s()]))?)"
    r"|(?P<close>\)(?!/[A-Za-z_]))"
    rf"|(?P<empty>{_BARE_EMPTY.pattern}(?:-[0-9]{{1,9}})?(?![^\s()]))"
    r"|(?P<quote>Q[0-9]*(?=\s*\)))"  # Sejong's stand-in for a quoted clause that has a tree of its own
    r"|(?P<plus>(?:(?<=\))\+|\+(?![0-9+]))(?!/[A-Za-z_]))"  # `)+가/jcs`, `+ 4/SN`; but `+4/SN` is a signed number
    rf"|(?P<leaf>{_FORM}/{_TAG}(?:{_JOINER}{_FORM}/{_TAG})*)"
    r"|(?P<other>[^\s()]+|\S))"
)
_PENN_PIECE = re.compile(
    rf"\s*(?:(?P<tagged>{LEAF})|(?P<open>\(\s*(?P<label>[^\s()]*))|(?P<close>\))|(?P<other>[^\s()]+))"
)
# What follows a label in some treebanks: sort information (NP;{MAN}), features (NC##g=m##) or a parent (NP^S).
_AFTER_CATEGORY = re.compile(r"(?<=.)(?:[;{^]|##).*")
_AFTER_TAG = re.compile(r"(?<=\w)(?:[;{].*|##.*|[-=][0-9]{1,9}$)")


def parse_tree(lines: Block, source: str, *, penn: bool | None = None) -> Phrase:
    """Read one tree. A token has a form only where the notation gives one, and no space where a `+` continues it.

    `penn` tells whether the leaves are Penn's, where the file has shown it.
    """
    text = "\n".join([line for _, line in lines]).rstrip()
    penn = has_penn_leaves(text) if penn is None else penn
    historical = penn and bool(ID_NODE.search(text))

    def fault(offset: int, cause: str) -> InputError:
        return InputError(Place(source, lines[min(text.count("\n", 0, offset), len(lines) - 1)][0]), cause)

    top = Phrase("")
    stack, start, last_token, continued = [top], 0, None, False
    for piece in (_PENN_PIECE if penn else _PIECE).finditer(text):
        kind = piece.lastgroup or ""
        if kind == "close":
            if len(stack) == 1:
                raise fault(piece.start(kind), "unbalanced brackets: a `)` closes nothing")
            if not (closed := stack.pop()).children:
                raise fault(piece.start(kind), f"the phrase ({closed.category}) is empty")
        elif len(stack) == 1 and (top.children or kind != "open"):
            cause = "follows the end of the tree; are the brackets unbalanced?" if top.children else "is in no tree"
            raise fault(piece.start(kind), f"`{piece[kind].strip()[:40]}` {cause}")
        elif kind == "open":
            category, functions, index = _split_label(piece["label"] or "")
            if not category and len(stack) > 1:
                raise fault(piece.start(kind), "a phrase has no label")
            if len(stack) > MAX_DEPTH:
                raise fault(piece.start(kind), f"the tree is more than {MAX_DEPTH} phrases deep")
            start = start if len(stack) > 1 else piece.start(kind)
            phrase = Phrase(category, [], functions, index)
            stack[-1].children.append(phrase)
            stack.append(phrase)
        elif kind == "other":
            advice = "the other words are written (TAG word)" if penn else "write morphemes as form/TAG+form/TAG"
            raise fault(piece.start(kind), f"`{piece[kind][:40]}` is no leaf; {advice}")
        elif kind == "plus":
            if last_token is None:
                raise fault(piece.start(kind), "a leading `+` continues an eojeol, but no word comes before this one")
            last_token.space_after, continued = False, True
        else:
            leaf = _penn_leaf(piece["tags"], piece["word"], historical) if penn else _leaf(piece)
            last_token = leaf if isinstance(leaf, Token) else last_token
            stack[-1].children.append(leaf)
    if len(stack) > 1:
        raise fault(start, f"unbalanced brackets: {len(stack) - 1} `)` missing in the tree that starts here")
    if continued:
        if last_token is not None and not last_token.space_after:
            raise fault(len(text), "a `+` is followed by no morpheme")
        rejoin_eojeols(top)
    return _unwrap_penn(top, Place(source, lines[0][0])) if penn else _unwrap(top, Place(source, lines[0][0]))


def _unwrap(tree: Phrase, place: Place) -> Phrase:
    """Drop the unlabelled bracket that Penn tools put round a tree."""
    while not tree.category:
        if len(tree.children) != 1 or not isinstance(only := tree.children[0], Phrase):
            raise InputError(place, "a phrase has no label" if tree.children else "there is no tree here")
        tree = only
    return tree


def _unwrap_penn(tree: Phrase, place: Place) -> Phrase:
    """Drop the notes and the wrapper. A wrapper round a lone word or several phrases stays, as their root."""
    if not tree.children:
        raise InputError(place, "there is no tree here")
    for phrase in reversed(tree.phrases()):
        phrase.children = [child for child in phrase.children if not _is_note(child)]
    while tree.category in ("", *WRAPPERS) and len(tree.children) == 1 and isinstance(tree.children[0], Phrase):
        tree = tree.children[0]
    tree.category, tree.penn = tree.category or WRAPPERS[0], True
    return tree


def _is_note(node: Phrase | Token | Empty) -> bool:
    if isinstance(node, Phrase):
        return node.category in NOTES or not node.children
    return isinstance(node, Token) and len(node.morphemes) == 1 and node.morphemes[0].tag in NOTES


@lru_cache(maxsize=1024)
def _split_label(label: str) -> tuple[str, tuple[str, ...], int | None]:
    category, *parts = re.split("[-_=]", _AFTER_CATEGORY.sub("", label))
    indices = [int(part) for part in parts if re.fullmatch("[0-9]{1,9}", part)]
    return category, tuple(part for part in parts if part and not part.isdigit()), indices[0] if indices else None


def _leaf(piece: re.Match[str]) -> Token | Empty:
    match piece.lastgroup:
        case "leaf":
            morphemes = list(_morphemes(piece["leaf"]))
            return Token([], morphemes[0].form) if morphemes[0].tag == _UNTAGGED else Token(morphemes)
        case "tagged":
            return _tagged_token(piece["tags"], piece["word"])
        case "quote":
            return Token([Morpheme(piece["quote"], "Q")], piece["quote"])
        case _:
            return _empty(piece["element"] or piece["empty"])


def _penn_leaf(label: str, word: str, historical: bool) -> Phrase | Token | Empty:
    """An empty element is `(-NONE- *pro*)`, or stands bare in its phrase: `(NP-SBJ *pro*)`."""
    if label == "-NONE-":
        return _empty(word)
    if word not in _UNESCAPES and is_bare_empty(label, word, historical=historical):
        category, functions, index = _split_label(label)
        return Phrase(category, [_empty(word)], functions, index)
    return _tagged_token(_AFTER_TAG.sub("", label), word)


def _tagged_token(tags: str, word: str) -> Token:
    word = _unescape(word)
    morphemes = split_morphemes(word, tags)
    if len(morphemes) > 1:
        return Token([Morpheme(_unescape(morpheme.form), morpheme.tag) for morpheme in morphemes])
    return Token(morphemes, word)


def _empty(element: str) -> Empty:
    indexed = re.fullmatch("(.+)-([0-9]{1,9})", element)
    return Empty(indexed[1], int(indexed[2])) if indexed else Empty(element)


@lru_cache(maxsize=8192)
def _morphemes(leaf: str) -> tuple[Morpheme, ...]:
    return tuple([Morpheme(_unescape(form), tag) for form, tag in _MORPHEME.findall(leaf)])


def _unescape(form: str) -> str:
    if ord(form[0]) in FINAL_LETTERS:
        form = FINAL_LETTERS[ord(form[0])] + form[1:]
    return _ESCAPED.sub(lambda match: _UNESCAPES[match.group()], form) if "-" in form or "*" in form else form


def format_brackets(tree: Phrase) -> str:
    """One line, which NLTK reads too: in PKT notation, or Penn's for a tree that has `penn` set.

    A token without morphemes has the tag `_`.
    """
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
                element = kind + _format_index(index)
                pieces.append(f" (-NONE- {element})" if tree.penn or not _BARE_EMPTY.fullmatch(kind) else f" {element}")
            case Token() as token:
                pieces.append(" " + _format_token(token, tree.penn))
    return "".join(pieces)[1:]


def _format_index(index: int | None) -> str:
    return "" if index is None else f"-{index}"


def _format_token(token: Token, penn: bool) -> str:
    morphemes = token.morphemes or [Morpheme(token.form, _UNTAGGED)]
    if penn:
        forms = "+".join([morpheme.form.translate(_ESCAPING) for morpheme in morphemes])
        return f"({'+'.join([morpheme.tag for morpheme in morphemes])} {forms})"
    if "+" in morphemes[0].tag:  # tags that could not be paired with morphemes
        return f"({morphemes[0].tag.lower()} {morphemes[0].form.translate(_ESCAPING)})"
    return "+".join([f"{morpheme.form.translate(_ESCAPING)}/{morpheme.tag}" for morpheme in morphemes])
