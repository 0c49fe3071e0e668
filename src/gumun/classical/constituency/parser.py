"""What the grammars share: how trees are read, what a sentence gives them, and the flat tree for no parse."""

import gc
import logging
import math
from abc import abstractmethod
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, Self

import numpy as np

from gumun.classical.constituency.figures import corpus_figures
from gumun.classical.constituency.leaves import list_leaves, token_edges, with_tree
from gumun.classical.constituency.nodes import EMPTY_MARK, TAG_MARK, TOP, Node, empty_morpheme, read_off
from gumun.classical.constituency.recovery import EmptyElementTagger
from gumun.classical.constituency.terminals import Vocabulary
from gumun.classical.settings import require, require_counts
from gumun.corpora.corpus import SPLITS, Corpus
from gumun.errors import GumunError, InputError, check_choice
from gumun.files.records import read_json, write_json
from gumun.korean.tagsets import is_korean_tag_set
from gumun.system import Run, System
from gumun.treebank.morphemes import Morpheme
from gumun.treebank.notation.empty_elements import marked_empty_elements
from gumun.treebank.phrase import Empty, Phrase, Token
from gumun.treebank.sentence import Sentence
from gumun.treebank.spans import FLAT_COMMENT

log = logging.getLogger(__name__)

# The classes of Chung et al., Table 5.
EMPTY_CLASSES = {
    "verb_ellipsis": ("*?*",),  # 쌀값은 4% *?*, 채소값은 9% 올랐다
    "traces": ("*T*",),  # *T* 부품을 만드는 기업
    "relative_clause_markers": ("*op*",),  # *op* 부품을 만드는 기업
    "zero_pronouns": ("*pro*",),  # *pro* 금리를 내리면
}
# `all` keeps every kind that the treebank has, and `recovered` all but verb ellipsis.
EMPTY_SETTINGS = ("none", *EMPTY_CLASSES, "all", "recovered")


@dataclass(kw_only=True, eq=False)
class GrammarParser(System):
    """The fields are the settings; configs/model/pcfg.yaml explains them."""

    function_tags: bool = False
    parent_annotation: bool = False
    empty_elements: str = "none"
    recovery_bias: float = 1.5
    gold_tags: bool = False
    whole_tokens: bool = True
    min_count: int = 2
    max_length: int = 300
    dev_sentences: int = 700
    corpus_figures: bool = False

    reads = ("morphemes",)

    def __post_init__(self) -> None:
        check_choice("model.empty_elements", self.empty_elements, EMPTY_SETTINGS)
        require_counts(self, "min_count", "max_length", "dev_sentences")
        require(self, "recovery_bias", isinstance(self.recovery_bias, int | float), "a number")
        self.vocabulary = Vocabulary({}, self.gold_tags)
        self.recovery: EmptyElementTagger | None = None
        self.root = "S"
        # The kinds of empty element that are kept and that training met.
        self.empty_kinds: list[str] = []
        self.details: dict[str, Any] = {}

    @abstractmethod
    def learn(self, trees: Sequence[Node], dev: Sequence[Sentence], run: Run) -> None: ...

    @abstractmethod
    def parse(self, morphemes: Sequence[Morpheme], edges: np.ndarray) -> Node | None:
        """The best tree whose phrases start and end at the boundaries that `edges` allows."""

    @abstractmethod
    def write_grammar(self, folder: Path) -> None: ...

    @abstractmethod
    def read_grammar(self, folder: Path) -> None: ...

    @property
    def phrase_tags(self) -> Collection[str]:
        return {tag for tag in self.vocabulary.tags.values() if not tag.startswith(EMPTY_MARK)}

    @property
    def metrics(self) -> Sequence[str]:
        return ("brackets", "empty_elements") if self.empty_elements == "recovered" else ("brackets",)

    def fit(self, corpus: Corpus, run: Run) -> None:
        with _collector_paused():
            trees, dev = self._read_corpus(corpus), corpus["dev"] if "dev" in corpus else []  # noqa: SIM401
        self.learn(trees, dev[:: math.ceil(len(dev) / self.dev_sentences) or 1], run)

    def _read_corpus(self, corpus: Corpus) -> list[Node]:
        phrases = _trees(corpus, "train")
        leaves = [node for tree in phrases for node in tree.walk() if not isinstance(node, Phrase)]
        empties = [leaf.kind for leaf in leaves if isinstance(leaf, Empty)]
        empties = [kind for kind in empties if self._keeps(kind)]
        if self.empty_elements != "none" and not empties:
            log.warning("The training trees have no such empty elements, so model.empty_elements changes nothing.")
        morphemes = [morpheme for leaf in leaves if isinstance(leaf, Token) for morpheme in leaf.morphemes]
        if not morphemes:
            raise GumunError(f"the train split of {corpus.name} holds no tree with morphemes")
        self.vocabulary = Vocabulary.count(
            morphemes + list(map(empty_morpheme, empties)),
            min_count=self.min_count,
            tagged=self.gold_tags,
            suffixes=not is_korean_tag_set({morpheme.tag for morpheme in morphemes}),
        )
        self.empty_kinds = sorted(set(empties))
        self.root = Counter(tree.category for tree in phrases).most_common(1)[0][0]
        if self.empty_elements == "recovered" and empties:
            self.recovery = EmptyElementTagger.train(corpus["train"], self.empty_kinds, self.gold_tags)
        elif empties:
            marked_empty_elements(corpus["train"][0])  # refuse unmarked data before the training, not after
        if self.corpus_figures:
            self.details["corpus"] = corpus_figures([t for s in SPLITS if s in corpus for t in _trees(corpus, s)])
        return [tree for tree in map(self.read_off, phrases) if tree.children]

    def _keeps(self, kind: str) -> bool:
        if self.empty_elements == "recovered":
            return kind not in EMPTY_CLASSES["verb_ellipsis"]
        return self.empty_elements == "all" or kind in EMPTY_CLASSES.get(self.empty_elements, ())

    def read_off(self, tree: Phrase) -> Node:
        return read_off(
            tree,
            self.vocabulary.terminal,
            function_tags=self.function_tags,
            parent_annotation=self.parent_annotation,
            keeps=self.empty_kinds.__contains__,
        )

    def predict(self, sentences: Sequence[Sentence]) -> list[Sentence]:
        return [self._predict(sentence) if sentence.words else sentence.copy() for sentence in sentences]

    def _predict(self, sentence: Sentence) -> Sentence:
        if self.recovery:
            empties = self.recovery.predict(sentence, self.recovery_bias)
        elif self.empty_kinds:
            empties = [(gap, kind) for gap, kind in marked_empty_elements(sentence) if kind in self.empty_kinds]
        else:
            empties = []
        leaves = list_leaves(sentence, empties)
        morphemes = [leaf.morpheme for leaf in leaves]
        edges = token_edges(leaves) if self.whole_tokens else [True] * (len(leaves) + 1)
        too_long = len(leaves) > self.max_length
        parse = None if too_long else self.parse(morphemes, np.array(edges))
        parsed = with_tree(sentence, leaves, parse or self._flat(morphemes), edges)
        parsed.set_comment(FLAT_COMMENT, None if parse else "too long" if too_long else "no parse")
        return parsed

    def _flat(self, morphemes: Sequence[Morpheme]) -> Node:
        terminals = map(self.vocabulary.terminal, morphemes)
        tags = [Node(TAG_MARK + self.vocabulary.tags[terminal], (), terminal) for terminal in terminals]
        return Node(TOP, (Node(self.root, tuple(tags)),))

    def diagnose(self, gold: Sequence[Sentence], predicted: Sequence[Sentence]) -> dict[str, Any]:
        flat = Counter(sentence.get_comment(FLAT_COMMENT) for sentence in predicted)
        return {"given": self.given, "no_parse": flat["no parse"], "too_long": flat["too long"], **self.details}

    @property
    def given(self) -> str:
        """What the parser is told of a test sentence. Scores compare only where this is the same."""
        given = ["morphemes"]
        if self.gold_tags or (self.recovery and not self.recovery.morpheme_tagger):
            given.append("gold tags")
        if self.whole_tokens or self.recovery:
            given.append("token boundaries" if self.whole_tokens else "token boundaries (to place empty elements)")
        if self.empty_kinds and not self.recovery:
            given.append(f"the places of {' '.join(self.empty_kinds)}")
        return ", ".join(given)

    def write(self, folder: Path) -> dict[str, Any]:
        write_json(folder / "vocabulary.json", self.vocabulary.tags, indent=0)
        if self.recovery:
            write_json(folder / "recovery.json", self.recovery.record(), indent=None)
        self.write_grammar(folder)
        return {"settings": asdict(self), "root": self.root, "empty_kinds": self.empty_kinds, "details": self.details}

    @classmethod
    def read(cls, folder: Path, config: Mapping[str, Any]) -> Self:
        parser = cls(**config["settings"])
        parser.root, parser.empty_kinds, parser.details = config["root"], config["empty_kinds"], config["details"]
        parser.vocabulary = Vocabulary(dict(read_json(folder / "vocabulary.json")), parser.gold_tags)
        if parser.empty_elements == "recovered" and parser.empty_kinds:
            parser.recovery = EmptyElementTagger.from_record(read_json(folder / "recovery.json"))
        parser.read_grammar(folder)
        return parser


def _trees(corpus: Corpus, split: str) -> list[Phrase]:
    for sentence in corpus[split]:
        if sentence.tree is None:
            cause = f"the corpus {corpus.name} has no phrase trees; use data=brackets, pkt, sejong or kaist_derived"
            raise InputError(sentence.place, cause)
    return [sentence.tree for sentence in corpus[split] if sentence.tree]


@contextmanager
def _collector_paused() -> Iterator[None]:
    """A treebank is millions of objects that all stay; searching them for garbage would double the time to read it."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()
