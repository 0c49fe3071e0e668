"""The tags of the Penn Korean Treebank, and the kind of word that a token's tags make it."""

from functools import lru_cache

from gumun.conversion.engine import PUNCTUATION, Constituent, Leaf
from gumun.korean import tagsets
from gumun.korean.marks import BULLET_SHAPES, DASHES, ELLIPSES, MIDDLE_DOTS, SWUNG_DASHES, is_unit_symbol
from gumun.korean.word_classes import NUMERAL_DETERMINERS

# A word takes the UPOS of its kind, unless a rule of UPOS_RULES comes first.
UPOS_OF = tagsets.upos_map("PKT") | {PUNCTUATION: "PUNCT"}
# A token that starts with one of these is no word. PKT also parts a prefix from its number: 제 2.
BOUND = tagsets.BOUND | {"EAU", "XPF"}
CLAUSES = ("S", "VP", "ADJP", "VV", "VJ", "CV", "LV")
UNIT = "NSY"  # A symbol that counts as a noun for the head rules: the % of 4%.

BULLETS = frozenset(BULLET_SHAPES)
PUNCTUATION_SYMBOLS = BULLETS | frozenset(f"{DASHES}{SWUNG_DASHES}{MIDDLE_DOTS}{ELLIPSES}※:;/.,'\"=")


@lru_cache(maxsize=4096)
def _kind_of_tags(tags: tuple[str, ...]) -> str:
    """The last content morpheme decides, as a suffix may change it: 불/XPF+필요/NNC+하/XSJ is a VJ."""
    kind = tags[0]
    for tag in tags[1:]:
        if tag in tagsets.DERIVED_PREDICATES and kind not in BOUND:
            kind = tagsets.DERIVED_PREDICATES[tag]
        elif tag not in BOUND and tag != "VX" and tag[0] != "S":
            kind = tag
    return PUNCTUATION if UPOS_OF[kind] == "PUNCT" else kind


def pkt_kind(form: str, tags: tuple[str, ...]) -> str:
    kind = _kind_of_tags(tags)
    if kind == "SSY":
        return UNIT if is_unit_symbol(form[0]) else PUNCTUATION if PUNCTUATION_SYMBOLS.issuperset(form) else kind
    # The closing mark of )+은 does not hide its particle.
    return tags[1] if kind == PUNCTUATION and len(tags) > 1 and tags[1] in BOUND else kind


def is_numeral(leaf: Leaf) -> bool:
    """한 is a numeral only before a counter: 한 명, but 한 농민."""
    if leaf.kind == "DAN" and leaf.stem in NUMERAL_DETERMINERS:
        return leaf.stem != "한" or (leaf.arc is not None and leaf.arc.head.kind == "NNX")
    return leaf.kind == "NNU"


def is_nominal(sister: Constituent) -> bool:
    return sister.label[0] == "N"


def is_bare(sister: Constituent) -> bool:
    """Whether a noun has no particle or ending after it."""
    return sister.last.tag[0] == "N" or sister.last.tag in ("XSF", "SSY")
