"""The steps from a source's tree to the unified one."""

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
from gumun.conversion.unified.evidence import Origin, with_relatives
from gumun.conversion.unified.function_words import demote_function_words
from gumun.conversion.unified.guesses import guess
from gumun.conversion.unified.head_final import make_marks_leaves, turn_head_final
from gumun.conversion.unified.labels import GUESSED, find_label
from gumun.conversion.unified.layers.broken_words import restore_broken_words
from gumun.conversion.unified.layers.enhanced import carry_enhanced_graph
from gumun.conversion.unified.morphology.roots import join_roots
from gumun.conversion.unified.morphology.tagging import Tagger
from gumun.conversion.unified.reasons import ReasonedTree
from gumun.conversion.unified.syntactic_tags import tag_by_dependents, tag_by_label
from gumun.conversion.unified.tokens import find_tokens
from gumun.conversion.unified.validity import fit_labels
from gumun.errors import InputError
from gumun.korean.features import fill_columns
from gumun.korean.morphemes import Morpheme
from gumun.treebank.editing.direction import turn_head_first
from gumun.treebank.editing.punctuation import attach_punctuation
from gumun.treebank.sentence import Sentence

# Several rules take time that grows with the square of the sentence's length.
MAX_WORDS = 400


def unify(
    sentence: Sentence,
    tagger: Tagger | None = None,
    *,
    retag: bool | None = None,
    marks_relatives: bool = False,
    explain: bool = False,
) -> Sentence:
    """A copy in the unified scheme, of a tree in either order with KAIST, Sejong or PKT tags.

    `tagger` analyses the words that have no morphemes, and with `retag` all of them; by default it does so for GSD.
    `marks_relatives` says that the treebank has `acl:relcl`, so that its `acl` is a decision against it.
    """
    if is_unified(sentence):
        return sentence.copy()
    clauses = find_clauses(sentence, tagger, retag=retag, marks_relatives=marks_relatives, explain=explain)
    tree = clauses.tree
    for arc, rule in [(arc, find_label(arc)) for arc in clauses.arcs()]:
        question = GUESSED.get(rule.result)
        label = guess(question, arc) if question else rule.result
        tree.label(arc.word, label, rule.name, guessed=bool(question), said=arc.source_label)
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
    _finish_words(tree.sentence, sentence)
    tree.sentence.set_comment("scheme", SCHEME)
    return tree.sentence


def find_clauses(
    sentence: Sentence,
    tagger: Tagger | None = None,
    *,
    retag: bool | None = None,
    marks_relatives: bool = False,
    explain: bool = False,
) -> Clauses:
    """The head-final tree of content words, with its final tokens and the source's labels."""
    _check_tree(sentence)
    origin = Origin.of(sentence, marks_relatives)
    tree = ReasonedTree(find_tokens(with_relatives(sentence), tagger, retag=retag, explain=explain), explain=explain)
    make_marks_leaves(tree)
    glossed = attach_glosses(tree)
    join_ranges(tree)
    join_lists(tree)
    turn_head_final(tree, glossed)
    analyses = demote_function_words(tree, glossed, origin)
    clauses = Clauses(tree, analyses, {number: tree.words[number - 1].deprel for number in analyses}, glossed)
    free_coordinators(clauses)
    clauses.source_labels = {arc.word.id: origin.label_by_people(arc) for arc in clauses.arcs()}
    for arc in clauses.arcs():
        tag_by_dependents(arc)
    return clauses


def _check_tree(sentence: Sentence) -> None:
    if not sentence.has_heads:
        raise InputError(sentence.place, "this sentence has no tree to unify")
    if len(sentence.words) > MAX_WORDS:
        raise InputError(sentence.place, f"this sentence has {len(sentence.words)} words, and the limit is {MAX_WORDS}")


def _finish_words(result: Sentence, source: Sentence) -> None:
    """The columns that follow from the finished tree, and the layers of the source that the rules did not see."""
    transliterated = {(word.form, word.lemma, word.get_misc("Translit")) for word in source.words}
    previous: list[Morpheme] = []
    for word in result.words:
        word.deprel = word.deprel if word.head else "root"
        if len(joined := join_roots(word.morphemes)) < len(word.morphemes):
            word.morphemes = joined
        fill_columns(word, previous, given=word.feats)
        previous = joined
        if "Translit" in word.misc and (word.form, word.lemma, word.get_misc("Translit")) not in transliterated:
            word.set_misc("LTranslit", None)  # it spells the lemma that was
    restore_broken_words(result, source)
    carry_enhanced_graph(result, source)
    if (result.get_comment("text") or "").split() != result.text.split():
        result.set_comment("text", result.text)
