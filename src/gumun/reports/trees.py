"""The page of trees, which can be searched by word, tag and label."""

from collections.abc import Iterable
from importlib import resources
from typing import TextIO

from gumun.treebank.drawing import draw_tree, scrolling
from gumun.treebank.drawing.phrases import phrase_name
from gumun.treebank.drawing.svg import as_text
from gumun.treebank.phrase import Phrase
from gumun.treebank.sentence import Sentence, Word

SENTENCES_A_PAGE = 50


def write_tree_page(sentences: Iterable[Sentence], stream: TextIO) -> None:
    """Write a self-contained page, a sentence at a time, each under its text and its comments."""
    # The template is not filled by Jinja, whose import would be much of a short parse.
    head, foot = _template("trees.html").replace("/* style */", _template("page.css")).split("<!-- sentences -->")
    stream.write(head)
    for number, sentence in enumerate(sentences):
        # A browser that runs scripts keeps what is in <noscript> as mere text, until the script asks for it.
        tag = "div" if number < SENTENCES_A_PAGE else "noscript"
        stream.write(f"<{tag} {_searchable(sentence)}>{_figure(sentence)}</{tag}>\n")
    stream.write(foot.replace("/* script */", f"const PAGE = {SENTENCES_A_PAGE};\n{_template('trees.js')}"))


def _template(name: str) -> str:
    return (resources.files("gumun.reports") / "templates" / name).read_text("utf-8")


def _figure(sentence: Sentence) -> str:
    caption = f"{as_text(sentence.text)}<small>{as_text(' · '.join(_notes(sentence)))}</small>"
    return f"<figure><figcaption>{caption}</figcaption>{scrolling(draw_tree(sentence))}</figure>"


def _notes(sentence: Sentence) -> list[str]:
    return [comment[1:].strip() for comment in sentence.comments if comment[1:].split("=")[0].strip() != "text"]


def _searchable(sentence: Sentence) -> str:
    phrases = {phrase_name(node) for node in sentence.tree.walk() if isinstance(node, Phrase)} if sentence.tree else ()
    rows = [[sentence.text, *_notes(sentence)], sorted(phrases), *map(_columns, sentence.words)]
    table = "\n".join(["\t".join([" ".join(cell.split()) for cell in row]) for row in rows])
    return f'data-search="{as_text(table)}"'


def _columns(word: Word) -> list[str]:
    return [word.form, word.upos, word.deprel, str(word.head or ""), word.feats, *map(str, word.morphemes)]
