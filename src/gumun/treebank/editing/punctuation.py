"""The heads of punctuation marks, by UD's guidelines for `punct`: each is a leaf, and its arc crosses no other."""

from gumun.korean.marks import BULLET_SHAPES
from gumun.treebank.editing.paired_marks import find_enclosures
from gumun.treebank.editing.tree_editor import TreeEditor
from gumun.treebank.sentence import MAX_TREE_WORDS, Sentence, Word

_LEFT, _RIGHT = -1, 1
_STOPS = frozenset(".?!")
# Kaist 2.16 and GSD 2.17 attach any other bracket or quote like a comma.
_RELEASED_PAIRS = frozenset({"()", "[]", "{}", '""', "''", "“”", "«»", "《》", "「」", "『』"})


def attach_punctuation(sentence: Sentence, *, anew: bool = False, explain: bool = False) -> None:
    """Reattach, in place, the punctuation of a tree in UD order.

    By default it follows today's releases of Kaist and GSD, where a mark stays if it is within the right phrase.
    `anew` lets the words' tree alone decide, so that like marks get like heads in any treebank.
    """
    words = sentence.words
    marks = [word for word in words if word.upos == "PUNCT"]
    if len(words) > MAX_TREE_WORDS or len(marks) in (0, len(words)) or (not anew and _is_plain_full_stop(marks, words)):
        return
    tree = TreeEditor(sentence, explain=explain)
    free_words(tree)
    arcs = _Arcs(tree, strict=anew)
    for opening, closing, inside in find_enclosures(words):
        if not anew and _is_unpaired_in_releases(opening, closing):
            continue
        for mark, side in ((opening, _RIGHT), (closing, _LEFT)):
            if mark and mark.upos == "PUNCT" and (heads := [w for w in arcs.heads(mark, side) if w.id in inside]):
                arcs.add(mark, heads[-1], "enclosed-phrase")
    for mark in marks:
        if mark not in arcs:
            left, right = arcs.heads(mark, _LEFT), arcs.heads(mark, _RIGHT)
            phrase = _phrase_beside(arcs, mark, left, right)
            acceptable = [] if anew else left + right if _is_one_of_two(tree, mark) else phrase
            given = next((word for word in acceptable if word.id == mark.head), None)
            arcs.add(mark, given or _head_of_phrase(mark, phrase), "punctuation")


def _is_unpaired_in_releases(opening: Word | None, closing: Word | None) -> bool:
    """PKT, whose tags are SLQ and SRQ, has no such release."""
    marks = [mark for mark in (opening, closing) if mark]
    return marks[0].xpos not in ("SLQ", "SRQ") and "".join(mark.form for mark in marks) not in _RELEASED_PAIRS


def _is_plain_full_stop(marks: list[Word], words: list[Word]) -> bool:
    """The one mark of most sentences, which stays where it is."""
    stop = marks[0]
    in_place = (stop.form, stop.deprel, stop.id, stop.head) == (".", "punct", len(words), len(words) - 1)
    return in_place and all(word.head != stop.id for word in words)


def free_words(tree: TreeEditor) -> None:
    """What hangs from a mark goes to the word above it. A mark that is the root yields to the last word below it."""
    if all(word.upos == "PUNCT" for word in tree.words):
        return
    root = next(word for word in tree.words if not word.head)
    if root.upos == "PUNCT":
        word = tree.words_below_mark(root)[-1]
        tree.attach(word, root.id, "punctuation")
        tree.swap_with_head(word, "punct", "punctuation")
    for word in tree.words:
        while (head := tree.head_of(word)).upos == "PUNCT":
            tree.attach(word, head.head or 0, "punctuation")


def _is_one_of_two(tree: TreeEditor, mark: Word) -> bool:
    """Its head's phrase has a mark at each end, as in 수도, 서울, 인구는."""
    head = tree.head_of(mark)
    first, last = (dependents := tree.dependents(head))[0], dependents[-1]
    return first.id < head.id < last.id and first.upos == last.upos == "PUNCT" and mark.id in (first.id, last.id)


def _phrase_beside(arcs: "_Arcs", mark: Word, left: list[Word], right: list[Word]) -> list[Word]:
    """The possible heads in the phrase that the mark sets off, the highest last.

    Of the phrases on its two sides that is the dependent one: 와서 in 와서, 늦었다, but 배 in 사과, 배.
    """
    if not (left and right) or mark.form in _STOPS:
        return left or right
    if mark.form in BULLET_SHAPES or arcs.is_below(right[-1], left[-1]):
        return right
    return left if arcs.is_below(left[-1], right[-1]) else right + left


def _head_of_phrase(mark: Word, phrase: list[Word]) -> Word:
    """A stop ends the last conjunct, where the Korean treebanks have it: 밝다 in 넓고 밝다."""
    conjuncts = [word for word in phrase if word.deprel == "conj"] if mark.form in _STOPS else []
    return (conjuncts or phrase)[-1]


class _Arcs:
    """The arcs between words and those of the marks added so far, which a new one may not cross.

    Unless `strict`, it may cross an arc that is itself not projective, as the validator and the releases allow.
    """

    def __init__(self, tree: TreeEditor, *, strict: bool) -> None:
        self._tree, self._strict = tree, strict
        size = len(tree.words) + 1
        # Words are numbered from the root down, so that those below a word have a range of numbers.
        order, waiting = [], [word for word in tree.words if not word.head]
        while waiting:
            order.append(waiting.pop())
            waiting += [word for word in tree.dependents(order[-1]) if word.upos != "PUNCT"]
        self._number = {word.id: number for number, word in enumerate(order)}
        self._end = {word.id: number + 1 for number, word in enumerate(order)}
        # For each token: the first and last token that it has an arc with, and the numbers that its head may have.
        self._first, self._last = list(range(size)), list(range(size))
        self._allowed = [range(len(order))] * size
        for word in reversed(order):
            if word.head:
                self._end[word.head] = max(self._end[word.head], self._end[word.id])
                self._link(word.id, word.head)

    def __contains__(self, word: Word) -> bool:
        return word.id in self._number

    def is_below(self, word: Word, other: Word) -> bool:
        return self._number[other.id] <= self._number[word.id] < self._end[other.id]

    def heads(self, mark: Word, side: int) -> list[Word]:
        """The words on one side that the mark can hang from, the nearest first. One side always has one."""
        words, found = self._tree.words, []
        least, most, farthest = len(words), -1, mark.id  # of the tokens passed: their numbers, and where their arcs end
        for place in range(mark.id + side, 0 if side == _LEFT else len(words) + 1, side):
            if (number := self._number.get(place)) is None:
                continue
            if words[place - 1].upos != "PUNCT" and number in self._allowed[mark.id]:
                crosses = (farthest - place) * side > 0 and (self._strict or self._spans(farthest, mark))
                if number <= least and most < self._end[place] and not crosses:
                    found.append(words[place - 1])
            if self._spans(place, mark):
                break
            least, most = min(least, number), max(most, number)
            farthest = min(farthest, self._first[place]) if side == _LEFT else max(farthest, self._last[place])
        return found

    def add(self, mark: Word, head: Word, rule: str) -> None:
        self._tree.attach(mark, head.id, rule)
        self._tree.relabel(mark, "punct", rule)
        start = self._number[mark.id] = self._number[head.id]
        self._link(mark.id, head.id)
        for place in range(min(mark.id, head.id) + 1, max(mark.id, head.id)):
            allowed = self._allowed[place]
            self._allowed[place] = range(max(allowed.start, start), min(allowed.stop, self._end[head.id]))

    def _spans(self, place: int, mark: Word) -> bool:
        return self._first[place] < mark.id < self._last[place]

    def _link(self, one: int, other: int) -> None:
        left, right = sorted((one, other))
        self._last[left], self._first[right] = max(self._last[left], right), min(self._first[right], left)
