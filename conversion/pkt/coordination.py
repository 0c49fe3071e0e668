"""Coordination in PKT, which has no tag for it (Chun et al. 2018, sections 4.1.3 and 4.2)."""

from itertools import pairwise, takewhile

from gumun.conversion.engine import Constituent, Sisters, split_after
from gumun.conversion.pkt.tags import BULLETS, CLAUSES, is_bare, is_nominal
from gumun.korean.marks import MIDDLE_DOTS
from gumun.korean.word_classes import ADDITIVE_ENDINGS, ALTERNATIVE_ENDINGS, CONTRASTIVE_ENDINGS, COORDINATORS

COORDINATING_ENDINGS = ADDITIVE_ENDINGS + ALTERNATIVE_ENDINGS + CONTRASTIVE_ENDINGS


def find_conjuncts(category: str, sisters: Sisters) -> list[Sisters]:
    if category == "NP":
        return split_after(sisters, conjunct_ends(sisters))
    return _clausal_conjuncts(sisters) if category in CLAUSES else [sisters]


def conjunct_ends(sisters: Sisters) -> list[int]:
    """서울과 인천, 수원 및 안양: a conjunct ends at PCJ, at a comma, or before a conjunction or list marker."""
    ends, noun, end, itemised = [], None, None, False
    for position, sister in enumerate(sisters):
        if sister.first.kind == "LST" or sister.label == "LST" or sister.first.stem in BULLETS:
            end = position - 1 if itemised and noun is not None and end is None else end
            itemised = True
        if is_nominal(sister):
            if end is not None:
                ends.append(end)
            noun, end = sister, position if sister.last.tag == "PCJ" else None
        elif noun is None or noun.last.tag == "PAN":
            continue
        elif sister.last.tag == "PCJ" or sister.head.tag == "SCM" or sister.head.stem in tuple(MIDDLE_DOTS):
            end = position
        elif end is None and _is_conjunction(sister):
            end = position - 1
    return ends


def _is_conjunction(sister: Constituent) -> bool:
    return sister.head.kind == "ADC" or sister.head.stem in COORDINATORS


def _clausal_conjuncts(sisters: Sisters) -> list[Sisters]:
    """What stands outside the conjuncts is shared, and goes with the last."""
    clauses = [position for position, sister in enumerate(sisters) if sister.label in CLAUSES]
    conjuncts: list[Sisters] = []
    shared: Sisters = []
    done = 0
    for left, right in pairwise(clauses):
        between = sisters[left + 1 : right]
        if _are_coordinated(sisters[left], sisters[right], between):
            start = done if conjuncts and not shared else left
            shared += sisters[done:start]
            done = left + 1 + sum(1 for _ in takewhile(lambda sister: sister.head.tag == "SCM", between))
            conjuncts.append(sisters[start:done])
    return [*conjuncts, shared + sisters[done:]]


def _are_coordinated(left: Constituent, right: Constituent, between: Sisters) -> bool:
    if left.functions != right.functions or (left.label == "S") != (right.label == "S"):
        return False
    if left.head.stands_in:
        return _fills_gap(left, right)
    if left.last.tag == "ECS":
        return left.last.ending in COORDINATING_ENDINGS
    # 싸고 좋은, 그리고 튼튼한: like endings with a comma or a conjunction between them.
    joined = any(sister.head.tag == "SCM" or _is_conjunction(sister) for sister in between)
    if is_bare(left):  # 성명을 채택, 협상을 끝냈다: news leaves out the 하고 or 이고
        return joined or left.elided
    return left.last.tag == "PCJ" or (joined and left.last.tag == right.last.tag)


def _fills_gap(gapped: Constituent, full: Constituent) -> bool:
    """Section 4.1.3: `*?*` has no index, so its predicate is that of a sister with like arguments.

    검사는 엄벌을 *?*, 변호인은 선처를 요청했다.
    """
    remnants = {arc.dependent.functions for arc in gapped.head.dependents} - {()}
    return not remnants or bool(remnants & {arc.dependent.functions for arc in full.head.dependents})
