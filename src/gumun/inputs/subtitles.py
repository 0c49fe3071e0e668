"""What is said in SubRip, WebVTT and SubStation subtitles, by pysubs2."""

import re
import warnings
from collections.abc import Iterable, Iterator

import pysubs2

from gumun.errors import InputError, Place
from gumun.inputs.aligner import Aligner
from gumun.inputs.columns import HANGUL
from gumun.inputs.passages import PARAGRAPH, Passage, blocks, recut
from gumun.inputs.stray_html import without_html

_PART = 1 << 15
_UP_TO_LAST_CUE = re.compile(r"(?s:.*)\n(?=Dialogue:|[\d:.,]+ *-->)")
_LINE_END = re.compile(r"\\[Nn]")
# The style of SubStation, which also strays into the others, and the tags of WebVTT.
_MARKS = r"\{\\[^{}]*\}|</?(?:[cv]|lang)(?:[. ][^<>\n]*)?>|<[\d:.]{9,13}>"
_SUBSTATION_MARKS = r"\{[^{}]*\\p[1-9][^{}]*\}[^{\n]*|\{[^{}\n]*\}|(?P<space>\\h)"
# A dash or a voice at the start of a line, where another speaker comes in.
SPEAKER = re.compile(r"(?:<[a-z][^<>]*>|\{[^{}]*\})*(?P<dash>[-–](?!\d)\s*)|<v[. ]")


def read_subtitles(chunks: Iterable[str], source: str) -> Iterator[Passage]:
    """A cue is a unit, unless it ends in a comma, and so is each speaker's line in it."""
    aligner, kind, line, runs_on = Aligner(), "", 1, False
    for part in recut(blocks(chunks), _PART, _before_last_cue):
        kind = kind or _kind(part.text, source)
        aligner.feed(part.text)
        for cue in _cues(part.text, kind, Place(source, line)):
            aligner.skip("-->" if kind != "ass" else f"{cue.type}:")
            aligner.skip(f",{cue.name}," if kind == "ass" else "\n")
            if cue.is_comment:
                aligner.skip(cue.text)
                continue
            # What follows a blank line in WebVTT is a note, or the name of the next cue.
            text = cue.text.partition("\\N\\N")[0] if kind == "vtt" else cue.text
            aligner.gap(" " if runs_on else PARAGRAPH)
            for said in filter(None, map(str.strip, _LINE_END.split(text))):
                speaker = SPEAKER.match(said)
                aligner.gap(PARAGRAPH if speaker else " ")
                if speaker and speaker["dash"]:
                    aligner.skip(said[: speaker.end()])
                    said = said[speaker.end() :]
                aligner.add(said)
                runs_on = re.search(r",(?:<[^<>]*>|\{[^{}]*\})*$", said) is not None if "," in said else False
        line += part.text.count("\n")
        spoken = aligner.take()
        marks = re.finditer(_SUBSTATION_MARKS if kind == "ass" else _MARKS, spoken.text)
        yield without_html(spoken.edited([(*mark.span(), " " if mark.lastgroup else "") for mark in marks]))


def _before_last_cue(text: str) -> int:
    return found.end() if (found := _UP_TO_LAST_CUE.match(text)) else text.rfind("\n") + 1 or len(text)


def _kind(head: str, source: str) -> str:
    if re.search(r"^\s*(?:\[Script Info\]|Dialogue:)", head, re.MULTILINE):
        return "ass"
    if head.lstrip().startswith("WEBVTT") or re.search(r"^\d\d:\d\d\.\d+ *-->", head, re.MULTILINE):
        return "vtt"
    if found := HANGUL.search(re.split(r"\d:\d\d:\d\d[,.]\d+ *-->", head, maxsplit=1)[0]):
        cause = "this text is in no cue with times such as 00:00:01,000 --> 00:00:02,000; try --input text"
        raise InputError(Place(source, head.count("\n", 0, found.start()) + 1), cause)
    return "srt"


def _cues(text: str, kind: str, place: Place) -> list[pysubs2.SSAEvent]:
    # pysubs2 takes a number on the last line of a cue for that of the next cue, so each is given one.
    if kind == "vtt":
        text = re.sub(r"\n(?=[\d:.]+ *-->)", "\n0\n", text)
    if kind != "ass" and not re.search(r"\n\n\d+\s*\Z", text[-20:]):
        text += "\n0"
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles
            return pysubs2.SSAFile.from_string(text, kind, keep_html_tags=True).events
    except (ValueError, TypeError) as error:
        raise InputError(place, f"a line from here on is not valid in subtitles: {error}") from None
