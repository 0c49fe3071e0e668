"""The labels that follow from a word's UPOS."""

from gumun.conversion.unified.arcs import Arc
from gumun.korean.rules import Rule, RuleTable
from gumun.korean.unified_upos import is_emoticon

SMALL_WORDS: RuleTable[Arc, str] = RuleTable(
    Rule("interjection", "discourse", lambda a: a.word.upos == "INTJ" or is_emoticon(a.word.form), "아, ^^"),
    Rule("coordinator", "cc", lambda a: a.word.upos == "CCONJ", "그리고, 및"),
    Rule("determiner", "det", lambda a: a.word.upos == "DET", "그 집"),
    Rule("adverb", "advmod", lambda a: a.word.upos == "ADV", "빨리 간다"),
    Rule("loose-particle", "dep", lambda a: a.word.upos in ("ADP", "SCONJ", "PART"), "라고 했다"),
)
