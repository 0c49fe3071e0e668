"""Two distinctions that some treebanks lack, guessed by linear models that learned them from one that has them.

`python -m gumun.experiments.unified_guesses` learns the weights again.
"""

import json
from collections import Counter
from collections.abc import Callable, Mapping
from functools import cache
from pathlib import Path

from gumun.conversion.unified.arcs import Arc
from gumun.conversion.unified.labels.gaps import takes_content
from gumun.korean.analysis import Analysis

WEIGHTS = Path(__file__).with_name("guesses.json")
Weights = Mapping[str, Mapping[str, float]]  # by feature, then by label


def _name(analysis: Analysis) -> str:
    """The last noun, or the main verb: 확보 for 안전확보를, and 사용하 for 사용해보다."""
    stem = analysis.stem
    stem = stem[: next((at for at, morpheme in enumerate(stem) if morpheme.tag.startswith(("E", "J"))), len(stem))]
    stem = tuple(morpheme for morpheme in stem if morpheme.form != "들" or morpheme.tag != "XSN")
    derived = bool(stem) and stem[-1].tag in ("XSV", "XSA", "XSN", "VCP")
    return "".join("0" if morpheme.tag == "SN" else morpheme.form for morpheme in stem[-1 - derived :])


def _kind(analysis: Analysis) -> str:
    last = next((m for m in analysis.stem if m.tag in ("VV", "VA", "VCP", "VCN", "XSV", "XSA")), None)
    return "noun" if last is None else last.tag + last.form * (last.tag == "XSV")


def _marking(arc: Arc) -> str:
    return arc.own.case or ("topic" if arc.is_topic else "bare" if arc.is_nominal else arc.own.ending.tag or "other")


def role_features(arc: Arc, particle: str | None = None) -> list[str]:
    """For a noun whose particle does not show its case. `particle` stands in for the noun's own."""
    if particle is None:
        particle = arc.own.particles[-1].form.replace("는", "은").replace("ㄴ", "은") if arc.own.particles else "bare"
    noun, verb, kind = _name(arc.own), _name(arc.of_head), _kind(arc.of_head)
    others = {f"{'after' if a.word.id > arc.word.id else 'before'}:{_marking(a)}" for a in arc.siblings}
    shape = "+".join(morpheme.tag for morpheme in arc.own.stem[-2:])
    place = "next" if arc.is_adjacent else "far"
    filled = f"{any(a.may_be_subject for a in arc.siblings)}:{any(a.own.case == 'JKO' for a in arc.siblings)}"
    general = [f"shape:{shape}", f"kind:{kind}", f"{place}:{kind}", f"{filled}:{kind}", f"{filled}:{place}", *others]
    general += [f"modifier:{_marking(a)}" for a in arc.dependents[-1:]]
    lexical = [f"noun:{noun}", f"last:{noun[-1:]}", f"verb:{verb}", f"verb:{verb}:{place}"]
    return ["bias", particle, *general, *lexical, *[f"{particle}:{feature}" for feature in [*general, lexical[0]]]]


def clause_features(arc: Arc) -> list[str]:
    """For a clause that modifies a noun: whether the noun fills a gap in it, or the clause spells the noun out."""
    cases = {a.own.case for a in arc.dependents}
    noun, filled = _name(arc.of_head).removesuffix("이"), f"{'JKS' in cases}:{'JKO' in cases}"
    tags = "+".join(morpheme.tag for morpheme in arc.of_head.stem[-2:])
    return [
        "bias", f"noun:{noun}", f"noun:{noun}:{arc.ending}", f"tags:{tags}", f"ending:{arc.ending}",
        f"verb:{_name(arc.own)}", f"filled:{filled}", f"filled:{filled}:{_kind(arc.own)}", f"next:{arc.is_adjacent}",
        f"content:{takes_content(arc)}:{arc.ending}", f"content:{takes_content(arc)}:{filled}",
    ]  # fmt: skip


FEATURES: dict[str, Callable[[Arc], list[str]]] = {"role": role_features, "clause": clause_features}


@cache
def _weights() -> Mapping[str, Weights]:
    return json.loads(WEIGHTS.read_text("utf-8"))


def guess(question: str, arc: Arc) -> str:
    """The likeliest label, for the question `role` or `clause`. No adjective gets an object, and no verb a second."""
    has_object = any(other.said == "obj" or other.own.case == "JKO" for other in arc.siblings)
    takes_none = has_object or arc.head.upos == "ADJ" or arc.of_head.has_tag("VCP")
    return best_label(_weights()[question], FEATURES[question](arc), barred="obj" if takes_none else "")


def best_label(weights: Weights, features: list[str], barred: str = "") -> str:
    scores: Counter[str] = Counter()
    for feature in features:
        scores.update(weights.get(feature, {}))
    return max((label for label in scores if label != barred), key=scores.__getitem__)
