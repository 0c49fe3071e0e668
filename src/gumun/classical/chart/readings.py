"""From trees over morphemes to readings: trees over words, ranked, with the arguments that each leaves out.

A phrase here is a word with the function words that lean on it, such as 먹을 수 있다 with its full stop. The grammar
lets the last morpheme govern; treebanks make the content word the head, and so does a reading.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import TYPE_CHECKING, NamedTuple

from gumun.classical.chart.forest import ArcScores, Forest, Phase, Ranking, Tree
from gumun.classical.chart.grammar import DEPENDENT, GOVERNOR
from gumun.treebank.sentence import Sentence, Word

if TYPE_CHECKING:
    import numpy as np

# Word forms → log-probabilities [dependent, head], where 0 is the root.
Ranker = Callable[[list[str]], "np.ndarray"]
# Stands in for log 0, so that impossible readings can still be ordered.
LOWEST_SCORE = -1e4
UNSPECIFIED = "dep"


class Gap(NamedTuple):
    """An argument that no case-marked dependent fills; a topic or a relative clause's noun may stand for it."""

    predicate: Word
    # More than one where the sentence leaves it open: 존은 먹었다 has a subject or an object.
    arguments: tuple[str, ...]
    supplier: Word | None


@dataclass
class Reading:
    sentence: Sentence
    score: float
    gaps: list[Gap]
    # More than one if the sentence has no parse: the first and last word ID of each piece.
    pieces: list[tuple[int, int]]


class Phrases:
    """A forest's words, grouped by the joins that every reading has. Words count from 0."""

    def __init__(self, forest: Forest) -> None:
        self.members: list[list[int]] = []
        self.heads: list[int] = []
        self.of_morpheme: list[int] = []
        self.first_morphemes: list[int] = []
        only_opens = []
        for word, group in groupby(range(len(forest.terminals)), lambda at: forest.terminals[at].word):
            morphemes = list(group)
            if forest.starts_phrase(morphemes[0]):
                self.members.append([])
            self.members[-1].append(word)
            self.first_morphemes.append(morphemes[0])
            self.of_morpheme += [len(self.members) - 1] * len(morphemes)
            only_opens.append(forest.openings.issuperset(morphemes))
        self.heads = [next((word for word in words if not only_opens[word]), words[-1]) for words in self.members]

    def spread(self, score: Callable[[int, int], float]) -> ArcScores:
        """Scores of arcs between morphemes, given those from a phrase to a later one."""
        size = len(self.members)
        between = [[score(a, b) if a < b else 0.0 for b in range(size)] for a in range(size)]
        rows = [[row[b] for b in self.of_morpheme] for row in between]
        return [rows[a] for a in self.of_morpheme]


class Reader:
    """The readings of a forest. Without a ranker, those with shorter arcs come first."""

    def __init__(self, forest: Forest, arguments: Sequence[str] = ()) -> None:
        self.forest = forest
        self.phrases = Phrases(forest)
        self._arguments = arguments

    def ranked(self, ranker: Ranker | None = None) -> Iterator[Reading]:
        """The readings, best first, each built on demand. A sentence without a parse has one, of its longest pieces."""
        return self.by_scores(self._ask(ranker) if ranker else lambda a, b: a - b)

    def by_scores(self, score: Callable[[int, int], float]) -> Iterator[Reading]:
        ranking = Ranking(self.forest, self.phrases.spread(score))
        if not self.forest.roots:
            yield self._reading(ranking.pieces())
        for tree in ranking.trees():
            yield self._reading([tree])

    def _ask(self, ranker: Ranker) -> Callable[[int, int], float]:
        import numpy as np

        words = np.asarray(ranker([word.form for word in self.forest.sentence.words]), dtype=float)[1:, 1:]
        # Summing over both phrases makes the score blind to which word a treebank takes for the head.
        starts = [members[0] for members in self.phrases.members]
        summed = np.logaddexp.reduceat(np.logaddexp.reduceat(np.fmax(words, LOWEST_SCORE), starts, 0), starts, 1)
        table = np.minimum(summed, 0).tolist()
        return lambda a, b: table[a][b]

    def _reading(self, trees: list[Tree]) -> Reading:
        sentence, phrases = self.forest.sentence.copy(), self.phrases
        words = sentence.words
        whole = Tree(sum(tree.score for tree in trees), {}, {})
        for tree in trees:
            whole.arcs.update(tree.arcs)
            whole.states.update(tree.states)
        root = words[phrases.heads[-1]]
        for word in words:
            word.head, word.deprel, word.deps, word.probability = root.id, UNSPECIFIED, "_", None
            word.set_misc("ArcProb", None)  # it belonged to the model's own tree
        for morpheme, (governor, rule) in whole.arcs.items():
            if phrases.of_morpheme[morpheme] != phrases.of_morpheme[governor]:
                word = self._head_word(words, morpheme)
                word.head = self._head_word(words, governor).id
                word.deprel = rule.relation if self.forest.unified else UNSPECIFIED
        for members, head in zip(phrases.members, phrases.heads, strict=True):
            self._attach_function_words(words, members, head, whole)
        root.head, root.deprel = 0, "root"
        terminals = self.forest.terminals
        spans = [(terminals[min(tree.states)].word + 1, terminals[max(tree.states)].word + 1) for tree in trees]
        return Reading(sentence, whole.score, self._gaps(words, whole), spans)

    def _head_word(self, words: list[Word], morpheme: int) -> Word:
        return words[self.phrases.heads[self.phrases.of_morpheme[morpheme]]]

    def _attach_function_words(self, words: list[Word], members: list[int], head: int, tree: Tree) -> None:
        for index in members:
            if index == head:
                continue
            # The join at this word's boundary on the side of the head.
            join = tree.arcs.get(self.phrases.first_morphemes[index + (index < head)] - 1)
            target = head
            if index < head or (join and join.rule.attach == "next" and index < members[-1]):
                target = index + 1
            elif join and join.rule.attach == "previous" and words[index - 1].head != words[index].id:
                target = index - 1
            words[index].head = words[target].id
            words[index].deprel = join.rule.relation if join else UNSPECIFIED

    def _gaps(self, words: list[Word], tree: Tree) -> list[Gap]:
        gaps = [
            Gap(self._head_word(words, morpheme), (argument,), None)
            for morpheme, state in sorted(tree.states.items())
            for argument in self._arguments
            if state.phase is Phase.OPEN and (value := state.features.at([argument])) and value.atoms == {"open"}
        ]
        for morpheme, (governor, rule) in sorted(tree.arcs.items()):
            for side, ends in ((GOVERNOR, (governor, morpheme)), (DEPENDENT, (morpheme, governor))):
                predicate, supplier = (self._head_word(words, end) for end in ends)
                fitting = [
                    index
                    for index, gap in enumerate(gaps)
                    if gap.predicate is predicate
                    and gap.supplier is None
                    and any((side, argument) in rule.supplies for argument in gap.arguments)
                ]
                either = tuple(dict.fromkeys(argument for index in fitting for argument in gaps[index].arguments))
                for index in fitting:
                    gaps[index] = Gap(predicate, either, supplier if index == fitting[0] else None)
        return gaps
