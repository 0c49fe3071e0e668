"""Changes to a dependency tree, each in the name of a rule."""

from collections.abc import Mapping

from gumun.treebank.sentence import Sentence, Word, check_length

RULE_KEY = "Rule"


def record_rule(word: Word, name: str) -> None:
    """Add to the rules that made the word's arc, oldest first: `Rule=head:VP:VV,object`."""
    earlier = word.get_misc(RULE_KEY)
    word.set_misc(RULE_KEY, f"{earlier},{name}" if earlier else name)


class TreeEditor:
    """Edits a sentence in place and knows each word's dependents. With `explain`, a change leaves its rule in MISC."""

    def __init__(self, sentence: Sentence, *, explain: bool = False) -> None:
        check_length(sentence)
        self.sentence = sentence
        self.words = sentence.words
        self.explain = explain
        self._root = Word(0, "")
        self._dependents: list[set[int]] = [set() for _ in range(len(self.words) + 1)]
        for word in self.words:
            self._dependents[word.head or 0].add(word.id)

    def head_of(self, word: Word) -> Word:
        """The word's head; that of the root is a blank word with ID 0."""
        return self.words[word.head - 1] if word.head else self._root

    def dependents(self, word: Word) -> list[Word]:
        return [self.words[number - 1] for number in sorted(self._dependents[word.id])]

    def words_below_mark(self, mark: Word) -> list[Word]:
        """The nearest level of words that hang from a mark, directly or through other marks."""
        level = self.dependents(mark)
        while level and all(word.upos == "PUNCT" for word in level):
            level = [dependent for word in level for dependent in self.dependents(word)]
        return [word for word in level if word.upos != "PUNCT"]

    def attach(self, word: Word, head: int, rule: str) -> None:
        if head != word.head:
            self._dependents[word.head or 0].discard(word.id)
            self._dependents[head].add(word.id)
            word.head = head
            self.record(word, rule)

    def relabel(self, word: Word, deprel: str, rule: str) -> None:
        if deprel != word.deprel:
            word.deprel = deprel
            self.record(word, rule)

    def swap_with_head(self, word: Word, deprel: str, rule: str) -> None:
        """Give a word its head's place and label; the head goes below it as `deprel`. Other dependents stay."""
        head = self.head_of(word)
        self.attach(word, head.head or 0, rule)
        self.attach(head, word.id, rule)
        self.pass_labels({word.id: head.id, head.id: word.id})
        head.deprel = deprel

    def pass_labels(self, sources: Mapping[int, int]) -> None:
        """Give each of these words the label and the probability that another had."""
        given = [self.words[source - 1] if source else self._root for source in sources.values()]
        for number, arc in zip(sources, [(word.deprel, word.probability) for word in given], strict=True):
            word = self.words[number - 1] if number else self._root
            word.deprel, word.probability = arc

    def record(self, word: Word, rule: str) -> None:
        if self.explain and (word.get_misc(RULE_KEY) or "").rpartition(",")[2] != rule:
            record_rule(word, rule)
