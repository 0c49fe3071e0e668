"""What stands in brackets or quotes: a gloss hangs from the word before it, and a particle from the whole phrase."""

from collections.abc import Iterator
from typing import NamedTuple

from gumun.korean.marks import OPENS_GLOSS
from gumun.korean.tagsets import sejong_tag
from gumun.korean.unified_upos import NOMINALS
from gumun.treebank.editing.direction import REORDERED
from gumun.treebank.editing.paired_marks import find_enclosures
from gumun.treebank.editing.tree_editor import TreeEditor
from gumun.treebank.sentence import Word


class Parenthesis(NamedTuple):
    """`host` is the word that it glosses. The 주 of 대표 (주)한빛 glosses none."""

    host: Word | None
    inside: range


def find_parentheses(words: list[Word]) -> Iterator[Parenthesis]:
    """Inner ones first. Both of 연합(UN)(1945) gloss 연합."""
    hosts: dict[int, Word] = {}
    for opening, closing, inside in find_enclosures(words):
        if opening and closing and opening.form in OPENS_GLOSS:
            host = None if _leans_right(words, opening, closing) else _word_before(words, opening, hosts)
            if host and _is_part_of_sentence(words, host, opening, inside):
                host = None
            if host:
                hosts[closing.id] = host
            yield Parenthesis(host, inside)


def _leans_right(words: list[Word], opening: Word, closing: Word) -> bool:
    before_noun = not closing.space_after and closing.id < len(words) and words[closing.id].upos in NOMINALS
    return before_noun and words[opening.id - 2].space_after


def _is_part_of_sentence(words: list[Word], before: Word, opening: Word, inside: range) -> bool:
    """The brackets hold words that the sentence needs: 더 (빨리) 간다, 그가 쓴 [봄날]을 읽었다."""
    last_tag = sejong_tag(before.xpos.rpartition("+")[2]) or ""
    is_complete = last_tag.startswith(("J", "E")) and words[opening.id - 2].space_after
    if before.head in inside:
        is_modifier = before.deprel in ("advmod", "det") and before.upos not in NOMINALS
        return is_modifier or (is_complete and last_tag != "EF")
    return is_complete and any(
        word.upos != "PUNCT" and (word.head or 0) > inside.stop and word.deprel not in ("appos", "parataxis")
        for word in words[inside.start - 1 : inside.stop - 1]
    )


def _word_before(words: list[Word], opening: Word, hosts: dict[int, Word]) -> Word | None:
    for number in reversed(range(1, opening.id)):
        word = words[number - 1]
        if word.upos != "PUNCT" or number in hosts or word.form in OPENS_GLOSS:
            return word if word.upos != "PUNCT" else hosts.get(number)
    return None


def attach_glosses(tree: TreeEditor) -> set[int]:
    """Hang each gloss from its word, as in 한국은행(BOK)은, and return the IDs in them."""
    glossed: set[int] = set()
    for host, inside in find_parentheses(tree.words):
        if host:
            attach_gloss(tree, host, inside)
            _flatten_foreign(tree, host, inside)
            glossed.update(inside)
    return glossed


def _flatten_foreign(tree: TreeEditor, host: Word, inside: range) -> None:
    """UD gives foreign words no structure: 재정부(Ministry of Finance)."""
    words = tree.words[inside.start - 1 : inside.stop - 1]
    if len(words) > 1 and all(word.xpos == "SL" and word.deprel != "punct" for word in words):
        for word in words:
            tree.attach(word, host.id if word is words[0] else inside.start, "foreign-gloss")
            tree.relabel(word, "appos" if word is words[0] else "flat", "foreign-gloss")


def exits_of(tree: TreeEditor, inside: range) -> list[Word]:
    """The words whose heads are outside."""
    return [word for word in tree.words[inside.start - 1 : inside.stop - 1] if word.head not in inside]


def top_above(tree: TreeEditor, host: Word, inside: range) -> Word:
    """The highest word of the gloss that the host hangs from, or else the host."""
    top, word = host, host
    while word.id:
        top = word if word.id in inside else top
        word = tree.head_of(word)
    return top


def attach_gloss(tree: TreeEditor, host: Word, inside: range) -> None:
    """In 달러(10억 원)에, 달러 has the arc of the whole and the particle, and the last word inside is in apposition."""
    if not any(word.deprel != "punct" for word in exits_of(tree, inside)):
        return
    top = top_above(tree, host, inside)
    tree.attach(host, top.head or 0, "glossed-word")
    tree.relabel(host, top.deprel, "glossed-word")
    for number in inside:
        for dependent in tree.dependents(tree.words[number - 1]):
            if dependent.id not in inside:
                tree.attach(dependent, host.id, "glossed-word")
    exits = exits_of(tree, inside)
    gloss = [word for word in exits if word.deprel != "punct"][-1]
    for word in exits:
        tree.attach(word, host.id if word is gloss else gloss.id, "gloss")
        if word is gloss:
            tree.relabel(word, "appos", "gloss")
        elif word is top or word.deprel in REORDERED | {"appos"}:
            tree.relabel(word, "compound", "gloss")


def lift_particles(tree: TreeEditor) -> None:
    """The 를 of '사과와 배'를 marks the whole list. On 배 it would keep the closing quote from the list's head."""
    for opening, closing, inside in find_enclosures(tree.words):
        heads = [word for word in exits_of(tree, inside) if word.upos != "PUNCT"]
        if opening and closing and len(heads) == 1:
            for word in tree.words[closing.id :]:
                if word.head in inside and word.deprel in ("case", "mark", "cop"):
                    tree.attach(word, heads[0].id, "particle-after-quote")
