"""The page of trees."""

from collections.abc import Iterable
from importlib import resources
from typing import TextIO

from gumun.treebank.drawing import PAGE_WIDTH, Errors, draw_phrases, draw_tree, fits_across, scrolling, svg
from gumun.treebank.sentence import Sentence

__all__ = ["PAGE_WIDTH", "Errors", "draw_phrases", "draw_tree", "fits_across", "scrolling", "write_tree_page"]


def write_tree_page(sentences: Iterable[Sentence], stream: TextIO) -> None:
    """Write a self-contained page, a sentence at a time, each under its text and its comments."""
    style = (resources.files("gumun.reports") / "templates" / "page.css").read_text("utf-8")
    stream.write(
        '<!DOCTYPE html>\n<html lang="ko"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width,initial-scale=1">'
        f'<title>gumun</title><style>{style}</style></head><body class="trees">\n'
    )
    for sentence in sentences:
        notes = [comment[1:].strip() for comment in sentence.comments if comment[1:].split("=")[0].strip() != "text"]
        stream.write(
            f"<figure><figcaption>{svg.as_text(sentence.text)}<small>{svg.as_text(' · '.join(notes))}</small>"
            f"</figcaption>{scrolling(draw_tree(sentence))}</figure>\n"
        )
    stream.write("</body></html>\n")
