"""Sejong phrase trees to today's UD.

The trees first become what KLUE-DP holds, eojeols with Sejong labels and heads to the right, so that the two
treebanks share their tag map and label rules.
"""

from bisect import bisect_right
from collections.abc import Iterator
from functools import partial
from itertools import accumulate

from gumun.conversion.engine import PUNCTUATION, HeadFinder, Leaf, Sisters, check_tags, find_heads, is_parenthetical
from gumun.conversion.head_rules import HeadRules
from gumun.conversion.sejong.labels import eojeols_to_ud
from gumun.conversion.source import Source, from_trees
from gumun.korean.tagsets import SEJONG_PUNCTUATION, TAG_SETS
from gumun.treebank.editing.tree_editor import record_rule
from gumun.treebank.formats.phrase_files import SEJONG_NOTATION, split_trees
from gumun.treebank.phrase import Phrase, Token
from gumun.treebank.sentence import Sentence, Word

# The U tags mark what could not be analysed; Q stands for a quotation that has a tree of its own.
TAGS = TAG_SETS["Sejong"] | {"UNA", "UNC", "UNT", "Q"}


def _kind(form: str, tags: tuple[str, ...]) -> str:
    return PUNCTUATION if SEJONG_PUNCTUATION.issuperset(tags) else tags[0]


def _candidates(sisters: Sisters) -> Sisters:
    """L and R are opening and closing marks; a parenthesis glosses what stands before it."""
    if (
        sisters[-1].label not in ("L", "R")
        and sisters[-1].edge.kind != PUNCTUATION
        and "PRN" not in sisters[-1].functions
    ):
        return sisters[-1:]
    return [
        sister
        for position, sister in enumerate(sisters)
        if sister.label not in ("L", "R") and not (position and ("PRN" in sister.functions or is_parenthetical(sister)))
    ]


# Every phrase takes its rightmost candidate, and conjuncts carry the function tag CNJ, so both tables are empty.
HEAD_FINDER = HeadFinder(_kind, HeadRules({}), _candidates, lambda category, sisters: [sisters])


def convert_sejong(sentence: Sentence, *, explain: bool = False, keep_tree: bool = False) -> Sentence:
    """A sentence in UD order, with its punctuation split off. A kept tree is given the new words for leaves."""
    assert sentence.tree is not None
    check_tags(sentence, TAGS, "Sejong")
    leaves = find_heads(sentence, HEAD_FINDER, sentence.tree)
    groups = list(_eojeols(leaves))
    numbers = {leaf: number for number, group in enumerate(groups, 1) for leaf in group}
    words = [_join(group, numbers, explain) for group in groups]
    converted = eojeols_to_ud(Sentence(words, sentence.comments[:], place=sentence.place), explain=explain)
    if converted.text != sentence.get_comment("text"):
        _restore_spaces(leaves, converted.words)
        converted.set_comment("text", converted.text)
    if keep_tree:
        _replace_leaves(sentence.tree, converted.words)
        converted.tree = sentence.tree
    return converted


def _eojeols(leaves: list[Leaf]) -> Iterator[list[Leaf]]:
    """The treebank cuts "간다"고 into leaves. A particle after a mark rejoins its word even across a space."""
    group: list[Leaf] = []
    for leaf in leaves:
        if group and group[-1].word.space_after:
            if leaf.kind[0] in "JE" and group[-1].kind == PUNCTUATION:
                group.append(leaf)
                continue
            if leaf.kind != PUNCTUATION or (leaf.arc is not None and not leaf.arc.follows):
                yield group
                group = []
        group.append(leaf)
    yield group


def _depth(leaf: Leaf) -> int:
    depth = 0
    while leaf.arc is not None:
        depth, leaf = depth + 1, leaf.arc.head
    return depth


def _join(group: list[Leaf], numbers: dict[Leaf, int], explain: bool) -> Word:
    """The leaf nearest the root gives the eojeol its head and its label."""
    if len(group) == 1:
        top, word = group[0], group[0].word
        word = Word(numbers[top], word.form, word.lemma, xpos=word.xpos)
    else:
        heads = [leaf for leaf in group if leaf.kind != PUNCTUATION or leaf.dependents or leaf.arc is None] or group
        top = min(reversed(heads), key=_depth)
        forms, lemmas, tags = zip(*[(leaf.word.form, leaf.word.lemma, leaf.word.xpos) for leaf in group], strict=True)
        word = Word(numbers[top], "".join(forms), "+".join(lemmas), xpos="+".join(tags))
    word.head, word.deprel = 0, "S"
    if arc := top.arc:
        word.head, word.deprel = numbers[arc.head], "_".join((arc.dependent.label, *arc.dependent.functions[:1]))
    if explain:
        record_rule(word, top.arc.head_rule if top.arc else "root")
    return word


def _restore_spaces(leaves: list[Leaf], words: list[Word]) -> None:
    ends = accumulate(len(leaf.word.form) for leaf in leaves)
    spaces = {end for leaf, end in zip(leaves, ends, strict=True) if leaf.word.space_after}
    for word, end in zip(words, accumulate(len(word.form) for word in words), strict=True):
        word.space_after = end in spaces


def _replace_leaves(tree: Phrase, words: list[Word]) -> None:
    """Put each word where the leaf with its first letter stood."""
    tokens = tree.tokens()
    ends = list(accumulate(len(token.form) for token in tokens))
    replacements: dict[int, list[Token]] = {id(token): [] for token in tokens}
    offset = 0
    for word in words:
        token = tokens[min(bisect_right(ends, offset), len(tokens) - 1)]
        replacements[id(token)].append(Token(word.morphemes, word.form, word.space_after))
        offset += len(word.form)
    tree.replace_tokens(replacements)


SEJONG = Source((".txt", ".parse"), split_trees, from_trees(SEJONG_NOTATION, convert_sejong), head_final=False)
SEJONG_WITH_TREES = SEJONG._replace(convert=from_trees(SEJONG_NOTATION, partial(convert_sejong, keep_tree=True)))
