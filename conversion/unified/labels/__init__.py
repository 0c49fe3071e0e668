"""The label of each content word in a head-final tree: what people said, then what grammar says, then a guess."""

from gumun.conversion.unified.arcs import Arc
from gumun.conversion.unified.labels.clauses import CLAUSES
from gumun.conversion.unified.labels.conventions import CONVENTIONS
from gumun.conversion.unified.labels.nouns import NOUNS
from gumun.conversion.unified.labels.people import BY_PEOPLE
from gumun.conversion.unified.labels.small_words import SMALL_WORDS
from gumun.korean.rules import Rule

# The result of a rule that leaves the choice to a model, and the question put to it.
GUESSED = {"?role": "role", "?clause": "clause"}


def find_label(arc: Arc) -> Rule[Arc, str]:
    tables = (CONVENTIONS, BY_PEOPLE, SMALL_WORDS, CLAUSES if arc.own.is_predicate else NOUNS)
    return next(rule for table in tables if (rule := table.first(arc)))
