"""Named linguistic rules, and tables of them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

Case = TypeVar("Case")
Result = TypeVar("Result")


@dataclass(frozen=True, slots=True)
class Rule(Generic[Case, Result]):
    """Where `applies` holds, the answer is `result`. The name goes into MISC, so it has no space, `|` or comma."""

    name: str
    result: Result
    applies: Callable[[Case], object]
    example: str = ""


class RuleTable(Generic[Case, Result]):
    """Rules in order of precedence."""

    def __init__(self, *rules: Rule[Case, Result]) -> None:
        names = [rule.name for rule in rules]
        if repeated := {name for name in names if names.count(name) > 1}:
            raise ValueError(f"two rules share the name {min(repeated)}")
        self.rules = rules

    def first(self, case: Case) -> Rule[Case, Result] | None:
        for rule in self.rules:
            if rule.applies(case):
                return rule
        return None
