"""One rule for tokens: an eojeol is cut at its marks and symbols, and nowhere else.

So 10월에 and 5km를 are one token each, and '봄'을, 40%가 and 봄(春)은 leave a particle as a token of its own.
"""

import re
from itertools import accumulate, pairwise

from gumun.conversion.groups import absorb
from gumun.conversion.retokenize import split_symbols
from gumun.conversion.spacing import restore_spacing
from gumun.conversion.symbols import cut_eojeol, is_plain
from gumun.conversion.unified.morphology.morphemes import to_sejong
from gumun.conversion.unified.reasons import MODEL_KEY
from gumun.korean.analysis import analysis_of
from gumun.korean.hangul import is_syllable
from gumun.korean.marks import CLOSING, OPENING
from gumun.korean.unified_upos import find_upos
from gumun.treebank.editing.tree_editor import RULE_KEY, TreeEditor
from gumun.treebank.sentence import Sentence, Word

_NUMBER = re.compile(r"제?\d[\d.,]*[십백천만억조여]*")
# These describe one word's own form or analysis. Other items of MISC are notes, which pass to the token that it joins.
_NO_NOTES = frozenset({"_", "SpaceAfter", "Translit", "LTranslit", "OrigLemma", RULE_KEY, MODEL_KEY})
_PAIRED = frozenset(f'{OPENING}{CLOSING}"')


def restore_kaist_spacing(sentence: Sentence) -> None:
    """Kaist has a space between any two tokens, also in 10 월 and 제 3, which people write as one."""
    restore_spacing(sentence, join_particles=True)
    for word, following in pairwise(sentence.words):
        counts = _NUMBER.fullmatch(word.form) and word.head == following.id and is_syllable(following.form[0])
        if counts or (word.form == "제" and following.form[0].isdigit()):
            word.space_after = False


def retokenize(sentence: Sentence, *, explain: bool = False) -> Sentence:
    """Cut and join words that already have Sejong morphemes, and give each token its UPOS."""
    if any(not is_plain(word.form) and len(cut_eojeol(word.form, [])) > 1 for word in sentence.words):
        sentence = split_symbols(sentence, explain=explain)
    tree = TreeEditor(sentence, explain=explain)
    tokens = [token for eojeol in _eojeols(sentence) for token in _regroup(eojeol)]
    if len(tokens) < len(tree.words):
        numbers = {token[-1].id: number for number, token in enumerate(tokens, 1)} | {0: 0}
        sentence.words = [_join(tree, token) for token in tokens]
        for word in sentence.words:
            word.id, word.head = numbers[word.id], numbers[word.head or 0]
    for word in sentence.words:
        word.morphemes = to_sejong(word.form, word.morphemes)
        word.upos = find_upos(analysis_of(word))
    return sentence


def _eojeols(sentence: Sentence) -> list[list[Word]]:
    ends = [word.id for word in sentence.words if word.space_after or word is sentence.words[-1]]
    return [sentence.words[start:end] for start, end in pairwise([0, *ends])]


def _regroup(eojeol: list[Word]) -> list[list[Word]]:
    """The words of each token. A run of one mark, such as !! or ``, is a token."""
    if len(eojeol) == 1:
        return [eojeol]
    text = "".join(word.form for word in eojeol)
    cuts = set(accumulate(len(piece.form) for piece in cut_eojeol(text, [])))
    tokens: list[list[Word]] = []
    start = 0
    for word in eojeol:
        repeats = start and text[start] == text[start - 1] and text[start] not in _PAIRED
        if not start or (start in cuts and not repeats):
            tokens.append([])
        tokens[-1].append(word)
        start += len(word.form)
    return tokens


def _join(tree: TreeEditor, words: list[Word]) -> Word:
    """The last word becomes the whole token."""
    last = words[-1]
    if len(words) > 1:
        for word in reversed(words[:-1]):
            absorb(tree, last, word, "one-token")
        form, morphemes = "".join(word.form for word in words), [m for word in words for m in word.morphemes]
        pieces = cut_eojeol(form, morphemes)
        last.form, last.morphemes = form, pieces[0].morphemes if len(pieces) == 1 else morphemes
        last.set_misc("Translit", "".join([word.get_misc("Translit") or "" for word in words]) or None)
        _join_notes(words)
        tree.record(last, "one-token")
    return last


def _join_notes(words: list[Word]) -> None:
    """The last word gets them all. NE=B-DT on 10 and NE=I-DT on 월 give NE=B-DT,I-DT."""
    notes: dict[str, dict[str, None]] = {}
    for key, _, value in (item.partition("=") for word in words for item in word.misc.split("|")):
        if key not in _NO_NOTES:
            notes.setdefault(key, {})[value] = None
    for key, values in notes.items():
        if (joined := ",".join(values)) != words[-1].get_misc(key):
            words[-1].set_misc(key, joined)
