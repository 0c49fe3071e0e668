"""The comment that lists a sentence's empty elements, each after the number of words before it: `0:*pro* 3:*T*`."""

import re

from gumun.errors import InputError
from gumun.treebank.sentence import Sentence
from gumun.treebank.spans import empty_elements

_COMMENT = "empty_elements"
_MARKER = re.compile(r"([0-9]{1,9}):(\S+)")


def mark_empty_elements(sentence: Sentence) -> Sentence:
    """A copy whose comment lists those of its tree."""
    found = empty_elements(sentence.tree, by_morpheme=False) if sentence.tree else []
    marked = sentence.copy()
    marked.set_comment(_COMMENT, " ".join(f"{gap}:{kind}" for gap, kind in found) or "_")
    return marked


def marked_empty_elements(sentence: Sentence) -> list[tuple[int, str]]:
    if (comment := sentence.get_comment(_COMMENT)) is None:
        raise InputError(
            sentence.place,
            "this grammar must be told where the empty elements are: use data=phrase_study "
            f"data.mark_empty_elements=true, a comment such as `# {_COMMENT} = 0:*pro*`, or a model that was trained "
            "with model.empty_elements=recovered",
        )
    markers = []
    for item in [] if comment == "_" else comment.split():
        if not (marker := _MARKER.fullmatch(item)) or int(marker[1]) > len(sentence.words):
            raise InputError(sentence.place, f"`{item}` is no place and kind of an empty element, such as 0:*pro*")
        markers.append((int(marker[1]), marker[2]))
    return markers
