"""The tokens of the scheme: a stem with its bound morphemes, cut at marks and symbols.

So 10월에 and 5km를 are one token each, and '봄'을, 40%가 and 봄(春)은 leave a particle as a token of its own.
Two words of the source stay two though no space parts them: 공부해서대학에.
"""

import re
from itertools import accumulate, pairwise
from typing import NamedTuple

from gumun.conversion.groups import absorb, is_below
from gumun.conversion.retokenize import split_symbols
from gumun.conversion.spacing import restore_spacing
from gumun.conversion.symbols import cut_eojeol, is_plain
from gumun.conversion.unified.layers.broken_words import close_broken_words
from gumun.conversion.unified.layers.spelling import eojeols, plain_copy
from gumun.conversion.unified.morphology.morphemes import is_tagged, to_sejong, unified_tag
from gumun.conversion.unified.morphology.tagging import Tagger, choose_morphemes, has_kaist_tags
from gumun.conversion.unified.reasons import MODEL_KEY
from gumun.korean.analysis import analysis_of
from gumun.korean.features import format_feats, read_feats
from gumun.korean.hangul import HANGUL, is_syllable
from gumun.korean.marks import CLOSING, IN_NUMBER, OPENING
from gumun.korean.rules import Rule, RuleTable
from gumun.korean.tagsets import is_bound
from gumun.korean.unified_upos import CONJUNCTIONS, find_upos
from gumun.treebank.editing.tree_editor import RULE_KEY, TreeEditor
from gumun.treebank.morphemes import Morpheme
from gumun.treebank.sentence import Sentence, Word

_NUMBER = re.compile(rf"제?\d(?:[{IN_NUMBER}]|[\d십백천만억조여])*")
_PAIRED = frozenset(f'{OPENING}{CLOSING}"')
# Items of MISC that spell their word, and what stands between those of a token's parts.
_SPELLINGS = {"Translit": "", "MSeg": "-", "MGloss": "-"}
# These describe what follows a word, or its own analysis. Other items are notes, which pass to the token that it joins.
_NO_NOTES = frozenset({"_", "SpaceAfter", "LTranslit", "OrigLemma", "CorrectForm", RULE_KEY, MODEL_KEY, *_SPELLINGS})


def _leans_left(word: Word) -> bool:
    """A particle, ending, suffix or copula: by its tag, or where that is of no known set, by its UPOS or label."""
    if unified_tag(tag := word.xpos.partition("+")[0]):
        return is_bound(tag) or word.deprel == "cop"
    conjoins = word.upos == "CCONJ" and word.form not in CONJUNCTIONS  # the 와 of 사과와
    return conjoins or word.upos in ("ADP", "PART", "SCONJ") or word.deprel in ("case", "mark", "cop")


def _leans_right(word: Word) -> bool:
    return unified_tag(word.xpos.rpartition("+")[2]) in ("XPN", "XR") or (word.upos == "PART" and word.form == "제")


class Boundary(NamedTuple):
    """A word, and the token before it so far, from which no space or mark parts it."""

    token: list[Word]
    word: Word

    @property
    def before(self) -> Word:
        return next(word for word in reversed(self.token) if word.form)


def _counts(at: Boundary) -> bool:
    word = at.word
    is_linked = any(part.head == word.id or word.head == part.id for part in at.token)
    is_counter = unified_tag(word.xpos.partition("+")[0]) in ("NNB", "NR", "SN") or word.upos == "NUM"
    is_noun = word.upos not in ("VERB", "ADJ") or len(word.morphemes) > 2  # 3학년이다
    is_number = _NUMBER.fullmatch("".join(part.form for part in at.token))
    return bool(is_number) and (is_counter or (is_linked and is_noun))


# Whether they are one token. Where no rule applies, they are two.
JOINS: RuleTable[Boundary, bool] = RuleTable(
    Rule("missing-space", False, lambda b: b.before.get_misc("CorrectSpaceAfter") == "Yes", "3시간 for 3시 간"),
    Rule("bound-morpheme", True, lambda b: _leans_left(b.word), "학교에, 먹었다, 학생이다"),
    Rule(
        "prefix", True, lambda b: _leans_right(b.before) or (b.before.form == "제" and b.word.form[0].isdigit()), "제3"
    ),
    Rule("counter", True, _counts, "10월, 5km, 1만2천원"),
    Rule("spelled-out", True, lambda b: not HANGUL.search(b.before.form[-1] + b.word.form[0]), "1,200, A4"),
)


def find_tokens(source: Sentence, tagger: Tagger | None, *, retag: bool | None, explain: bool = False) -> Sentence:
    """A copy with the scheme's tokens, each with its Sejong morphemes and UPOS. FEATS are still the source's."""
    sentence = plain_copy(source)
    if has_kaist_tags(sentence):
        _restore_kaist_spacing(sentence)
    close_broken_words(sentence)
    _join_bound_morphemes(TreeEditor(sentence, explain=explain))
    choose_morphemes(sentence, tagger, retag)
    if any(not is_plain(word.form) and len(cut_eojeol(word.form, [])) > 1 for word in sentence.words):
        uncut = {(word.form, word.lemma, word.xpos) for word in sentence.words}
        sentence = split_symbols(sentence, explain=explain)
        _join_bound_morphemes(TreeEditor(sentence, explain=explain), marks_only=True)
        for word in (word for word in sentence.words if (word.form, word.lemma, word.xpos) not in uncut):
            word.morphemes = to_sejong(word.form, word.morphemes)
    for word in sentence.words:
        word.upos = find_upos(analysis_of(word))
    return sentence


def _restore_kaist_spacing(sentence: Sentence) -> None:
    """Kaist has a space between any two tokens, also in 10 월 and 제 3, which people write as one."""
    if not all(word.form for word in sentence.words):  # a source with contractions has the spacing of its text
        return
    broken = [word for word, part in pairwise(sentence.words) if part.deprel == "goeswith" and word.space_after]
    restore_spacing(sentence, join_particles=True)
    for word, following in pairwise(sentence.words):
        counts = _NUMBER.fullmatch(word.form) and word.head == following.id and is_syllable(following.form[0])
        if counts or (word.form == "제" and following.form[0].isdigit()):
            word.space_after = False
    for word in broken:
        word.space_after = True


def _join_bound_morphemes(tree: TreeEditor, *, marks_only: bool = False) -> None:
    tokens = [token for eojeol in eojeols(tree.sentence) for token in _regroup(eojeol, marks_only)]
    if len(tokens) < len(tree.words):
        joined = [_join(tree, token) for token in tokens]
        numbers = {word.id: number for number, word in enumerate(joined, 1)} | {0: 0}
        for word in joined:
            word.id, word.head = numbers[word.id], numbers[word.head or 0]
        tree.sentence.words = joined


def _regroup(eojeol: list[Word], marks_only: bool) -> list[list[Word]]:
    """The words of each token. A run of one mark, such as !! or ``, is a token."""
    if len(eojeol) == 1:
        return [eojeol]
    text = "".join(word.form for word in eojeol)
    cuts = set(accumulate(len(piece.form) for piece in cut_eojeol(text, [])))
    tokens, start = [eojeol[:1]], len(eojeol[0].form)
    for word in eojeol[1:]:
        if not word.form:
            joins = True
        elif start in cuts:
            joins = text[start] == text[start - 1] and text[start] not in _PAIRED
        else:
            rule = JOINS.first(Boundary(tokens[-1], word))
            joins = not marks_only and rule is not None and rule.result
        if not joins:
            tokens.append([])
        tokens[-1].append(word)
        start += len(word.form)
    return tokens


def _join(tree: TreeEditor, words: list[Word]) -> Word:
    """The highest stem becomes the whole token, since a particle may hang from another word of its phrase."""
    if len(words) == 1:
        return words[0]
    stems = [word for word in words if not _leans_left(word) and word.deprel != "goeswith"] or words
    whole = next(w for w in reversed(stems) if not any(is_below(tree, w, other) for other in stems if other is not w))
    for word in reversed(words):
        if word is not whole:
            absorb(tree, whole, word, "one-token")
    form = "".join(word.form for word in words)
    whole.feats = format_feats({name: value for word in words for name, value in read_feats(word.feats).items()})
    misc = _joined_misc(words, whole)
    whole.lemma, whole.xpos = _joined_analysis([word for word in words if word.form or word.lemma != "_"], form)
    whole.form, whole.misc = form, misc
    if len(stems) > 1:  # 10 is a NUM, but 10월 is none
        whole.upos = "_"
    tree.record(whole, "one-token")
    return whole


def _joined_analysis(words: list[Word], form: str) -> tuple[str, str]:
    """LEMMA and XPOS. Unless every part has its morphemes, LEMMA is the stem's, and a model will find the rest."""
    parts = [[Morpheme(w.form, w.xpos)] if w.lemma == "_" and "+" not in w.xpos else w.morphemes for w in words]
    if not all(map(is_tagged, parts)):
        stem = words[0]
        lemma = stem.form if stem.lemma == "_" and len(words) > 1 and stem.upos not in ("VERB", "ADJ") else stem.lemma
        return lemma, "+".join(word.xpos for word in words)
    morphemes = [morpheme for part in parts for morpheme in part]
    if not is_plain(form) and len(pieces := cut_eojeol(form, to_sejong(form, morphemes))) == 1:
        morphemes = pieces[0].morphemes  # 1+,+200 is one number
    return "+".join(m.form for m in morphemes), "+".join(m.tag for m in morphemes)


def _joined_misc(words: list[Word], whole: Word) -> str:
    """NE=B-DT on 10 and NE=I-DT on 월 give NE=B-DT,I-DT."""
    joined = Word(0, "")
    notes: dict[str, dict[str, None]] = {}
    for key, _, value in (item.partition("=") for word in words for item in word.misc.split("|")):
        if key not in _NO_NOTES:
            notes.setdefault(key, {})[value] = None
    for key, values in notes.items():
        joined.set_misc(key, ",".join(values))
    for key, between in _SPELLINGS.items():
        joined.set_misc(key, between.join(filter(None, [word.get_misc(key) for word in words])) or None)
    if any(word.get_misc("CorrectForm") for word in words):
        joined.set_misc("CorrectForm", "".join(word.get_misc("CorrectForm") or word.form for word in words))
    joined.set_misc(RULE_KEY, whole.get_misc(RULE_KEY))
    joined.space_after = words[-1].space_after
    return joined.misc
