"""What is said in the Korean track of SAMI subtitles, which are HTML with a class for each language."""

import re
from collections.abc import Iterable, Iterator, Mapping

from gumun.inputs.columns import HANGUL
from gumun.inputs.html import Page, read_page
from gumun.inputs.passages import PARAGRAPH, Passage
from gumun.inputs.stray_html import unshielded
from gumun.inputs.subtitles import SPEAKER


def read_sami(chunks: Iterable[str], source: str) -> Iterator[Passage]:
    return read_page(chunks, source, _Cues())


class _Cues(Page):
    """The names of the classes are often wrong, so a track counts from its first Korean on."""

    def __init__(self) -> None:
        super().__init__()
        self._korean: set[str | None] = set()
        self._track: str | None = None
        self._in_cue = self._runs_on = self._new_cue = self._new_line = False

    def prepared(self, source: str) -> str:
        """Nobody closes a cue."""
        return re.sub("<sync", "</sync><sync", super().prepared(source), flags=re.IGNORECASE)

    def start(self, tag: str, attributes: Mapping[str, str]) -> None:
        if tag in ("sync", "p"):
            self._in_cue = self._new_cue = self._new_line = True
            self._track = attributes.get("class", "").lower() if attributes else self._track
        self._new_line |= tag == "br"
        super().start("span" if tag in ("p", "br", "hr") else tag, attributes)

    def end(self, tag: str) -> None:
        super().end("span" if tag in ("p", "hr") else tag)

    def data(self, text: str) -> None:
        if self._track not in self._korean and self._in_cue and HANGUL.search(text):
            self._korean.add(self._track)
        said = unshielded(text).strip()
        if self.hidden or self._track not in self._korean or said.lower().rstrip(";") == "&nbsp":
            self.comment(text)
            return
        if said and self._new_line:
            speaker = SPEAKER.match(said)
            self.aligner.gap(PARAGRAPH if speaker or (self._new_cue and not self._runs_on) else " ")
            self._new_cue = self._new_line = False
            if speaker:
                self.aligner.skip(speaker.group())
                text = text.lstrip()[speaker.end() :]
        self._runs_on = said.endswith(",") if said else self._runs_on
        super().data(text)
