import random

import pytest

from gumun.classical.constituency.nodes import TOP, Node
from gumun.corpora.corpus import Corpus
from gumun.scoring import score_with
from gumun.system import Run


@pytest.fixture
def fit(tmp_path):
    """Train a system on a corpus, or on a list of sentences."""

    def train(system, data, folder="run", log=lambda point: None):
        corpus = data if isinstance(data, Corpus) else Corpus("toy", {"train": lambda: data})
        system.fit(corpus, Run(tmp_path / folder, 1, lambda *sides: score_with(system.metrics, *sides), log))
        return system

    return train


@pytest.fixture(scope="session")
def random_trees():
    """Small, very ambiguous treebanks, with unary chains and flat rules."""

    def grow(draw, depth):
        if depth == 0 or draw.random() < 0.35:
            return Node(draw.choice(["/N", "/V"]), (), draw.choice("가나다"))
        return phrase(draw, depth)

    def phrase(draw, depth):
        return Node(draw.choice("AB"), tuple(grow(draw, depth - 1) for _ in range(draw.choice([1, 2, 2, 3]))))

    def build(seed, count=8, depth=3):
        draw = random.Random(seed)
        return [Node(TOP, (phrase(draw, depth),)) for _ in range(count)]

    return build
