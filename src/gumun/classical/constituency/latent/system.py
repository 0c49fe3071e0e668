"""The latent-annotation parser: cycles of training, each scored on dev, and their checkpoints."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from safetensors import SafetensorError
from safetensors.numpy import load, save

from gumun.classical.constituency.latent.cascade import DECODERS, Cascade
from gumun.classical.constituency.latent.grammar import blank_grammar, symbols_of
from gumun.classical.constituency.latent.rules import ROOT, Rule, RuleSet
from gumun.classical.constituency.latent.training import Refinement, Schedule, refine, unsplit
from gumun.classical.constituency.nodes import EMPTY_MARK, Node
from gumun.classical.constituency.parser import GrammarParser
from gumun.classical.settings import require, require_counts, require_shares
from gumun.errors import InputError, Place, check_choice
from gumun.files.records import check_version, read_json, write_json
from gumun.files.scratch import replacing
from gumun.system import Run
from gumun.treebank.morphemes import Morpheme
from gumun.treebank.sentence import Sentence

log = logging.getLogger(__name__)
# Parsing builds a grammar for each cycle from a few stored numbers, so a small model could otherwise exhaust memory.
_MOST_CYCLES = 50


@dataclass(kw_only=True, eq=False)
class LatentParser(Schedule, GrammarParser):
    kind = "latent"

    cycles: int = 5
    decoder: str = "max_sum"
    pruning: float = 1e-4
    bin_smoothing: float = 0.5

    def __post_init__(self) -> None:
        super().__post_init__()
        check_choice("model.decoder", self.decoder, DECODERS)
        require_counts(self, "cycles", "split_iterations", "merge_iterations", "smooth_iterations")
        require(self, "cycles", self.cycles <= _MOST_CYCLES, f"at most {_MOST_CYCLES}")
        require_shares(self, "pruning", "split_noise", "merge_share")
        require_shares(self, "rule_smoothing", "word_smoothing", "bin_smoothing")

    def learn(self, trees: Sequence[Node], dev: Sequence[Sentence], run: Run) -> None:
        """Keep the cycle that does best on dev: the paper's scores fall once the grammar overfits."""
        self.rule_set = RuleSet()
        derivations = self.rule_set.add_trees(trees)
        refinement = unsplit(self.rule_set.table(), derivations)
        history: list[dict[str, Any]] = []
        for cycle in range(1, self.cycles + 1):
            checkpoint = run.checkpoints / f"cycle_{cycle}"
            if checkpoint.is_dir():
                refinement = self._read_weights(checkpoint)
                figures = read_json(checkpoint / "figures.json")
                check_version(figures, self.format_version, checkpoint / "figures.json")
                del figures["format_version"]
            else:
                random = np.random.default_rng([run.seed % 2**32, cycle])
                refinement, likelihood = refine(refinement, derivations, self, random)
                figures = {"cycle": cycle, "substates": len(refinement.frequencies) - (ROOT + 1)}
                figures["train/log_likelihood"] = round(likelihood / len(trees), 3)
                figures |= self._score_decoders(refinement, dev, run) if dev else {}
                with replacing(checkpoint) as scratch:
                    scratch.mkdir()
                    _write_weights(refinement, scratch)
                    write_json(scratch / "figures.json", {"format_version": self.format_version, **figures})
                run.log(figures)
            log.info("%s", ", ".join(f"{name} {value}" for name, value in figures.items()))
            history.append(figures)
        best = max(reversed(history), key=lambda figures: figures.get(f"dev/{self.decoder}_F1", 0))["cycle"]
        self._use(self._read_weights(run.checkpoints / f"cycle_{best}"))
        self.details |= {"kept_cycle": best, "cycles": history}

    def _score_decoders(self, refinement: Refinement, dev: Sequence[Sentence], run: Run) -> dict[str, float]:
        """A row of the paper's Table 4."""
        self._use(refinement)
        chosen = self.decoder
        figures: dict[str, float] = {}
        for self.decoder in DECODERS:
            scores = run.score(dev, self.predict(dev))
            figures |= {f"dev/{self.decoder}_{name}": scores[name] for name in ("F1", "F1_40") if name in scores}
        self.decoder = chosen
        return figures

    def _use(self, refinement: Refinement) -> None:
        self.refinement, self.cascade = refinement, Cascade(self.rule_set, refinement)

    def parse(self, morphemes: Sequence[Morpheme], edges: np.ndarray) -> Node | None:
        return self.cascade.parse(list(map(self._mix, morphemes)), edges, self.decoder, self.pruning)

    def _mix(self, morpheme: Morpheme) -> dict[str, float]:
        """Mixes a known morpheme with a little of its unknown-word bin, so that it can take a tag that it never had."""
        terminal, binned = self.vocabulary.terminal(morpheme), self.vocabulary.bin(morpheme)
        if binned == terminal or binned not in self.cascade.counts or morpheme.tag.startswith(EMPTY_MARK):
            return {terminal: 1.0}
        return {terminal: 1.0, binned: self.bin_smoothing / self.cascade.counts[binned]}

    def write_grammar(self, folder: Path) -> None:
        record = {"symbols": list(self.rule_set.symbols), "rules": list(self.rule_set.rules)}
        write_json(folder / "rules.json", record, indent=None)
        _write_weights(self.refinement, folder)

    def read_grammar(self, folder: Path) -> None:
        record = read_json(folder / "rules.json")
        rules = [Rule(parent, left, right, tuple(via), word) for parent, left, right, via, word in record["rules"]]
        self.rule_set = RuleSet(
            {symbol: number for number, symbol in enumerate(record["symbols"])},
            {rule: number for number, rule in enumerate(rules)},
        )
        self._use(self._read_weights(folder))
        if missing := self.vocabulary.tags.keys() - self.cascade.counts.keys():
            raise ValueError(f"no rule gives the terminal {min(missing)}")

    def _read_weights(self, folder: Path) -> Refinement:
        path = folder / "model.safetensors"
        try:
            arrays = load(path.read_bytes())
        except SafetensorError as error:
            raise InputError(Place(str(path)), f"is damaged: {error}") from None
        rules, sizes = self.rule_set.table(), arrays["sizes"]
        weights, frequencies, ancestors = arrays["weights"], arrays["frequencies"], arrays["ancestors"]
        if sizes.shape == (len(self.rule_set.symbols),) and _are_sizes_of(rules, sizes, weights, frequencies):
            refinement = Refinement(blank_grammar(rules, sizes)._replace(weights=weights), frequencies, ancestors)
            if len(ancestors) <= self.cycles + 1 and _is_hierarchy(refinement):
                return refinement
        raise InputError(Place(str(path)), "does not fit the rules of this grammar")


def _are_sizes_of(rules: np.ndarray, sizes: np.ndarray, weights: np.ndarray, frequencies: np.ndarray) -> bool:
    """Checks stored sizes before arrays are made from them. Sums of floats cannot wrap round to the right total."""
    if sizes.dtype.kind != "i" or sizes.min() <= 0 or rules.min() < 0 or rules.max() >= len(sizes):
        return False
    floats = sizes.astype(np.float64)
    return bool(frequencies.shape == (floats.sum(),) and weights.shape == (floats[rules].prod(axis=1).sum(),))


def _is_hierarchy(refinement: Refinement) -> bool:
    """The compiled loops check no bounds, so a model's numbers are checked when it is read."""
    grammar, frequencies, ancestors = refinement
    if ancestors.shape[1:] != frequencies.shape:
        return False
    steps, symbols = np.diff(ancestors, prepend=-1), symbols_of(grammar)
    in_order = np.isin(steps, (0, 1)).all() and steps[:, grammar.firsts[:-1]].all()
    return bool(len(ancestors) and in_order and (ancestors[0] == symbols).all())


def _write_weights(refinement: Refinement, folder: Path) -> None:
    grammar, frequencies, ancestors = refinement
    arrays = {"sizes": grammar.sizes, "weights": grammar.weights, "frequencies": frequencies, "ancestors": ancestors}
    (folder / "model.safetensors").write_bytes(save({k: np.ascontiguousarray(v) for k, v in arrays.items()}))
