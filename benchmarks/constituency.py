"""Speed of the phrase grammars on the derived Kaist trees, with NLTK's Viterbi parser beside the PCFG.

python benchmarks/constituency.py [--latent RUN_DIR]

The training times are `seconds` in results/kaist_latent.json and results/kaist_sampled_tsg.json.
"""

import argparse
import math
import tempfile
import time
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import nltk
import numpy as np

from gumun.classical.constituency.nodes import TOP
from gumun.classical.constituency.subtrees.systems import TreebankParser
from gumun.corpora.derived import kaist_derived
from gumun.errors import plain_errors
from gumun.system import Run, System, hide_answers, load_system
from gumun.treebank.sentence import Sentence

# NLTK takes minutes over a sentence of ordinary length.
PEER_LENGTHS = (6, 8, 10)


def speed(name: str, system: System, sentences: Sequence[Sentence]) -> None:
    hidden = [hide_answers(sentence, system.reads) for sentence in sentences]
    system.predict(hidden[:1])  # loads the compiled code
    started = time.process_time()
    system.predict(hidden)
    print(f"{name}: {len(hidden) / (time.process_time() - started):.0f} sentences a CPU second, over {len(hidden)}")


def against_nltk(parser: TreebankParser, sentences: Sequence[Sentence]) -> None:
    totals: Counter[str] = Counter()
    for rule, count in parser.grammar.counts.items():
        totals[rule.label] += count
    productions = [
        nltk.ProbabilisticProduction(
            nltk.Nonterminal(rule.label),
            [leaf.terminal or nltk.Nonterminal(leaf.label) for leaf in rule.frontier()],
            prob=count / totals[rule.label],
        )
        for rule, count in parser.grammar.counts.items()
    ]
    peer = nltk.ViterbiParser(nltk.PCFG(nltk.Nonterminal(TOP), productions), max_time=None)
    strings = [[parser.vocabulary.terminal(m) for word in s.words for m in word.morphemes] for s in sentences]
    for length in PEER_LENGTHS:
        terminals = next(string for string in strings if len(string) == length)
        started = time.process_time()
        score, _ = parser.grammar.parse(terminals, np.ones(length + 1, bool))
        middle = time.process_time()
        peer_score = math.log(next(peer.parse(terminals)).prob())
        ours, theirs = middle - started, time.process_time() - middle
        if not math.isclose(score, peer_score):
            raise SystemExit(f"the best scores differ: {score} here and {peer_score} from NLTK")
        print(f"{length} morphemes: log p {score:.4f} from both; NLTK {theirs:.1f} s, {theirs / ours:,.0f} times ours")


def main() -> None:
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("--latent", help="The run folder of experiment=kaist_latent.")
    latent = arguments.parse_args().latent
    corpus, parser = kaist_derived(), TreebankParser()
    with tempfile.TemporaryDirectory() as folder:
        parser.fit(corpus, Run(Path(folder), 1, lambda gold, predicted: {}))
    sentences = corpus["dev"][::5]
    speed("PCFG", parser, sentences)
    parser.whole_tokens = False
    speed("PCFG, whole_tokens=false", parser, sentences)
    against_nltk(parser, corpus["dev"])
    if latent:
        speed("Latent annotations", load_system(latent), sentences)


if __name__ == "__main__":
    with plain_errors():
        main()
