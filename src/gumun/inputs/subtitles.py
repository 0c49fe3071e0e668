"""The spoken lines of subtitles: SubRip, WebVTT and SubStation. SAMI is read as the HTML that it is."""

import re
from collections.abc import Iterable, Iterator

from gumun.inputs.html import TagRemover
from gumun.inputs.passages import PARAGRAPH, Passage

_TIME = r"(?:\d{1,2}:)?\d{1,2}:\d{2}[.,]\d{1,3}"
_TIMES = rf"[ \t]*{_TIME}[ \t]*-->[ \t]*{_TIME}.*"
# WebVTT may name a cue where SubRip numbers it, and has blocks that are no cues.
_BETWEEN_CUES = re.compile(
    rf"(?:\A|\n)(?:\s{{0,20}}+\d++[ \t]*+\n|(?<=\n)[ \t]*+\n.++\n|\s{{0,20}}+){_TIMES}\n?"
    r"|(?:\A|\n\n)(?:WEBVTT|NOTE|STYLE|REGION)\b.*(?:\n.+)*+"
)
_NO_DIALOGUE = re.compile(r"(?:\A|\n)(?:Dialogue:(?:[^,\n]*+,){9}|.+|)")
_IN_CUE = re.compile(
    r"(?P<speaker>(?:^|\\N)[ \t]*+[-–](?!\d)[ \t]*+)|(?P<line>(?<!\n)\n(?![-–\n])|\\[Nnh])"
    rf"|\{{\\[^{{}}\n]*+\}}|</?(?:c|v|lang)\b[^<>\n]*+>|<{_TIME}>",
    re.MULTILINE,
)


def read_subtitles(parts: Iterable[Passage]) -> Iterator[Passage]:
    """A cue is a unit, unless it ends in a comma, and so is each speaker's line in it."""
    tags, marks = TagRemover(), None
    for part in parts:
        marks = marks or (_NO_DIALOGUE if part.text.lstrip().startswith("[Script Info]") else _BETWEEN_CUES)
        text = part.text
        runs_on = [(*mark.span(), text.endswith(",", 0, mark.start())) for mark in marks.finditer(text)]
        part = tags(part.edited([(start, end, " " if comma else PARAGRAPH) for start, end, comma in runs_on]))
        yield part.edited(
            [
                (*mark.span(), PARAGRAPH if mark["speaker"] else " " if mark["line"] else "")
                for mark in _IN_CUE.finditer(part.text)
            ]
        )
