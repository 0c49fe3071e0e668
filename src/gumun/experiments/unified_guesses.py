"""Learns the weights with which `--unify` guesses roles and relative clauses: `python -m` this module.

People labelled both distinctions in GSD. Kaist adds what its particles and endings give away for free.
"""

import json
import random
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from sklearn.feature_extraction import DictVectorizer
from sklearn.linear_model import LogisticRegression

from gumun.conversion.unified.arcs import Arc
from gumun.conversion.unified.guesses import FEATURES, WEIGHTS, Weights, best_label, clause_features, role_features
from gumun.conversion.unified.labels import find_label
from gumun.conversion.unified.labels.gaps import gives_content, has_no_gap
from gumun.conversion.unified.morphology.tagging import Tagger
from gumun.conversion.unified.steps import find_clauses
from gumun.corpora.ud import published
from gumun.pipeline.ready_tagger import ready_tagger
from gumun.treebank.sentence import Sentence

# The rules that take their label from people.
LABELLED = {
    "role": ("source-subject", "source-object", "source-oblique"),
    "clause": ("source-relative", "source-content-clause"),
}
_ROLE_OF_CASE = {"JKS": "nsubj", "JKO": "obj", "JKB": "obl"}
_LEAST_WEIGHT = 0.08
_LEAST_USES = 3


class Example(NamedTuple):
    features: list[str]
    label: str
    weight: float


def is_open(question: str, arc: Arc) -> bool:
    """Whether grammar would leave the label to a model, had people not given it."""
    if question == "role":
        return arc.is_nominal and not arc.own.case
    return not has_no_gap(arc) and not gives_content(arc)


def labelled_arcs(question: str, sentences: Iterable[Sentence], tagger: Tagger) -> Iterator[tuple[Arc, str]]:
    for sentence in sentences:
        for arc in find_clauses(sentence, tagger).arcs():
            if (rule := find_label(arc)).name in LABELLED[question] and is_open(question, arc):
                yield arc, rule.result


def _examples(gsd: Sequence[Sentence], kaist: Sequence[Sentence], tagger: Tagger) -> dict[str, list[Example]]:
    found: dict[str, list[Example]] = {question: [] for question in LABELLED}
    draw = random.Random(0)
    for is_gsd, sentences in ((True, gsd), (False, kaist)):
        for arc in (arc for sentence in sentences for arc in find_clauses(sentence, tagger).arcs()):
            rule = find_label(arc)
            for question, names in LABELLED.items():
                if is_gsd and rule.name in names and is_open(question, arc):
                    found[question].append(Example(FEATURES[question](arc), rule.result, 1))
            if arc.is_nominal and _ROLE_OF_CASE.get(arc.own.case) == rule.result and draw.random() < 0.5:
                found["role"].append(Example(role_features(arc, "hidden"), rule.result, 0.3))
            # A noun that takes 온다는 can take 온 in the same way.
            elif rule.name in ("gapless-clause", "content-clause") and arc.on_noun:
                found["clause"].append(Example(clause_features(arc)[1:2], "acl", 0.3))
    return found


def fit(examples: Sequence[Example]) -> Weights:
    encoder = DictVectorizer()
    rows = encoder.fit_transform([dict.fromkeys(example.features, 1) for example in examples])
    common = rows.sum(axis=0).A1 >= _LEAST_USES
    model = LogisticRegression(C=0.5, fit_intercept=False, max_iter=300)
    model.fit(rows[:, common], [e.label for e in examples], sample_weight=[e.weight for e in examples])
    by_label = model.coef_ if len(model.coef_) > 1 else [-model.coef_[0] / 2, model.coef_[0] / 2]
    weights: dict[str, dict[str, float]] = {}
    for label, coefficients in zip(model.classes_.tolist(), by_label, strict=True):
        for name, weight in zip(encoder.get_feature_names_out()[common], coefficients.tolist(), strict=True):
            if abs(weight) >= _LEAST_WEIGHT or name == "bias":
                weights.setdefault(name, {})[label] = round(weight, 2)
    return dict(sorted(weights.items()))


def accuracy(weights: Weights, question: str, arcs: Sequence[tuple[Arc, str]]) -> str:
    labels = [label for _, label in arcs]
    right = sum(best_label(weights, FEATURES[question](arc)) == label for arc, label in arcs)
    commonest = max(map(labels.count, set(labels)))
    return f"{100 * right / len(arcs):.1f}% of {len(arcs)}; the commonest label has {100 * commonest / len(arcs):.1f}%"


def main(tagger: Tagger) -> None:
    gsd = published("gsd", "2.10")
    weights = {name: fit(found) for name, found in _examples(gsd["train"], published("kaist")["train"], tagger).items()}
    WEIGHTS.write_text(json.dumps(weights, ensure_ascii=False, separators=(",", ":")) + "\n", "utf-8")
    for question in LABELLED:
        print(
            question,
            "on GSD dev:",
            accuracy(weights[question], question, list(labelled_arcs(question, gsd["dev"], tagger))),
        )


if __name__ == "__main__":
    main(ready_tagger)
