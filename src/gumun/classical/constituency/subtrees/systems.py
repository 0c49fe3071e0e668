"""The treebank PCFG (Chung et al. §3.2), the spinal grammar (§6.1) and the sampled one (§6.2)."""

import logging
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from gumun.classical.constituency.nodes import Node, bare_label, is_tag
from gumun.classical.constituency.parser import GrammarParser
from gumun.classical.constituency.subtrees.forest import Forest
from gumun.classical.constituency.subtrees.gibbs import BASE_MEASURES, rule_log_probabilities, sample
from gumun.classical.constituency.subtrees.grammar import SubtreeGrammar
from gumun.classical.constituency.subtrees.heads import HEAD_FINDERS
from gumun.classical.constituency.terminals import is_bin
from gumun.classical.settings import require, require_counts, require_positive
from gumun.errors import InputError, Place, check_choice
from gumun.files.records import check_version, read_json, write_json
from gumun.files.writing import open_output
from gumun.korean.tagsets import BOUND, PUNCTUATION, common_tag, is_korean_tag_set
from gumun.system import Run
from gumun.treebank.morphemes import Morpheme
from gumun.treebank.sentence import Sentence

log = logging.getLogger(__name__)


@dataclass(kw_only=True, eq=False)
class TreebankParser(GrammarParser):
    kind = "pcfg"

    def learn(self, trees: Sequence[Node], dev: Sequence[Sentence], run: Run) -> None:
        self._use(Forest(trees).height_one())

    def _use(self, counts: Counter[Node]) -> None:
        self.grammar = SubtreeGrammar(counts)
        self.details["grammar_size"] = len(counts)

    def parse(self, morphemes: Sequence[Morpheme], edges: np.ndarray) -> Node | None:
        return self.grammar.parse(list(map(self.vocabulary.terminal, morphemes)), edges)[1]

    def write_grammar(self, folder: Path) -> None:
        write_json(folder / "subtrees.json", self.grammar.record(), indent=None)

    def read_grammar(self, folder: Path) -> None:
        self.grammar = SubtreeGrammar.from_record(read_json(folder / "subtrees.json"))


@dataclass(kw_only=True, eq=False)
class SpinalParser(TreebankParser):
    kind = "spinal_tsg"

    heads: str = "rules"

    def __post_init__(self) -> None:
        super().__post_init__()
        check_choice("model.heads", self.heads, HEAD_FINDERS)

    def learn(self, trees: Sequence[Node], dev: Sequence[Sentence], run: Run) -> None:
        forest = Forest(trees)
        self._use_cuts(forest, self._spines(forest))

    def _spines(self, forest: Forest) -> np.ndarray:
        if self.heads == "rules" and not is_korean_tag_set(self.phrase_tags):
            log.warning("The head rules are Korean, so the last child heads each phrase. Try model.heads=left too.")
        return forest.spinal_cuts(HEAD_FINDERS[self.heads])

    def _use_cuts(self, forest: Forest, cuts: np.ndarray) -> None:
        """The counts of the height-one rules smooth those of the subtrees."""
        self._use(forest.subtrees(cuts) + forest.height_one())


@dataclass(kw_only=True, eq=False)
class SampledParser(SpinalParser):
    kind = "sampled_tsg"
    quotes_treebank = True  # a sampled subtree may span any number of words

    base_measure: str = "multiset"
    passes: int = 100
    score_every: int = 10
    concentration: float = 100.0
    stop: float = 0.8

    def __post_init__(self) -> None:
        super().__post_init__()
        check_choice("model.base_measure", self.base_measure, BASE_MEASURES)
        require_counts(self, "passes", "score_every")
        require_positive(self, "concentration")
        require(self, "stop", isinstance(self.stop, float) and 0 < self.stop < 1, "between 0 and 1")

    def learn(self, trees: Sequence[Node], dev: Sequence[Sentence], run: Run) -> None:
        """Start from the spinal derivations, and keep the state that does best on dev."""
        forest = Forest(trees)
        rule_scores = rule_log_probabilities(forest, self.base_measure)
        cuts = kept = self._spines(forest)
        history: list[dict[str, Any]] = []
        for done in range(0, self.passes, self.score_every):
            reached = min(done + self.score_every, self.passes)
            checkpoint = run.checkpoints / f"pass_{reached}.json"
            if checkpoint.is_file():
                cuts, figures = self._read_checkpoint(checkpoint, forest)
            else:
                cuts, random = cuts.copy(), np.random.default_rng([run.seed % 2**32, done])
                sample(forest.links, cuts, rule_scores, float(self.concentration), self.stop, reached - done, random)
                figures = {"pass": reached}
                if dev:
                    self._use_cuts(forest, cuts)
                    figures |= {"subtrees": len(self.grammar.counts), "dev/F1": run.score(dev, self.predict(dev))["F1"]}
                record = {"figures": figures, "cuts": np.packbits(cuts).tobytes().hex()}
                write_json(checkpoint, {"format_version": self.format_version, **record})
                run.log(figures)
            log.info("%s", ", ".join(f"{name} {value}" for name, value in figures.items()))
            if all(figures.get("dev/F1", 0) >= earlier.get("dev/F1", 0) for earlier in history):
                kept, self.details["kept_pass"] = cuts, reached
            history.append(figures)
        self._use_cuts(forest, kept)
        self.details |= {"passes": history, "long_distance_subtrees": len(long_distance(self.grammar.counts))}

    def _read_checkpoint(self, path: Path, forest: Forest) -> tuple[np.ndarray, dict[str, Any]]:
        record, roots = read_json(path), forest.links.parents < 0
        check_version(record, self.format_version, path)
        cuts = np.unpackbits(np.frombuffer(bytes.fromhex(record["cuts"]), np.uint8)).astype(bool)
        if not 0 <= len(cuts) - len(roots) < 8 or not cuts[: len(roots)][roots].all():
            raise InputError(Place(str(path)), "was sampled from other trees; choose another hydra.run.dir")
        return cuts[: len(roots)], record["figures"]

    def write_grammar(self, folder: Path) -> None:
        super().write_grammar(folder)
        with open_output(folder / "long_distance.tsv") as stream:
            stream.write("count\tsubtree\n")
            stream.writelines(f"{count}\t{subtree}\n" for subtree, count in long_distance(self.grammar.counts))


def long_distance(counts: Counter[Node]) -> list[tuple[Node, int]]:
    """The subtrees with an open phrase or word between two morphemes, as in 의원 NNU 명 (§6.4), commonest first.

    Punctuation and the bins of unknown morphemes do not count, nor does a gap within one word: 사람 XSF 은.
    """
    found = []
    for subtree, count in counts.most_common():
        leaves = [leaf for leaf in subtree.frontier() if _tag(leaf) not in PUNCTUATION]
        words = [index for index, leaf in enumerate(leaves) if leaf.terminal and not is_bin(leaf.terminal)]
        if words and any(leaf.terminal is None and _tag(leaf) not in BOUND for leaf in leaves[words[0] : words[-1]]):
            found.append((subtree, count))
    return found


def _tag(leaf: Node) -> str | None:
    return common_tag(bare_label(leaf.label)) if is_tag(leaf.label) else None
