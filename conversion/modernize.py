"""From the annotation of 2018 to today's guidelines: the changes that UD 2.11 made to Kaist and GSD."""

import unicodedata
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from gumun.conversion.glosses import attach_gloss, exits_of, find_parentheses, lift_particles, top_above
from gumun.conversion.groups import is_below
from gumun.conversion.links import is_dash, join_lists, join_ranges
from gumun.conversion.spacing import lacks_spacing, restore_spacing
from gumun.korean.features import auxiliary_stem, is_unsegmented, shorten_auxiliary_lemma
from gumun.korean.rules import Rule, RuleTable
from gumun.korean.word_classes import UD_AUXILIARIES
from gumun.treebank.editing.direction import REORDERED, turn_head_first
from gumun.treebank.editing.punctuation import attach_punctuation, free_words
from gumun.treebank.editing.tree_editor import TreeEditor
from gumun.treebank.sentence import Sentence, Word

HEAD_FIRST = REORDERED | {"appos"}
NOMINALS = frozenset({"NOUN", "PROPN", "PRON", "NUM"})
FUNCTION_LABELS = frozenset({"aux", "cop", "case", "mark", "cc"})
ALLOWED_BELOW_FUNCTION_WORDS = frozenset({"fixed", "punct", "goeswith", "reparandum", "conj", "cc"})


class Arc(NamedTuple):
    upos: str
    deprel: str
    head_upos: str


# The words that were aux and are no auxiliary today. All had the label aux, whatever their tag.
FORMER_AUXILIARIES: RuleTable[Arc, str] = RuleTable(
    Rule("serial-verb", "compound", lambda arc: arc.upos == "AUX" and arc.head_upos == "VERB", "먹어 버렸다"),
    Rule("verb-after-noun", "acl", lambda arc: arc.upos == "AUX" and arc.head_upos in NOMINALS, "생각을 못했다"),
    Rule("former-aux-verb", "advcl", lambda arc: arc.upos in ("AUX", "VERB", "ADJ"), "먹을 것이다"),
    Rule("former-aux-noun", "obl", lambda arc: arc.upos in NOMINALS, "먹을 수"),
    Rule("former-aux-adverb", "advmod", lambda arc: arc.upos == "ADV", "먹을 수도"),
    Rule("former-aux-subordinator", "mark", lambda arc: arc.upos == "SCONJ", "먹게 되면"),
    Rule("former-aux-coordinator", "cc", lambda arc: arc.upos == "CCONJ", "먹지 못하고"),
    Rule("former-aux", "dep", lambda arc: True),
)
LABELS: RuleTable[Arc, str] = RuleTable(
    Rule("punctuation", "punct", lambda arc: arc.upos == "PUNCT" and arc.deprel != "root"),
    Rule("adverbial-noun", "obl", lambda arc: arc.deprel == "advmod" and arc.upos in NOMINALS, "오늘 왔다"),
    Rule("adverbial-verb", "advcl", lambda arc: arc.deprel == "advmod" and arc.upos == "VERB", "푸짐하게 먹었다"),
    Rule("noun-is-no-mark", "obl", lambda arc: arc.deprel == "mark" and arc.upos == "NOUN", "먹을 때"),
    Rule(
        "genitive-noun",
        "nmod:poss",
        lambda arc: arc.deprel == "det:poss" and arc.upos not in ("PRON", "DET"),
        "한국의 산",
    ),
)


def modernize(sentence: Sentence, *, converted: bool = False, explain: bool = False) -> Sentence:
    """A copy in NFC and UD order that follows today's guidelines. Without heads, only its text and lemmas change.

    A published tree keeps what the guidelines allow. In a `converted` one, no person chose the arcs around the marks,
    and they get one analysis.
    """
    sentence = sentence.copy()
    _compose(sentence)
    if lacks_spacing(sentence):
        restore_spacing(sentence)
    if sentence.has_heads:
        tree = TreeEditor(sentence, explain=explain)
        for word in tree.words:
            if word.head == 0 and word.deprel.partition(":")[0] != "root":
                tree.relabel(word, "root", "root")
        _return_glosses(tree)
        turn_head_first(tree, HEAD_FIRST)
        _promote_units(tree)
        join_ranges(tree)
        _relabel(tree)
        _make_function_words_leaves(tree)
        free_words(tree)
        turn_head_first(tree, HEAD_FIRST)  # a conjunct that hung from a mark may now stand before its head
        if converted:
            join_lists(tree)
            lift_particles(tree)
        attach_punctuation(sentence, anew=converted, explain=explain)
    for word in sentence.words:
        shorten_auxiliary_lemma(word)
    return sentence


def _compose(sentence: Sentence) -> None:
    """Apply NFC, which in Kaist changes the compatibility ideographs."""
    nfc = partial(unicodedata.normalize, "NFC")
    sentence.comments = [nfc(comment) for comment in sentence.comments]
    for word in sentence.words:
        word.form, word.lemma, word.misc = nfc(word.form), nfc(word.lemma), nfc(word.misc)
    sentence.multiword_tokens = [replace(t, columns=tuple(map(nfc, t.columns))) for t in sentence.multiword_tokens]
    sentence.empty_nodes = [replace(node, columns=tuple(map(nfc, node.columns))) for node in sentence.empty_nodes]


def _return_glosses(tree: TreeEditor) -> None:
    """A gloss may not take the place of its word, nor of a later one: the UN of 연합(UN) 직원이 is no subject.

    It goes to the word that it glosses. The 주 of (주)한빛 glosses none, and is part of a compound.
    """
    for host, inside in find_parentheses(tree.words):
        if host and top_above(tree, host, inside) is not host and host.deprel not in HEAD_FIRST:
            attach_gloss(tree, host, inside)
        for gloss in exits_of(tree, inside):
            if gloss.deprel.partition(":")[0] == "appos" and (gloss.head or 0) > inside.stop:
                if host and not is_below(tree, host, gloss):
                    tree.attach(gloss, host.id, "gloss")
                else:
                    tree.relabel(gloss, "compound" if gloss.head == inside.stop + 1 else "parataxis", "gloss")


def _promote_units(tree: TreeEditor) -> None:
    """A symbol that was punct is the head of its number (40 %), and punctuation anywhere else (좋네요 ~)."""
    for word in tree.words:
        if word.upos == "SYM" and word.deprel == "punct":
            previous = tree.words[max(word.id - 2, 0)]
            if previous.upos == "NUM" and not tree.dependents(word):
                tree.attach(word, previous.id, "unit")
            if tree.head_of(word).upos == "NUM" and not is_dash(word):
                tree.swap_with_head(word, "nummod", "unit")
            else:
                word.upos = "PUNCT"


def _relabel(tree: TreeEditor) -> None:
    for word in tree.words:
        arc = Arc(word.upos, word.deprel, tree.head_of(word).upos)
        rules = LABELS
        if _is_auxiliary(word):
            word.upos = "AUX"
        elif word.upos != "PUNCT":
            rules = FORMER_AUXILIARIES if word.deprel == "aux" else LABELS
            word.upos = "VERB" if word.upos == "AUX" else word.upos
        if rule := rules.first(arc):
            if word.deprel in ("aux", "mark") and rule.result == "obl":
                word.set_misc("OrigDeprel", word.deprel)
            tree.relabel(word, rule.result, rule.name)


def _is_auxiliary(word: Word) -> bool:
    if word.lemma == "_" or word.upos == "PUNCT":
        return word.upos == "AUX"
    if word.deprel in ("aux", "cop"):
        return auxiliary_stem(word) in UD_AUXILIARIES
    # Kaist tags 해 주다, written as one word, AUX for its second verb; 하 is then the main verb.
    is_serial = word.lemma.startswith("하+어+") or (is_unsegmented(word) and word.xpos.startswith("pvg+ecx+"))
    return word.upos == "AUX" and auxiliary_stem(word) in UD_AUXILIARIES and not is_serial


def _make_function_words_leaves(tree: TreeEditor) -> None:
    for word in tree.words:
        if word.deprel in FUNCTION_LABELS:
            content = tree.head_of(word)
            while content.deprel in FUNCTION_LABELS:
                content = tree.head_of(content)
            for dependent in tree.dependents(word):
                allowed = dependent.deprel in ALLOWED_BELOW_FUNCTION_WORDS
                if content.id and (not allowed or (word.deprel == "cc" and dependent.deprel in ("conj", "cc"))):
                    tree.attach(dependent, content.id, "function-word-leaf")
