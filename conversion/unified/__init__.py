"""One annotation for every Korean treebank. docs/unified.md defines it."""

from gumun.conversion.unified.steps import SCHEME, is_unified, unify
from gumun.conversion.unified.tagging import Tagger

__all__ = ["SCHEME", "Tagger", "is_unified", "unify"]
