"""From a tree of eojeols to one whose punctuation and symbols are words (Chun et al. 2018, sections 3.2 to 3.4)."""

from typing import NamedTuple

from gumun.conversion.glosses import attach_gloss, exits_of, find_parentheses
from gumun.conversion.symbols import Piece, cut_eojeol, is_plain
from gumun.korean.marks import QUOTE_OF, SEPARATORS
from gumun.korean.rules import Rule, RuleTable
from gumun.korean.sejong_upos import sejong_upos
from gumun.treebank.editing.paired_marks import find_enclosures
from gumun.treebank.editing.tree_editor import TreeEditor
from gumun.treebank.sentence import Sentence, Word

PAUSES = frozenset(".,?!")


class Cut(NamedTuple):
    """A word cut from an eojeol, and the token before it."""

    word: Word
    previous: Word


# The labels of an eojeol's other words; its first word inherits the eojeol's arc.
CUT_LABELS: RuleTable[Cut, str] = RuleTable(
    Rule("cut-symbol", "punct", lambda cut: cut.word.upos in ("PUNCT", "SYM"), "갔다."),
    Rule("cut-particle", "case", lambda cut: cut.word.upos == "ADP", "'봄'을"),
    Rule("cut-copula", "cop", lambda cut: cut.word.xpos.startswith("VCP"), "'봄'이다"),
    Rule("cut-ending", "mark", lambda cut: cut.word.xpos.startswith("E"), '"간다"며'),
    Rule("cut-conjunct", "conj", lambda cut: cut.previous.form in SEPARATORS, "연구·개발"),
    Rule("cut-word", "flat", lambda cut: True, "김모(34)씨"),
)


def split_symbols(sentence: Sentence, *, explain: bool = False) -> Sentence:
    """Retokenize a tree in UD order whose words are eojeols with Sejong morphemes.

    An eojeol that loses no more than a stop or comma keeps its UPOS; other pieces take theirs from their morphemes.
    """
    words: list[Word] = []
    groups: list[tuple[Word, list[Word]]] = []
    for eojeol in sentence.words:
        groups.append(_cut(eojeol, len(words) + 1))
        words += groups[-1][1]
    for eojeol, (carrier, _) in zip(sentence.words, groups, strict=True):
        carrier.head = groups[eojeol.head - 1][0].id if eojeol.head else 0
    result = Sentence(words, list(sentence.comments), place=sentence.place)
    tree = TreeEditor(result, explain=explain)
    for carrier, pieces in groups:
        for word in pieces:
            if word is not carrier and (rule := CUT_LABELS.first(Cut(word, words[word.id - 2]))):
                tree.attach(word, carrier.id, rule.name)
                tree.relabel(word, rule.result, rule.name)
    _attach_marks_to_previous_words(tree)
    eojeol_of = [0, *[carrier.id for carrier, pieces in groups for _ in pieces]]
    hosts = {inside: host for host, inside in find_parentheses(words)}
    for opening, closing, inside in find_enclosures(words):
        if opening and closing:
            if (host := hosts.get(inside)) and eojeol_of[host.id] == eojeol_of[opening.id]:
                attach_gloss(tree, tree.head_of(host) if host.deprel == "punct" and host.head else host, inside)
            _attach_pair(tree, opening, closing, inside)
    return result


def _cut(eojeol: Word, first_id: int) -> tuple[Word, list[Word]]:
    """The word that inherits the eojeol's arc, and all of its words."""
    if is_plain(eojeol.form) and eojeol.xpos != "_":
        whole = eojeol.copy()
        whole.id = first_id
        return whole, [whole]
    pieces = cut_eojeol(eojeol.form, eojeol.morphemes)
    if eojeol.deprel == "punct" and all(sejong_upos(piece.morphemes) == "PUNCT" for piece in pieces):
        # The treebank made a token of it already.
        pieces = [Piece(eojeol.form, [morpheme for piece in pieces for morpheme in piece.morphemes], False)]
    words = [Word(number, piece.form, misc="SpaceAfter=No") for number, piece in enumerate(pieces, first_id)]
    for word, piece in zip(words, pieces, strict=True):
        word.morphemes = piece.morphemes
        word.upos = sejong_upos(piece.morphemes)
    carrier = next((word for word, piece in zip(words, pieces, strict=True) if piece.is_word), words[0])
    carrier.deprel, carrier.feats, carrier.misc = eojeol.deprel, eojeol.feats, eojeol.misc
    if all(word is carrier or word.form in PAUSES for word in words):
        carrier.upos = eojeol.upos
    if len(words) > 1:
        carrier.space_after = False
        words[-1].space_after = eojeol.space_after
    return carrier, words


def _attach_marks_to_previous_words(tree: TreeEditor) -> None:
    previous = None
    for word in tree.words:
        if word.deprel != "punct":
            previous = word
        elif previous and not tree.dependents(word) and (word.head or 0) < word.id:
            tree.attach(word, previous.id, "mark-after-word")


def _attach_pair(tree: TreeEditor, opening: Word, closing: Word, inside: range) -> None:
    exits = [word for word in exits_of(tree, inside) if word.deprel != "punct"]
    if not exits:
        return
    # A quotation is a tree of its own, and its marks go on the word that links it to the rest.
    followers = [opening, closing]
    if QUOTE_OF.get(closing.form) == '"':
        followers += [word for word in tree.words[closing.id : closing.id + 1] if word.deprel in ("case", "mark")]
    for word in followers:
        if word.head and not tree.dependents(word):
            tree.attach(word, exits[-1].id, "quotation")
