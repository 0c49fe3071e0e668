"""A sentence's gold and predicted trees side by side, for a page and for Jupyter."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from gumun.treebank.drawing import scrolling, svg
from gumun.treebank.sentence import Sentence

# `wide` runs across the page where it can. `narrow` fits a phone.
Layout = Literal["wide", "narrow"]
LAYOUTS: tuple[Layout, ...] = ("wide", "narrow")


class Drawn(NamedTuple):
    """One sentence as SVG. A system that read raw text may have made several sentences of it."""

    gold: list[str]
    predicted: list[str]
    verdict: str


@dataclass
class Drawings:
    figures: list[str]

    def __html__(self) -> str:
        return "".join(self.figures)

    _repr_html_ = __html__

    def __repr__(self) -> str:
        return f"<{len(self.figures)} drawn sentences>"


def figure(sentence: Sentence, verdict: str, layouts: Mapping[Layout, Mapping[str, Sequence[str]]]) -> str:
    """For each layout, the drawings under each name. The style is inline, for Jupyter, which shows the first layout."""
    note = " · ".join(filter(None, [sentence.sent_id, verdict]))
    blocks: list[str] = []
    for layout, named in layouts.items():
        sides = "".join(
            f'<div style="max-width:100%"><b>{svg.as_text(name)}</b>{"".join(map(scrolling, drawings))}</div>'
            for name, drawings in named.items()
        )
        style = f"display:{'none' if blocks else 'flex'};flex-wrap:wrap;gap:8px 32px"
        blocks.append(f'<div class="{layout}" style="{style}">{sides}</div>')
    caption = f"{svg.as_text(sentence.text)} <small>{svg.as_text(note)}</small>"
    return f'<figure lang="ko"><figcaption>{caption}</figcaption>{"".join(blocks)}</figure>\n'
