"""Recovery of empty elements before parsing, which Chung et al. propose in §7.

A maximum entropy model labels the gap before each word with the elements that stand there. It reads the
morphemes' tags, which a trigram tagger finds unless the grammar is given them too.
"""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from gumun.classical.han_palmer.trigram import TrigramTagger
from gumun.korean.allomorphs import common_morpheme
from gumun.korean.tagsets import ENDINGS, PREDICATES
from gumun.treebank.morphemes import Morpheme
from gumun.treebank.sentence import Sentence
from gumun.treebank.spans import empty_elements

# A clause that has one of these before its predicate is not likely to lack that argument.
CASE_MARKERS = {("이", "PCA"): "subject", ("을", "PCA"): "object", ("은", "PAU"): "topic", ("도", "PAU"): "topic"}
# How many words a feature looks ahead or back for the edge of the clause.
REACH = 12
INVERSE_REGULARISATION = 10.0


@dataclass
class EmptyElementTagger:
    """A label is the kinds in one gap, joined with spaces. `weights` has a row of label scores for each feature."""

    labels: list[str]
    weights: dict[str, np.ndarray]
    # Without one, the given tags are read.
    morpheme_tagger: TrigramTagger | None = None

    @classmethod
    def train(cls, sentences: Sequence[Sentence], kinds: Collection[str], gold_tags: bool = True) -> Self:
        from sklearn.feature_extraction import DictVectorizer
        from sklearn.linear_model import LogisticRegression

        tagged = ([(m.form, m.tag) for word in sentence.words for m in word.morphemes] for sentence in sentences)
        tagger = None if gold_tags else TrigramTagger.learn(tagged)
        rows, labels = [], []
        for sentence in sentences:
            gaps: dict[int, list[str]] = defaultdict(list)
            for gap, kind in empty_elements(sentence.tree, by_morpheme=False) if sentence.tree else []:
                gaps[gap] += [kind] * (kind in kinds)
            for gap, features in enumerate(gap_features(sentence)):
                rows.append(dict.fromkeys(features, 1))
                labels.append(" ".join(gaps[gap]))
        if len(set(labels)) == 1:
            return cls(labels[:1], {}, tagger)
        vectoriser = DictVectorizer()
        model = LogisticRegression(C=INVERSE_REGULARISATION, fit_intercept=False, max_iter=500)
        weights = model.fit(vectoriser.fit_transform(rows), labels).coef_
        if len(weights) == 1:  # of two labels, scikit-learn scores only the second
            weights = np.vstack([np.zeros_like(weights), weights])
        by_feature = dict(zip(vectoriser.feature_names_, weights.T.round(4), strict=True))
        return cls(model.classes_.tolist(), by_feature, tagger)

    def predict(self, sentence: Sentence, bias: float) -> list[tuple[int, str]]:
        """`bias` is added to the score of every label but the empty one."""
        found, prior = [], np.array([bias * bool(label) for label in self.labels])
        for gap, features in enumerate(gap_features(self._tagged(sentence))):
            scores = sum((self.weights[name] for name in features if name in self.weights), prior)
            found += [(gap, kind) for kind in self.labels[scores.argmax()].split()]
        return found

    def _tagged(self, sentence: Sentence) -> Sentence:
        if self.morpheme_tagger is None:
            return sentence
        forms = [[morpheme.form for morpheme in word.morphemes] or [word.form] for word in sentence.words]
        tags = iter(self.morpheme_tagger.tag([form for word in forms for form in word]))
        retagged = sentence.copy()
        for word, own in zip(retagged.words, forms, strict=True):
            word.morphemes = [Morpheme(form, next(tags)) for form in own]
        return retagged

    def record(self) -> dict[str, Any]:
        tagger = {"morpheme_tagger": self.morpheme_tagger.to_record()} if self.morpheme_tagger else {}
        return {"labels": self.labels, "weights": {name: row.tolist() for name, row in self.weights.items()}, **tagger}

    @classmethod
    def from_record(cls, record: Mapping[str, Any]) -> Self:
        labels = list(record["labels"])
        weights = {name: np.reshape(row, len(labels)) for name, row in dict(record["weights"]).items()}
        tagger = record.get("morpheme_tagger")
        return cls(labels, weights, TrigramTagger.from_record(tagger) if tagger else None)


def gap_features(sentence: Sentence) -> list[list[str]]:
    """For the gap before each word and the one after the last: its neighbours, and the clause on either side."""
    words = [list(map(common_morpheme, word.morphemes)) or [Morpheme(word.form, "_")] for word in sentence.words]
    edge = [Morpheme("", "edge")]
    rows = []
    for gap in range(len(words) + 1):
        before, after = words[gap - 1] if gap else edge, words[gap] if gap < len(words) else edge
        ahead, ending, stem, distance = _to_predicate(words[gap : gap + REACH])
        behind, *_ = _to_predicate(words[max(gap - REACH, 0) : gap][::-1])
        left, lacks_subject = before[-1].tag, not {"subject", "topic"} & set(ahead.split())
        rows.append(
            [
                "bias",
                f"before {left}",
                f"before {before[-1]}",
                f"after {after[0].tag} {after[-1].tag}",
                f"after {after[-1]}",
                f"neighbours {left} {after[0].tag} {after[-1].tag}",
                f"clause {ending.tag} [{ahead}]",
                f"clause {ending} {lacks_subject}",
                f"clause {ending.tag} {lacks_subject} before {left}",
                f"clause {ending.tag} {lacks_subject} behind [{behind}]",
                f"clause {ending.tag} [{ahead}] behind [{behind}] before {left}",
                f"predicate {stem.tag} {ending.tag} {min(distance, 3)}",
                f"predicate {stem.tag} {ending.tag} {min(distance, 1)} behind [{behind}]",
                f"predicate {stem.tag} {ending.tag} {min(distance, 1)} before {before[-1]}",
                f"predicate {stem} {min(distance, 1)} [{ahead}]",
            ]
        )
    return rows


def _to_predicate(words: Sequence[Sequence[Morpheme]]) -> tuple[str, Morpheme, Morpheme, int]:
    """The cases met up to the first predicate, and its ending, stem and distance.

    An auxiliary lends its ending: 만들고 있는 closes an adnominal clause.
    """
    cases: set[str] = set()
    none = Morpheme("", "none")
    for distance, word in enumerate(words):
        if stem := next((morpheme for morpheme in word if morpheme.tag in PREDICATES), None):
            last = distance
            while last + 1 < len(words) and words[last + 1][0].tag == "VX":
                last += 1
            ending = next((morpheme for morpheme in reversed(words[last]) if morpheme.tag in ENDINGS), none)
            return " ".join(sorted(cases)), ending, stem, distance
        if case := CASE_MARKERS.get((word[-1].form, word[-1].tag)):
            cases.add(case)
    return " ".join(sorted(cases)), none, none, len(words)
