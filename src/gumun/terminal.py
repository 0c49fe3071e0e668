"""Keeps what a file holds, or is called, from steering the terminal."""

import re
from typing import Any, TextIO, cast

# All control characters but the tab and the line ends.
_CONTROL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f]")


def printable(text: str) -> str:
    """Spelled as in JSON, which therefore stays valid."""
    return _CONTROL.sub(lambda control: f"\\u{ord(control.group()):04x}", text)


class _Escaping:
    def __init__(self, stream: TextIO) -> None:
        self.unescaped = stream

    def write(self, text: str) -> int:
        self.unescaped.write(printable(text))
        return len(text)

    def writelines(self, lines: Any) -> None:
        self.unescaped.writelines(map(printable, lines))

    def __getattr__(self, name: str) -> Any:
        if name == "buffer":  # which typer would write to instead
            raise AttributeError(name)
        return getattr(self.unescaped, name)


def escaping(stream: TextIO) -> TextIO:
    return cast(TextIO, _Escaping(unescaped(stream)))


def for_results(stream: TextIO) -> TextIO:
    """A file or a pipe gets them as they are."""
    return escaping(stream) if stream.isatty() else stream


def unescaped(stream: TextIO) -> TextIO:
    return stream.unescaped if isinstance(stream, _Escaping) else stream
