"""The place and the user's own fields of a sentence's record, in JSON and in the comments of CoNLL-U."""

import json
import re
import unicodedata
from collections.abc import Collection, Mapping
from contextlib import suppress
from itertools import chain
from typing import Any

from gumun.treebank.sentence import Sentence

# In the order of a table's columns.
PLACES = ("sheet", "page", "paragraph", "row", "column")
# Fields are pickled and written as JSON, both of which recurse.
MAX_DEPTH = 200
_NESTED = frozenset({list, dict})
SURROGATE = re.compile("[\ud800-\udfff]")
# What JSON leaves as it is, although some readers of CoNLL-U end a line there.
_LINE_END = re.compile("[\x85\u2028\u2029]")
_COUNT = re.compile("[1-9][0-9]{0,14}")
_encode = json.JSONEncoder(ensure_ascii=False, check_circular=False).encode


def as_text(value: Any) -> str:
    """A field where only text fits. Any other value is spelled in JSON."""
    return value if isinstance(value, str) else _encode(value)


def to_json(value: Any) -> str:
    """JSON can spell half of an emoji, which UTF-8 cannot."""
    return SURROGATE.sub(_escape, _encode(value))


def _escape(character: re.Match[str]) -> str:
    return f"\\u{ord(character.group()):04x}"


def is_too_deep(fields: Mapping[str, Any]) -> bool:
    level: Collection[Any] = fields.values()
    for _ in range(MAX_DEPTH):
        if _NESTED.isdisjoint(map(type, level)):
            return False
        nested = (value.values() if type(value) is dict else value for value in level if type(value) in _NESTED)
        level = list(chain.from_iterable(nested))
    return True


def fields_comment(fields: Mapping[str, Any]) -> str:
    """One object, so that no name is taken for `text` or `sent_id`. CoNLL-U must be in NFC, so it may need escapes."""
    text = _encode(fields)
    if not text.isprintable():
        text = _LINE_END.sub(_escape, SURROGATE.sub(_escape, text))
    if not unicodedata.is_normalized("NFC", text):
        text = json.dumps(fields)
    return f"# fields = {text}"


def noted_record(sentence: Sentence) -> tuple[dict[str, int | str], dict[str, Any]]:
    """The place and the fields that its comments give."""
    place: dict[str, int | str] = {}
    for key in PLACES:
        if (value := sentence.get_comment(key)) is not None:
            place[key] = int(value) if key not in ("sheet", "column") and _COUNT.fullmatch(value) else value
    with suppress(ValueError, RecursionError):  # then it is somebody else's comment
        if isinstance(fields := json.loads(sentence.get_comment("fields") or "{}"), dict) and not is_too_deep(fields):
            return place, fields
    return place, {}
