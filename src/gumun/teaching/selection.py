"""Which sentences to teach: some of every genre for their trees, and then those with rare or ambiguous words."""

import random
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import numpy as np

from gumun.runtime.progress import progress_bar
from gumun.treebank.conllu import read_conllu
from gumun.treebank.sentence import Sentence

TREES, WORDS = LESSONS = ("trees", "words")
# A short sentence has little to show of a tree, and a very long one is seldom one sentence.
_TREE_WORDS = range(4, 70)
_LONGEST = 100
# A word is learned once it has been seen about this often. Below the least, it gets no embedding anyway.
_ENOUGH_USES, _LEAST_USES = 40, 4


def _readings(sentence: Sentence) -> Iterator[tuple[str, str]]:
    """How each word starts, with its first morpheme: 걸어 is 걷/VV or 걸/VV. Later nouns count on their own."""
    for word in sentence.words:
        forms, tags = word.lemma.split("+"), word.xpos.split("+")
        if tags[0][0] in "NVMX" and len(forms) == len(tags):
            yield word.form[:2], f"{forms[0]}/{tags[0][:2]}"
            yield from ((form, form) for form, tag in zip(forms[1:], tags[1:], strict=True) if tag in ("NNG", "NNP"))


def _can_be_parsed(sentence: Sentence) -> bool:
    """Emoticons and list markers have no morphemes here, and a parser does not read them."""
    return len(sentence.words) in _TREE_WORDS and all(word.xpos != "_" for word in sentence.words)


def choose(shards: Mapping[str, Sequence[Path]], tree_words: int, other_words: int) -> dict[str, dict[str, list[int]]]:
    """For each shard's name, the numbers of its sentences in each lesson. `shards` are by genre."""
    files = [(genre, path) for genre, paths in shards.items() for path in paths]
    readings: Counter[tuple[str, str]] = Counter()
    weight: dict[str, float] = dict.fromkeys(shards, 0)
    for genre, path in progress_bar(files, "Counting words", "shard"):
        for sentence in read_conllu(path):
            readings.update(_readings(sentence))
            weight[genre] += len(sentence.words) * _appeal(sentence)
    starts: Counter[str] = Counter()
    for (start, _), count in readings.items():
        starts[start] += count

    def worth(reading: tuple[str, str]) -> float:
        uses = readings[reading]
        has_rival = uses < 0.9 * starts[reading[0]]
        return min(1, _ENOUGH_USES / uses) * (1 + has_rival) if uses >= _LEAST_USES else 0

    shares = _tree_shares(weight, tree_words)
    chosen: dict[str, dict[str, list[int]]] = {path.stem: {lesson: [] for lesson in LESSONS} for _, path in files}
    rest = []
    for number, (genre, path) in enumerate(progress_bar(files, "Choosing sentences", "shard")):
        draw, rows = random.Random(path.stem), []
        for at, sentence in enumerate(read_conllu(path)):
            if draw.random() < shares[genre] * _appeal(sentence):
                chosen[path.stem][TREES].append(at)
            elif (length := len(sentence.words)) <= _LONGEST:
                # Chance counts too, or sentences of common words alone would never be chosen.
                rows.append((sum(map(worth, _readings(sentence))) / length + 0.25 * draw.random(), number, at, length))
        rest.append(np.array(rows, np.float32).reshape(-1, 4))
    ranked = np.concatenate(rest)
    ranked = ranked[np.argsort(-ranked[:, 0], kind="stable"), 1:].astype(np.int64)
    for number, at, _ in ranked[ranked[:, 2].cumsum() <= other_words].tolist():
        chosen[files[number][1].stem][WORDS].append(at)
    return chosen


def _appeal(sentence: Sentence) -> float:
    return min(len(sentence.words), 12) / 12 if _can_be_parsed(sentence) else 0


def _tree_shares(weight: Mapping[str, float], words: int) -> dict[str, float]:
    """Genres get words by the square root of their size, as far as they have them."""
    shares, left = {}, float(words)
    waiting = sorted(weight, key=weight.__getitem__)
    for at, genre in enumerate(waiting):
        due = left * weight[genre] ** 0.5 / (sum(weight[other] ** 0.5 for other in waiting[at:]) or 1)
        shares[genre] = min(1, due / (weight[genre] or 1))
        left -= shares[genre] * weight[genre]
    return shares
