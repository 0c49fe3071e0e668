"""gumun as a spaCy component. spaCy finds it through an entry point, as `nlp.add_pipe("gumun")`."""

from collections.abc import Iterable, Iterator
from itertools import tee
from typing import Any, NamedTuple

import spacy
from spacy.language import Language
from spacy.tokens import Doc, Token
from spacy.util import filter_spans

from gumun.pipeline.opening import open_pipeline
from gumun.treebank.document import Document
from gumun.treebank.sentence import Word

# The form, tag, start and end of each morpheme; and the probability of the token's head.
Token.set_extension("morphemes", default=(), force=True)
Token.set_extension("arc_probability", default=None, force=True)


class _Piece(NamedTuple):
    start: int
    end: int
    word: Word | None  # None for white space, which spaCy keeps as a token
    sentence: int


class GumunComponent:
    """Gives a new Doc of the same text, since the tokens are gumun's too. So it goes first in a pipeline."""

    def __init__(self, model: str, dictionary: str | None, engine: str, device: str | None) -> None:
        self.pipeline = open_pipeline(model, dictionary, engine, device)

    def __call__(self, doc: Doc) -> Doc:
        return _as_doc(self.pipeline(doc.text), doc)

    def pipe(self, docs: Iterable[Doc], batch_size: int | None = None) -> Iterator[Doc]:
        """gumun batches by characters, so `batch_size` has no part."""
        given, read = tee(docs)
        return map(_as_doc, self.pipeline.pipe(doc.text for doc in read), given)


@Language.factory(
    "gumun",
    default_config={"model": "unified", "dictionary": None, "engine": "fast", "device": None},
    assigns=["token.is_sent_start", "token.lemma", "token.pos", "token.tag", "token.morph", "token.head", "token.dep"],
    retokenizes=True,
)
def make_component(
    nlp: Language, name: str, model: str, dictionary: str | None, engine: str, device: str | None
) -> GumunComponent:
    return GumunComponent(model, dictionary, engine, device)


def load(model: str = "unified", **options: str | None) -> Language:
    """A Korean spaCy pipeline of gumun alone. The options are those of `gumun.load`."""
    # spaCy's own tokenizer for Korean needs MeCab, and its tokens would only be replaced.
    nlp = spacy.blank("ko", config={"nlp": {"tokenizer": {"@tokenizers": "spacy.Tokenizer.v1"}}})
    given = {"model": model, **options}
    nlp.add_pipe("gumun", config={key: None if value is None else str(value) for key, value in given.items()})
    return nlp


def _as_doc(document: Document, given: Doc) -> Doc:
    text, pieces = document.text, _pieces(document)
    following = [piece.start for piece in pieces[1:]] + [len(text)]
    index = {(piece.sentence, piece.word.id): at for at, piece in enumerate(pieces) if piece.word}
    words = [piece.word or Word(0, "", text[piece.start : piece.end], "SPACE", "_SP", deprel="dep") for piece in pieces]
    columns: dict[str, Any] = {
        "lemmas": [word.lemma if word.xpos != "_" or word.lemma != "_" else "" for word in words],
        "pos": [_filled(word.upos) for word in words],
        "tags": [_filled(word.xpos) for word in words],
        "morphs": [_filled(word.features) for word in words],
    }
    if index and all(piece.word.head is not None for piece in pieces if piece.word):
        # White space hangs from the word before it, and a root from itself.
        columns["heads"] = [
            index.get((piece.sentence, piece.word.head or 0), at) if piece.word else abs(at - 1)
            for at, piece in enumerate(pieces)
        ]
        columns["deps"] = ["ROOT" if word.head == 0 else word.deprel for word in words]
    else:
        columns["sent_starts"] = [at == 0 or p.sentence != pieces[at - 1].sentence for at, p in enumerate(pieces)]
    spaces = [piece.end < start for piece, start in zip(pieces, following, strict=False)]
    doc = Doc(given.vocab, [text[piece.start : piece.end] for piece in pieces], spaces, **(columns if pieces else {}))
    for token, piece in zip(doc, pieces, strict=True):
        if piece.word:
            token._.morphemes = tuple(map(tuple, piece.word.morphemes))
            token._.arc_probability = piece.word.probability
    _carry_over(given, doc)
    return doc


def _pieces(document: Document) -> list[_Piece]:
    """spaCy's tokens, which cover the whole text but for one space after a word."""
    pieces: list[_Piece] = []

    def fill(until: int) -> None:
        done = pieces[-1].end + document.text.startswith(" ", pieces[-1].end) if pieces else 0
        if done < until:
            pieces.append(_Piece(done, until, None, pieces[-1].sentence if pieces else 0))

    for number, sentence in enumerate(document.sentences):
        for word in sentence.words:
            assert word.start is not None and word.end is not None
            fill(word.start)
            pieces.append(_Piece(word.start, word.end, word, number))
    fill(len(document.text))
    return pieces


def _filled(column: str) -> str:
    return "" if column == "_" else column


def _carry_over(given: Doc, doc: Doc) -> None:
    """What earlier components said of the text, and the context of `nlp.pipe(as_tuples=True)`."""

    def moved(spans: Iterable[Any]) -> list[Any]:
        found = (doc.char_span(s.start_char, s.end_char, s.label, s.kb_id, alignment_mode="expand") for s in spans)
        return [span for span in found if span is not None]

    doc.user_data = given.user_data | doc.user_data
    doc.cats, doc._context = given.cats, given._context
    if given.ents:
        doc.ents = filter_spans(moved(given.ents))
    for name, spans in given.spans.items():
        doc.spans[name] = moved(spans)
