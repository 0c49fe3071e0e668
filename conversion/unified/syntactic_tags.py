"""The tags that are a matter of syntax, which a tree gives more surely and more evenly than the sources do."""

from gumun.conversion.unified.arcs import Arc
from gumun.korean.analysis import analysis_of
from gumun.korean.particles import COMITATIVES
from gumun.korean.unified_upos import find_upos
from gumun.treebank.morphemes import Morpheme

# Without an argument these are determiners: 다른 사람, but 생각이 다른 사람.
FROZEN_ADJECTIVES = {"다른": "다르", "이런": "이렇", "그런": "그렇", "저런": "저렇", "어떤": "어떻"}


def tag_by_dependents(arc: Arc) -> None:
    word, own = arc.word, arc.own
    if own != analysis_of(word):  # it has function words
        return
    particles = "".join(particle.form for particle in own.particles)
    if word.form in FROZEN_ADJECTIVES and arc.on_noun:
        adjective = [Morpheme(FROZEN_ADJECTIVES[word.form], "VA"), Morpheme("ㄴ", "ETM")]
        _retag(arc, adjective if arc.has_arguments else [Morpheme(word.form, "MM")])
    elif own.ending.form == "ㅁ" and len(own.stem) == 1 and particles and not own.prefinals:
        # 어려움을 겪다 has a noun, and 사정이 어려움을 알다 a clause.
        modified = all(other.own.case == "JKG" or other.own.ending.tag == "ETM" for other in arc.dependents)
        if modified and word.form.endswith(particles):
            _retag(arc, [Morpheme(word.form.removesuffix(particles), "NNG"), *own.particles])


def tag_by_label(arc: Arc) -> None:
    word = arc.word
    *rest, (form, tag, _, _) = word.morphemes
    if tag in ("JC", "JKB") and form in COMITATIVES:
        tag = "JC" if word.deprel == "conj" else "JKB"
    elif tag in ("JKS", "JKC") and word.deprel in ("nsubj", "xcomp"):
        tag = "JKC" if word.deprel == "xcomp" else "JKS"
    word.morphemes = [*rest, Morpheme(form, tag)]


def _retag(arc: Arc, morphemes: list[Morpheme]) -> None:
    arc.word.morphemes = morphemes
    arc.own = arc.clauses.analyses[arc.word.id] = analysis_of(arc.word)
    arc.word.upos = find_upos(arc.own)
