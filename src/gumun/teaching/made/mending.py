"""A parser that learned from the treebanks knows no talk. Its trees of talk must not contradict the made ones."""

from gumun.teaching.made.address import ELDERS, KIN
from gumun.teaching.made.predicates import PROCESSES
from gumun.treebank.editing.punctuation import attach_punctuation
from gumun.treebank.sentence import Sentence, Word

_KIN, _PROCESSES = frozenset(f"{KIN} {ELDERS} 여러분".split()), frozenset(PROCESSES.split())
_CLAUSES = ("root", "advcl", "conj", "ccomp", "acl", "acl:relcl", "csubj", "parataxis")
_QUOTING = ("하", "라고", "이라고", "라는", "이라는", "소리")


def _certain_label(word: Word) -> str:
    return "discourse" if word.xpos == "IC" else "vocative" if word.xpos.endswith("+JKV") else ""


def _is_quoted(word: Word, words: list[Word]) -> bool:
    """아 in 아 하고 놀랐다 and 네 in "네"라고 are what is said."""
    following = next((other for other in words[word.id :] if other.upos != "PUNCT"), None)
    return following is not None and (following.whole_lemma.split("+")[0] in _QUOTING or following.xpos[0] == "J")


def mend_tree(sentence: Sentence) -> None:
    """An interjection is the `discourse` of its clause, and a noun with 아/야 its `vocative`.

    The sentence is in the unified scheme, and in UD's order. A root stays, as does a word with words below it that
    are no modifiers of an address; `is_doubtful` finds those.
    """
    words, moved = sentence.words, False
    for word in words if sentence.has_heads else ():
        if not (label := _certain_label(word)) or not word.head or _is_quoted(word, words):
            continue
        below = [other for other in words if other.head == word.id and other.upos != "PUNCT"]
        if any(label == "discourse" or other.id > word.id for other in below):
            continue
        head = words[word.head - 1]
        is_first = all(other.upos in ("PUNCT", "INTJ") or other in below for other in words[: word.id - 1])
        while head.head and (is_first or head.deprel not in _CLAUSES or head.upos not in ("VERB", "ADJ")):
            head = words[head.head - 1]
        moved |= word.head != head.id
        word.head, word.deprel = head.id, label
    if moved:
        attach_punctuation(sentence, anew=True)


def _may_be_address(word: Word, words: list[Word]) -> bool:
    """A bare title or kin term that opens the sentence, or that ends it after the predicate."""
    if not (word.form in _KIN or word.form.endswith("님") or word.form == "씨") or "+E" in word.xpos:
        return False
    before = [other for other in words[: word.id - 1] if other.upos not in ("PUNCT", "INTJ")]
    is_set_off = len(before) < 3 and [other.form for other in words[word.id : word.id + 1]] == [","]
    return is_set_off or all(other.head == word.id for other in before) or before[-1].xpos.endswith("EF")


def _fails(word: Word, words: list[Word]) -> bool:
    """The subject of 안 되다."""
    verb = words[(word.head or 0) - 1]
    is_negated = verb.whole_lemma.startswith("안+되+") or (
        verb.whole_lemma.startswith("되+") and words[verb.id - 2].form == "안"
    )
    return is_negated and word.xpos.startswith("NNG") and word.xpos.endswith(("JKS", "JKC"))


def _is_doubtful(word: Word, words: list[Word]) -> bool:
    if label := _certain_label(word):
        has_clause = any(other.upos in ("VERB", "ADJ") for other in words)
        return word.deprel != label and has_clause and not _is_quoted(word, words)
    if word.head and word.deprel != "vocative" and _may_be_address(word, words):
        return True
    if word.head and word.deprel != "nsubj" and _fails(word, words):
        return word.deprel == "xcomp" or word.whole_lemma.split("+")[0] in _PROCESSES
    # A bare 나 or 저 is an argument: 저 내일 가요.
    return (
        word.xpos == "NP" and word.form in ("나", "저", "너") and word.deprel in ("det", "compound", "nmod", "advmod")
    )


def is_doubtful(sentence: Sentence) -> bool:
    """Whether, after `mend_tree`, a likely address, filler, bare pronoun or subject of 안 되다 has another label."""
    return sentence.has_heads and any(_is_doubtful(word, sentence.words) for word in sentence.words)
