"""What the readers of all formats share: a line's parts, and the notation of morphemes."""

import logging
import re
import unicodedata
from collections.abc import Collection, Sequence
from typing import TypeAlias

from gumun.dictionary.tags import known_tag
from gumun.errors import InputError, Place
from gumun.inputs.passages import Passage
from gumun.inputs.reading import without_markup
from gumun.text.letters import without_invisible

log = logging.getLogger(__name__)
# The morphemes' forms and tags. There are no forms where the term is its own morpheme.
Analysis: TypeAlias = tuple[tuple[str, ...], tuple[str, ...]]
# A line's number, term, analysis and score. Without a score, a second analysis of the term is a mistake.
# It is a plain tuple, since named ones would take much of the time of reading a large dictionary.
Line: TypeAlias = tuple[int, str, Analysis, float | None]
Row: TypeAlias = tuple[int, Sequence[str]]

# With a score this low, an entry gives way to ordinary words. Kiwi's own names have -10 or less, and its typos -5.
WEAK = -5.0
NUMBER = re.compile(r"[-+−]?(?:\d[\d,]*\.?\d*|\.\d+)(?:[eE][-+]?\d+)?")
HOW_TO_WRITE = "write a term, then a tab or a comma, then a tag or morphemes such as 한국/nq+은행/ncn"
# Kiwi may add the morpheme's sense or place: 배__3/NNG, 사귀/VV[0:2].
_AFTER_FORM = re.compile(r"(?:__\d{1,3})?/([\w-]+)(?:\[\d+:\d+\])? ?(?:\+ ?|$)")
# A cell that `tidy` would leave as it is, as it does nearly all.
_TIDY = re.compile(r"(?:[가-힣ㄱ-ㅣ!-%'-)+-;=-~·]++ ?)++(?<! )")
_MAYBE_MARKUP = re.compile(r"[<&\x1b]|\*\*")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f\x7f]")


class Source:
    """The file or sheet that is being read, the model's tags, and a tally of the valid lines that gumun cannot use."""

    def __init__(self, name: str, tags: Collection[str]) -> None:
        self.file = self.name = name
        self.tags = tags
        self._left_out: dict[str, list[Place]] = {}

    def mistake(self, number: int, cause: str) -> InputError:
        return InputError(Place(self.name, number), cause)

    def leave_out(self, number: int, cause: str) -> None:
        self._left_out.setdefault(cause, []).append(Place(self.name, number))

    def report(self) -> None:
        if total := sum(map(len, self._left_out.values())):
            causes = (
                f"{len(places):,} with {cause} ({'first ' * (len(places) > 1)}at {self._within(places[0])})"
                for cause, places in self._left_out.items()
            )
            lines = "1 line is" if total == 1 else f"{total:,} lines are"
            log.warning("%s: %s left out: %s.", self.file, lines, "; ".join(causes))

    def _within(self, place: Place) -> str:
        return f"line {place.line}" if place.source == self.file else str(place).removeprefix(f"{self.file}, ")

    def is_tag(self, text: str) -> bool:
        return text in self.tags or known_tag(text) is not None

    def is_analysis(self, text: str) -> bool:
        """Whether the text is a tag of any set, or morphemes with their tags."""
        found = split_analysis(text) if "/" in text else None
        return self.is_tag(found[1][-1] if found else text)


def split_analysis(text: str) -> Analysis | None:
    """The forms and tags of a text such as `C++/SL + 언어/NNG`, or None. A tag follows its morpheme's last slash."""
    parts = _AFTER_FORM.split(text)
    forms = tuple(parts[:-1:2])
    return (forms, tuple(parts[1::2])) if forms and not parts[-1] and all(forms) else None


def tidy(cell: str) -> str:
    """The cell composed, singly spaced and without markup, like the text in which its term is to be found."""
    if not cell or _TIDY.fullmatch(cell):
        return cell
    if _MAYBE_MARKUP.search(cell):
        cell = without_markup(Passage(cell)).text
    return " ".join(without_invisible(_CONTROL.sub("", unicodedata.normalize("NFC", cell))).split())


def as_number(cell: str) -> float | None:
    try:
        return float(cell)
    except ValueError:  # a spreadsheet may show it as −1,000
        return float(cell.replace(",", "").replace("−", "-")) if NUMBER.fullmatch(cell) else None
