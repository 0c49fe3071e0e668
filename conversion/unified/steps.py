"""The steps from a source's tree to the unified one."""

import unicodedata

from gumun.conversion.glosses import attach_glosses, lift_particles
from gumun.conversion.links import join_lists, join_ranges
from gumun.conversion.modernize import HEAD_FIRST
from gumun.conversion.unified import SCHEME, is_unified
from gumun.conversion.unified.arcs import Clauses
from gumun.conversion.unified.attachments import (
    free_coordinators,
    make_determiners_leaves,
    settle_attachments,
    settle_doubles,
    share_dependents,
)
from gumun.conversion.unified.function_words import demote_function_words
from gumun.conversion.unified.guesses import guess
from gumun.conversion.unified.head_final import make_marks_leaves, turn_head_final
from gumun.conversion.unified.labels import GUESSED, find_label
from gumun.conversion.unified.morphology.roots import join_roots
from gumun.conversion.unified.morphology.tagging import Tagger, choose_morphemes, is_from_gsd
from gumun.conversion.unified.reasons import ReasonedTree
from gumun.conversion.unified.syntactic_tags import tag_by_dependents, tag_by_label
from gumun.conversion.unified.tokens import restore_kaist_spacing, retokenize
from gumun.conversion.unified.validity import fit_labels
from gumun.errors import InputError
from gumun.korean.features import fill_columns
from gumun.treebank.editing.direction import turn_head_first
from gumun.treebank.editing.punctuation import attach_punctuation
from gumun.treebank.sentence import Sentence

# Several rules take time that grows with the square of the sentence's length.
MAX_WORDS = 400


def unify(
    sentence: Sentence, tagger: Tagger | None = None, *, retag: bool | None = None, explain: bool = False
) -> Sentence:
    """A copy in the unified scheme, of a tree in either order with KAIST, Sejong or PKT tags.

    `tagger` analyses the words that have no morphemes, and with `retag` all of them; by default it does so for GSD.
    """
    if is_unified(sentence):
        return sentence.copy()
    clauses = find_clauses(sentence, tagger, retag=retag, explain=explain)
    tree = clauses.tree
    for arc, rule in [(arc, find_label(arc)) for arc in clauses.arcs()]:
        question = GUESSED.get(rule.result)
        tree.label(arc.word, guess(question, arc) if question else rule.result, rule.name, guessed=bool(question))
        tag_by_label(arc)
    settle_attachments(clauses)
    make_determiners_leaves(tree)
    turn_head_first(tree, HEAD_FIRST)
    share_dependents(tree)
    fit_labels(tree)
    settle_doubles(tree)
    lift_particles(tree)
    attach_punctuation(tree.sentence, anew=True, explain=explain)
    tree.write_reasons()
    transliterated = {(word.form, word.lemma, word.get_misc("Translit")) for word in sentence.words}
    for word in tree.words:
        word.deprel = word.deprel if word.head else "root"
        if len(joined := join_roots(word.morphemes)) < len(word.morphemes):
            word.morphemes = joined
        fill_columns(word)
        if "Translit" in word.misc and (word.form, word.lemma, word.get_misc("Translit")) not in transliterated:
            word.set_misc("LTranslit", None)  # it spells the lemma that was
    tree.sentence.set_comment("text", tree.sentence.text)
    tree.sentence.set_comment("scheme", SCHEME)
    return tree.sentence


def find_clauses(
    sentence: Sentence, tagger: Tagger | None = None, *, retag: bool | None = None, explain: bool = False
) -> Clauses:
    """The head-final tree of content words, with its final tokens and the source's labels."""
    sentence = _plain_copy(sentence)
    from_kaist = all(word.xpos.islower() for word in sentence.words)
    if from_kaist:
        restore_kaist_spacing(sentence)
    choose_morphemes(sentence, tagger, is_from_gsd(sentence) if retag is None else retag)
    tree = ReasonedTree(retokenize(sentence, explain=explain), explain=explain)
    make_marks_leaves(tree)
    glossed = attach_glosses(tree)
    join_ranges(tree)
    join_lists(tree)
    turn_head_final(tree, glossed)
    analyses = demote_function_words(tree, glossed)
    clauses = Clauses(tree, analyses, {number: tree.words[number - 1].deprel for number in analyses}, glossed)
    free_coordinators(clauses)
    for arc in clauses.arcs():
        # Kaist labels by the last tag alone, and so takes 와 in 현실과 타협하다 for a conjunction.
        if from_kaist and arc.own.case == "JKB" and arc.source_label == "conj":
            clauses.source_labels[arc.word.id] = "obl"
        tag_by_dependents(arc)
    return clauses


def _plain_copy(sentence: Sentence) -> Sentence:
    """A copy in NFC, with a multiword token as the words of one eojeol, and without the enhanced graph."""
    if not sentence.has_heads:
        raise InputError(sentence.place, "this sentence has no tree to unify")
    if len(sentence.words) > MAX_WORDS:
        raise InputError(sentence.place, f"this sentence has {len(sentence.words)} words, and the limit is {MAX_WORDS}")
    copy = Sentence([word.copy() for word in sentence.words], list(sentence.comments), place=sentence.place)
    for token in sentence.multiword_tokens:
        words = copy.words[token.first - 1 : token.last]
        if "".join(word.form for word in words) == token.columns[0]:
            for word in words:
                word.space_after = word is words[-1] and "SpaceAfter=No" not in token.columns[-1]
    for word in copy.words:
        word.form, word.lemma, word.misc = (unicodedata.normalize("NFC", c) for c in (word.form, word.lemma, word.misc))
        word.deps, word.located_morphemes = "_", None
        word.set_misc("OrigDeprel", None)
    return copy
