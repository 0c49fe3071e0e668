"""Which child is the head of a phrase, for spinal grammars (Chung et al. §6.1)."""

from collections.abc import Callable
from functools import cache

from gumun.classical.constituency.nodes import Node, bare_label, is_tag
from gumun.korean.tagsets import common_tag

# Table 6. The rightmost child is the head, but for these phrases when they end in a final ending (EFN): their head is
# the rightmost of the listed children, the root of the predicate. KAIST and Sejong tags count as their PKT equivalents.
BEFORE_FINAL_ENDING = {
    "VV": ("XSV",),  # 제출+[하]+었+다
    "VX": ("VJ", "CO"),  # 수 [있]+다, 것+[이]+다
    "ADJP": ("VJ",),  # [어렵]+다
    "CV": ("VV",),  # 돌아 [가]+다
    "LV": ("VV",),  # 작업을 [하]+었+다
    "NP": ("CO",),  # 실업+[이]+다
    "VJ": ("XSV", "XSJ"),  # 중요+[하]+다
    "VP": ("VX", "XSV", "VV"),  # 살아나고 [있]+다, [늘]+었+다
}
# Table 6, first row: the head of 수출이 [늘었다] . is the child before the full stop.
BEFORE_FULL_STOP = ("S",)


@cache
def _name(label: str) -> str:
    name = bare_label(label)
    return common_tag(name) or name if is_tag(label) else name


def by_rules(phrase: Node) -> int:
    parent, names = _name(phrase.label), [_name(child.label) for child in phrase.children]
    last = len(names) - 1
    if names[last] == "SFN" and parent in BEFORE_FULL_STOP:
        return max(last - 1, 0)
    roots = BEFORE_FINAL_ENDING.get(parent, ()) if names[last] == "EFN" else ()
    return max((index for index, name in enumerate(names) if name in roots), default=last)


HEAD_FINDERS: dict[str, Callable[[Node], int]] = {
    "left": lambda phrase: 0,
    "right": lambda phrase: len(phrase.children) - 1,
    "rules": by_rules,
}
