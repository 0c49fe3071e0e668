"""Which predicates are negative: 안 and 못 joined to their verb, and the verbs of long negation."""

from collections.abc import Sequence

from gumun.korean.analysis import Analysis, take_apart
from gumun.korean.morphemes import Morpheme
from gumun.korean.tagsets import SEJONG_PREDICATES

# 가지 않다, 가지 못하다, 가지 아니하다, and the verbs that analysers do not cut: 안되다.
NEGATIVE_STEMS = frozenset({"않", "못하", "아니하", "안하", "안되"})
PROHIBITIVE = "말"
# 걱정 마세요 is short for 걱정하지 마세요.
_FORBIDDEN_ACTS = frozenset({"걱정", "염려", "근심", "상관", "오해", "기대", "생각", "소리"})


def is_negated(word: Analysis, previous: Sequence[Morpheme] = ()) -> bool:
    """`previous` is the word before, which tells 가지 말다 from 가고 말다 and 김밥을 말다."""
    for at, (form, tag, _, _) in enumerate(word.stem):
        before = word.stem[:at]
        if form.startswith("못") and before and before[-1].form == "잘":  # 잘못하다, however it is cut
            continue
        if tag == "MAG" and form in ("안", "못") and word.is_predicate:
            return True
        if tag in SEJONG_PREDICATES and form in NEGATIVE_STEMS:
            return True
        if tag in ("VV", "VX") and form == PROHIBITIVE and _forbids(take_apart(before or tuple(previous)), word):
            return True
    return False


def _forbids(before: Analysis, word: Analysis) -> bool:
    if not before.is_predicate:
        return before.case == "" and before.lemma in _FORBIDDEN_ACTS
    is_alternative = before.ending.form == word.ending.form != "고"  # 갈까 말까, 가든 말든
    return before.ending.form in ("지", "진", "질") or is_alternative
