"""Named linguistic rules, and the record of them that `--explain` leaves in MISC."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

from gumun.treebank.sentence import Word

RULE_KEY = "Rule"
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


def record_rule(word: Word, name: str) -> None:
    """Add to the rules that made the word's arc, oldest first: `Rule=head:VP:VV,object`."""
    earlier = word.get_misc(RULE_KEY)
    word.set_misc(RULE_KEY, f"{earlier},{name}" if earlier else name)
