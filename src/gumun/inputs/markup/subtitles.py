"""What is said in subtitles: SubRip, WebVTT and SubStation by pysubs2, and SAMI as the HTML that it is."""

import re
import warnings
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from functools import partial

import pysubs2

from gumun.errors import InputError, Place
from gumun.inputs.markup.aligner import Aligner
from gumun.inputs.markup.html import VisibleText, read_html
from gumun.inputs.markup.stray_html import without_html
from gumun.inputs.passages import BLOCK_SIZE, PARAGRAPH, Passage, blocks, recut
from gumun.korean.hangul import HANGUL
from gumun.text.lines import MAX_CHARACTERS

_UP_TO_LAST_CUE = re.compile(r".*\n(?=Dialogue:|\n(?:[^\n]+\n)?[\d:.,]+ *-->)|.*\n(?=[\d:.,]+ *-->)", re.DOTALL)
# The style of SubStation, which also strays into the others, and the tags of WebVTT.
_MARKS = r"(?P<voice><v[. ][^<>\n]*>)|\{\\[^{}]*\}|</?(?:[cv]|lang)(?:[. ][^<>\n]*)?>|<[\d:.]{9,13}>"
# In SubStation all braces are hidden, and so is the drawing after {\p1}.
_SUBSTATION_MARKS = r"\{[^{}]*\\p[1-9][^{}]*\}[^{\n]*|\{[^{}\n]*\}|(?P<space>\\h)"
_COLON = "\ufdd2"  # a noncharacter
_GAP = re.compile(r"(?:\A|(?<!\s)[^\S\n]*+\n)\s*+(?P<dash>[-–](?!\d)\s*+)?")


def read_subtitles(chunks: Iterable[str], source: str) -> Iterator[Passage]:
    return _by_speaker(_cues(chunks, source))


def read_sami(chunks: Iterable[str], source: str) -> Iterator[Passage]:
    return _by_speaker(read_html(chunks, source, _KoreanTrack()))


def _by_speaker(parts: Iterable[Passage]) -> Iterator[Passage]:
    """Starts a paragraph at each cue that follows no comma, and at each line that starts with a speaker's dash."""
    last = ""
    for part in parts:
        edits = []
        for gap in _GAP.finditer(part.text):
            before = part.text[gap.start() - 1] if gap.start() else last
            apart = gap["dash"] or (PARAGRAPH in gap[0] and before != ",")
            edits += [(*gap.span(), "" if not before else PARAGRAPH if apart else " ")] if gap[0] else []
        last = part.text.rstrip()[-1:] or last
        yield part.edited(edits)


def _cues(chunks: Iterable[str], source: str) -> Iterator[Passage]:
    aligner, kind = Aligner(), ""
    for text in aligner.following(recut(blocks(chunks), BLOCK_SIZE, partial(_between_cues, source)), source):
        kind = kind or _kind(text, source)
        for cue in _events(text, kind, Place(source, aligner.line)):
            aligner.skip(*((f"{cue.type}:", f",{cue.name},", f",{cue.effect},") if kind == "ass" else ("-->", "\n")))
            said = "" if cue.is_comment else cue.text
            aligner.gap(PARAGRAPH)
            for line in filter(None, said.replace("\\n", "\\N").split("\\N")):
                aligner.add(line.replace(_COLON, ":"))
                aligner.gap("\n")
        spoken, new = aligner.take(), {"voice": "\n- ", "space": " "}
        marks = re.finditer(_SUBSTATION_MARKS if kind == "ass" else _MARKS, spoken.text)
        yield without_html(spoken.edited([(*mark.span(), new.get(str(mark.lastgroup), "")) for mark in marks]))


def _between_cues(source: str, text: str) -> int:
    """Where the text can be cut, or 0 while its one cue goes on."""
    found = _UP_TO_LAST_CUE.match(text, 1)
    if found and ("-->" in found[0] or "Dialogue:" in text):
        return found.end()
    if len(text) > MAX_CHARACTERS:
        raise InputError(Place(source), f"has a cue or a line that is longer than {MAX_CHARACTERS:,} characters")
    return 0 if "-->" in text else text.rfind("\n") + 1


def _kind(head: str, source: str) -> str:
    if re.search(r"^\s*(?:\[Script Info\]|Dialogue:)", head, re.MULTILINE):
        return "ass"
    if head.lstrip().startswith("WEBVTT") or re.search(r"^\d\d:\d\d\.\d+ *-->", head, re.MULTILINE):
        return "vtt"
    if found := HANGUL.search(re.split(r"\d:\d\d:\d\d[,.]\d+ *-->", head, maxsplit=1)[0]):
        cause = "this text is in no cue with times such as 00:00:01,000 --> 00:00:02,000; try --input text"
        raise InputError(Place(source, head.count("\n", 0, found.start()) + 1), cause)
    return "srt"


def _events(text: str, kind: str, place: Place) -> list[pysubs2.SSAEvent]:
    # pysubs2 takes any line with two times for the start of a cue, also 비가<00:01.500> 온다<00:02.000>.
    if kind != "ass":
        text = re.sub(r"(?m)^[ \d:.,]+-->.*|(?<=\d):", lambda found: found[0] if found[0] != ":" else _COLON, text)
    # It takes WebVTT's notes and names for text, and a number on a cue's last line for that of the next cue.
    if kind == "vtt":
        text = re.sub(r"(?<![^\n])\n(?:(?:NOTE|STYLE|REGION)\b.*(?:\n.+)*|.+(?=\n[\d:.]+ *-->))", "", text)
        text = re.sub(r"\n(?=[\d:.]+ *-->)", "\n0\n", text)
    if kind != "ass" and not re.search(r"\n\n\d+\s*\Z", text[-20:]):
        text += "\n0"
    try:
        with warnings.catch_warnings(action="ignore"):  # its warnings are about styles
            return pysubs2.SSAFile.from_string(text, kind, keep_html_tags=True).events
    except (ValueError, TypeError) as error:
        raise InputError(place, f"a line from here on is not valid in subtitles: {error}") from None


class _KoreanTrack(VisibleText):
    """Keeps SAMI's Korean track. Its class is often misnamed, so any class that has been mostly Korean counts."""

    def __init__(self) -> None:
        super().__init__()
        self._korean: Counter[str] = Counter()
        self._track: str | None = None

    def start(self, tag: str, attributes: Mapping[str, str]) -> None:
        if tag in ("sync", "p"):
            self._track = (attributes.get("class", "") if tag == "p" and attributes else "").lower()
        if tag in ("sync", "br"):
            self.aligner.gap("\n" if tag == "br" else PARAGRAPH)
        super().start(tag, attributes)

    def data(self, text: str) -> None:
        if (track := self._track) is None:
            return self.hide(text)
        korean = HANGUL.search(text) is not None
        self._korean[track] += 1 if korean else -bool(re.search("[a-z] [a-z]", text))
        said = korean or track[:2] in ("", "kr", "ko") or self._korean[track] > 0
        (super().data if said else self.hide)(text)
