"""gumun as a spaCy component. spaCy finds it through an entry point, as `nlp.add_pipe("gumun")`."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise, repeat, tee
from typing import Any, NamedTuple

import spacy
from spacy.language import Language
from spacy.tokens import Doc, Token
from spacy.util import filter_spans

from gumun.korean.tagsets import BOUND, PARTICLES, common_tag
from gumun.pipeline.opening import open_pipeline
from gumun.system.names import Models
from gumun.treebank.document import Document
from gumun.treebank.entities import Entity
from gumun.treebank.morphemes import Morpheme
from gumun.treebank.sentence import Word

# The form, tag, start and end of each morpheme; and the probability of the token's head.
Token.set_extension("morphemes", default=(), force=True)
Token.set_extension("arc_probability", default=None, force=True)


class _Piece(NamedTuple):
    start: int
    end: int
    word: Word | None  # None for white space, which spaCy keeps as a token
    sentence: int
    # False for what is cut off a word at the edge of an entity. It hangs from the word's main piece.
    is_main: bool = True


class GumunComponent:
    """Gives a new Doc of the same text, since the tokens are gumun's too. So it goes first in a pipeline."""

    def __init__(
        self, model: str | list[str], dictionary: str | None, engine: str, device: str | None, cut_names: bool
    ) -> None:
        self.pipeline, self.cut_names = open_pipeline(model, dictionary, engine, device), cut_names

    def __call__(self, doc: Doc) -> Doc:
        return _as_doc(self.pipeline(doc.text), doc, self.cut_names)

    def pipe(self, docs: Iterable[Doc], batch_size: int | None = None) -> Iterator[Doc]:
        """gumun batches by characters, so `batch_size` has no part."""
        given, read = tee(docs)
        return map(_as_doc, self.pipeline.pipe(doc.text for doc in read), given, repeat(self.cut_names))


@Language.factory(
    "gumun",
    default_config={"model": "unified", "dictionary": None, "engine": "fast", "device": None, "cut_names": True},
    assigns=[
        "doc.ents",
        *[f"token.{name}" for name in ("is_sent_start", "lemma", "pos", "tag", "morph", "head", "dep")],
    ],
    retokenizes=True,
)
def make_component(
    nlp: Language,
    name: str,
    model: str | list[str],
    dictionary: str | None,
    engine: str,
    device: str | None,
    cut_names: bool,
) -> GumunComponent:
    return GumunComponent(model, dictionary, engine, device, cut_names)


def load(model: Models = "unified", *, cut_names: bool = True, **options: str | None) -> Language:
    """A Korean spaCy pipeline of gumun alone. The other options are those of `gumun.load`."""
    # spaCy's own tokenizer for Korean needs MeCab, and its tokens would only be replaced.
    nlp = spacy.blank("ko", config={"nlp": {"tokenizer": {"@tokenizers": "spacy.Tokenizer.v1"}}})
    config = {key: None if value is None else str(value) for key, value in options.items()}
    named = list(map(str, model)) if isinstance(model, list | tuple) else str(model)
    nlp.add_pipe("gumun", config={**config, "model": named, "cut_names": cut_names})
    return nlp


def _as_doc(document: Document, given: Doc, cut_names: bool) -> Doc:
    text, pieces = document.text, _pieces(document, cut_names)
    following = [piece.start for piece in pieces[1:]] + [len(text)]
    index = {(piece.sentence, piece.word.id): at for at, piece in enumerate(pieces) if piece.word and piece.is_main}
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
    _add_entities(document.entities, doc)
    return doc


def _pieces(document: Document, cut_names: bool) -> list[_Piece]:
    """spaCy's tokens, which cover the whole text but for one space after a word."""
    pieces: list[_Piece] = []

    def fill(until: int) -> None:
        done = pieces[-1].end + document.text.startswith(" ", pieces[-1].end) if pieces else 0
        if done < until:
            pieces.append(_Piece(done, until, None, pieces[-1].sentence if pieces else 0))

    for number, sentence in enumerate(document.sentences):
        edges = sorted({edge for one in sentence.entities for edge in (one.start, one.end)}) if cut_names else []
        for word in sentence.words:
            assert word.start is not None and word.end is not None
            fill(word.start)
            whole = _Piece(word.start, word.end, word, number)
            cuts = [edge for edge in edges if word.start < edge < word.end]
            pieces += _cut(whole, word, cuts, document.text) if cuts else [whole]
    fill(len(document.text))
    return pieces


def _cut(whole: _Piece, word: Word, cuts: Sequence[int], text: str) -> Iterator[_Piece]:
    """spaCy's entities are whole tokens, so 서울에서 becomes 서울 and 에서. The last piece with a stem is the head."""
    spans = list(pairwise([whole.start, *cuts, whole.end]))
    morphemes = [_morphemes_within(word, *span, text) for span in spans]
    kinds = [common_tag(own[0].tag) if own else "" for own in morphemes]
    main = max([at for at, kind in enumerate(kinds) if kind not in BOUND], default=0)
    for at, ((start, end), own, kind) in enumerate(zip(spans, morphemes, kinds, strict=True)):
        piece = replace(word)
        piece.morphemes = own
        if at != main:
            upos, piece.deprel = _role_of_piece(kind, before_main=at < main)
            piece.upos, piece.feats, piece.misc = "_" if word.upos == "_" else upos, "_", "_"
            piece.head, piece.probability = None if word.head is None else word.id, None
        yield _Piece(start, end, piece, whole.sentence, at == main)


def _role_of_piece(kind: str | None, *, before_main: bool) -> tuple[str, str]:
    """Its UPOS and its label, by the common tag that it starts with."""
    if before_main:  # the 박 of 박씨
        return {"NPR": "PROPN", "NNU": "NUM"}.get(kind or "", "NOUN"), "compound"
    return ("ADP", "case") if kind in PARTICLES else ("AUX", "cop") if kind == "CO" else ("PART", "dep")


def _morphemes_within(word: Word, start: int, end: int, text: str) -> list[Morpheme]:
    """One that reaches beyond the span is cut to it."""
    found = []
    for morpheme in word.morphemes:
        first, last = max(morpheme.start or 0, start), min(morpheme.end or 0, end)
        if first < last:
            is_whole = (first, last) == (morpheme.start, morpheme.end)
            found.append(morpheme if is_whole else Morpheme(text[first:last], morpheme.tag, first, last))
    return found


def _add_entities(entities: Iterable[Entity], doc: Doc) -> None:
    """Those of earlier components stay, and so does the first of two that share a token."""
    spans, taken = list(doc.ents), {token.i for span in doc.ents for token in span}
    for _, label, start, end in entities:
        span = doc.char_span(start, end, label, alignment_mode="expand")
        if span is not None and taken.isdisjoint(own := range(span.start, span.end)):
            spans.append(span)
            taken.update(own)
    if spans:
        doc.ents = spans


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
