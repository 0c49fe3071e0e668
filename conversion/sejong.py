"""Sejong phrase trees to today's UD.

The trees first become what KLUE-DP holds, eojeols with Sejong labels and heads to the right, so that the two
treebanks share their tag map and label rules.
"""

from collections.abc import Iterator
from itertools import accumulate

from gumun.conversion.engine import PUNCTUATION, HeadFinder, Leaf, Sisters, check_tags, find_heads, is_parenthetical
from gumun.conversion.head_rules import HeadRules
from gumun.conversion.rules import record_rule
from gumun.conversion.sejong_labels import eojeols_to_ud
from gumun.conversion.sejong_tags import BY_STEM, PUNCTUATION_TAGS
from gumun.conversion.source import Source
from gumun.treebank.conllu import Block
from gumun.treebank.phrase import Phrase, Token
from gumun.treebank.phrase_files import SEJONG_NOTATION, parse_entry, split_trees
from gumun.treebank.sentence import Sentence, Word

# NA and the U tags mark what could not be analysed; Q stands for a quotation that has a tree of its own.
TAGS = frozenset((*BY_STEM, *PUNCTUATION_TAGS, "NA", "UNA", "UNC", "UNT", "Q"))


def _kind(form: str, tags: tuple[str, ...]) -> str:
    return PUNCTUATION if PUNCTUATION_TAGS.issuperset(tags) else tags[0]


def _candidates(sisters: Sisters) -> Sisters:
    """L and R are opening and closing marks; a parenthesis glosses what stands before it."""
    return [
        sister
        for position, sister in enumerate(sisters)
        if sister.label not in ("L", "R") and not (position and ("PRN" in sister.functions or is_parenthetical(sister)))
    ]


# Every phrase takes its rightmost candidate, and conjuncts carry the function tag CNJ, so both tables are empty.
HEAD_FINDER = HeadFinder(_kind, HeadRules({}), _candidates, lambda category, sisters: None)


def convert_sejong(sentence: Sentence, *, explain: bool = False) -> Sentence:
    """A sentence in UD order, with its punctuation split off. Its tree is changed to have the new words as leaves."""
    assert sentence.tree is not None
    check_tags(sentence, TAGS, "Sejong")
    groups = list(_eojeols(find_heads(sentence, HEAD_FINDER, sentence.tree)))
    numbers = {leaf: number for number, group in enumerate(groups, 1) for leaf in group}
    words = [_join(group, numbers, explain) for group in groups]
    converted = eojeols_to_ud(Sentence(words, sentence.comments, place=sentence.place), explain=explain)
    _replace_leaves(sentence.tree, converted.words)
    converted.tree = sentence.tree
    converted.set_comment("text", converted.text)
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
    heads = [leaf for leaf in group if leaf.kind != PUNCTUATION or leaf.dependents or leaf.arc is None] or group
    top = heads[0] if len(heads) == 1 else min(reversed(heads), key=_depth)
    word = Word(
        numbers[top],
        "".join([leaf.word.form for leaf in group]),
        "+".join([leaf.word.lemma for leaf in group]),
        xpos="+".join([leaf.word.xpos for leaf in group]),
        head=numbers[top.arc.head] if top.arc else 0,
        deprel="_".join([top.arc.dependent.label, *top.arc.dependent.functions[:1]]) if top.arc else "S",
    )
    if explain:
        record_rule(word, top.arc.head_rule if top.arc else "root")
    return word


def _replace_leaves(tree: Phrase, words: list[Word]) -> None:
    """Put each word where the leaf with its first letter stood, and give it the spacing of the printed sentence."""
    tokens = tree.tokens()
    ends = list(accumulate(len(token.form) for token in tokens))
    spaces = {end for token, end in zip(tokens, ends, strict=True) if token.space_after}
    replacements: dict[int, list[Token]] = {id(token): [] for token in tokens}
    offset = position = 0
    for word in words:
        while offset >= ends[position] and position < len(ends) - 1:
            position += 1
        offset += len(word.form)
        if word.space_after != (offset in spaces):
            word.space_after = offset in spaces
        replacements[id(tokens[position])].append(Token(word.morphemes, word.form, offset in spaces))
    for phrase in reversed([node for node in tree.walk() if isinstance(node, Phrase)]):
        phrase.children = [
            new
            for child in phrase.children
            if not isinstance(child, Phrase) or child.children
            for new in replacements.get(id(child), [child])
        ]


def _convert_block(block: Block, source: str, *, explain: bool = False) -> Sentence:
    return convert_sejong(parse_entry(block, source, SEJONG_NOTATION), explain=explain)


SEJONG = Source((".txt", ".parse"), split_trees, _convert_block, head_final=False)
