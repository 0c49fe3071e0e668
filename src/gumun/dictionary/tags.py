"""A dictionary's tag, of whichever set, as one that the model has."""

import re
import unicodedata
from collections.abc import Collection
from functools import lru_cache

from gumun.korean.tagsets import TAGS, Tag, common_tag, find_tag

KIWI_SHORTHAND = {tag: row.sejong.split()[0] for row in TAGS for tag in row.kiwi_dictionary.split()}
_BY_NAME = {name: row for row in TAGS for name in row.names.split()}
# Kiwi adds whether a stem is irregular and which sense it has: VV-I, NNG__1.
_KIWI_MARKS = re.compile(r"(?:-[IR])?(?:__\d+)?$", re.IGNORECASE)


@lru_cache(maxsize=1024)
def known_tag(tag: str) -> Tag | None:
    """The tag's row of `TAGS`, however it was typed: `NNG`, `nng`, `명사`."""
    tag = _KIWI_MARKS.sub("", unicodedata.normalize("NFKC", tag).replace(" ", "").rstrip("."))
    if not tag.isascii() or tag.upper() in KIWI_SHORTHAND:
        return _BY_NAME.get(tag)
    return find_tag(tag) or _BY_NAME.get(tag.lower()) or find_tag(tag.upper()) or find_tag(tag.lower())


def model_tag(tag: str, tags: Collection[str]) -> str | None:
    """The tag itself if the model has it, or else the model's nearest tag of the same kind."""
    if tag in tags:
        return tag
    if (found := known_tag(tag)) is None:
        return None
    plain, kind = _KIWI_MARKS.sub("", tag), found.common
    spellings = [spelling for spelling in (plain.upper(), plain.lower()) if common_tag(spelling) == kind]
    nearest = [found, *(row for row in TAGS if row.common == kind)]
    others = " ".join(f"{row.kaist} {row.sejong.partition(' ')[0]} {row.pkt}" for row in nearest).split()
    return next((own for own in [*spellings, *others, kind] if own in tags), None)
