"""The written forms and spacing of a tree's tokens, from the sentence as printed or else from their morphemes."""

import re
from collections.abc import Sequence
from difflib import SequenceMatcher
from functools import lru_cache

from gumun.korean.conjugation import spell_eojeol
from gumun.korean.hangul import is_syllable, split_syllable, to_jamo
from gumun.korean.marks import CLOSING_OF, MIDDLE_DOTS, OPENING_OF, STRAIGHT_QUOTES, SWUNG_DASHES
from gumun.korean.tagsets import is_bound, sejong_tag
from gumun.treebank.morphemes import Morpheme
from gumun.treebank.notation.quantities import close_up_numbers
from gumun.treebank.phrase import Token

_NUMERALS = ("NNU", "SN", "nnc", "nno")
_COUNTERS = ("NNX", "SSY", "NNB", "SW", "nbu", "su")
_LINKS = (*MIDDLE_DOTS, *SWUNG_DASHES, "/")
_TIGHT = ("(", *_LINKS)
_GAP = re.compile(r"\s*")
_RUN = re.compile(r"\S{1,400}")
_TILDE_OR_SPACE = re.compile(r"(\s*~\s*|\s+)")


@lru_cache(maxsize=1 << 8)
def _leans_left(tag: str) -> bool:
    """Whether no space comes before it. Sejong's tag for brackets does not say which close."""
    return is_bound(tag) or sejong_tag(tag) in ("SF", "SP", "SE") or tag in ("SRQ", "sr")


def spell_token(token: Token) -> str:
    return _spell(tuple(token.morphemes))


@lru_cache(maxsize=4096)
def _spell(morphemes: tuple[Morpheme, ...]) -> str:
    return morphemes[0].form if len(morphemes) == 1 else spell_eojeol([(m.form, m.tag) for m in morphemes])


def compose_surface(tokens: Sequence[Token]) -> None:
    """Spell each token, and space them by the ordinary rules of Korean print."""
    open_quotes: set[str] = set()
    glossed: list[str] = []
    previous, previous_opens, host = None, False, ""
    for token in tokens:
        tag = token.morphemes[0].tag.partition("+")[0] if token.morphemes else ""
        form = token.form = token.form or (_spell_after(host, token) if _leans_left(tag) else spell_token(token))
        if form == "(":
            glossed.append(host)
        # A particle agrees with the word before a gloss, not with the gloss: 위원회(FRB)가.
        host = form if form[-1].isalnum() else glossed.pop() if form == ")" and glossed else host
        opens, closes = form in CLOSING_OF, form in OPENING_OF
        if form in STRAIGHT_QUOTES:
            closes = tag in ("SRQ", "sr") or (tag not in ("SLQ", "sl") and form in open_quotes)
            opens = not closes
            open_quotes ^= {form}
        if previous is not None:
            counted = tag in _COUNTERS and previous.form[-1].isdigit() and previous.morphemes[-1].tag in _NUMERALS
            tight = form in _TIGHT or previous.form in _TIGHT
            previous.space_after = not (previous_opens or closes or counted or tight or _leans_left(tag))
        previous, previous_opens = token if token.morphemes else None, opens
    close_up_numbers(tokens)


def _spell_after(host: str, token: Token) -> str:
    """A particle or ending that a quote parts from its host still agrees with it: "정부" 은 → "정부"는."""
    spelled = spell_eojeol([(host, ""), *((morpheme.form, morpheme.tag) for morpheme in token.morphemes)])
    return (spelled.startswith(host) and spelled[len(host) :]) or spell_token(token)


def align_surface(tokens: Sequence[Token], text: str, *, tildes: bool = False) -> bool:
    """Cut the printed sentence into the tokens' forms; False, with no token changed, if it is another sentence.

    With `tildes`, a `~` stands between the tokens of one eojeol, as in PKT.
    """
    cuts = _cut_at_gaps(tokens, text.strip(), tildes) or _cut_by_spelling(tokens, text.strip(), tildes)
    if cuts is None:
        return False
    for token, (form, space_after) in zip(tokens, cuts, strict=True):
        token.form, token.space_after = form, space_after
    tokens[-1].space_after = True
    if tildes:
        _close_up_marks(tokens)
        close_up_numbers(tokens)
    return True


def _close_up_marks(tokens: Sequence[Token]) -> None:
    """A header has its `~` before a mark, and need not have one after it: 연합 ~( UN ~), 한 ~· 미."""
    for number, token in enumerate(tokens[:-1]):
        links = token.form in (*_LINKS, "-") and number > 0 and not tokens[number - 1].space_after
        if links or (token.morphemes and token.morphemes[-1].tag == "SLQ"):
            token.space_after = False


def _cut_at_gaps(tokens: Sequence[Token], text: str, tildes: bool) -> list[tuple[str, bool]] | None:
    if tildes:
        parts = _TILDE_OR_SPACE.split(text)
        cuts = [(form, "~" not in gap) for form, gap in zip(parts[::2], [*parts[1::2], ""], strict=True)]
    else:
        cuts = [(form, True) for form in text.split()]
    if len(cuts) != len(tokens):
        return None
    fits = all(_start_alike(form, token) for (form, _), token in zip(cuts, tokens, strict=True))
    return cuts if fits else None


def _start_alike(written: str, token: Token) -> bool:
    """Conjugation and contraction leave a word's first consonant alone: 듣+어 → 들어, 하+었 → 했."""
    first, base = written[:1], (token.form or token.morphemes[0].form)[0]
    if first == base:
        return True
    if token.morphemes and _leans_left(token.morphemes[0].tag) and base.isalpha():  # 은 → 는, 이+라고 → 라고
        return is_syllable(first)
    if is_syllable(first) and is_syllable(base):
        return split_syllable(first)[0] == split_syllable(base)[0]
    return bool(first) and not first.isalnum() and not base.isalnum()  # “ for "


def _cut_by_spelling(tokens: Sequence[Token], text: str, tildes: bool) -> list[tuple[str, bool]] | None:
    spellings = [token.form or spell_token(token) for token in tokens]
    cuts, start = [], 0
    for number, token in enumerate(tokens):
        run = _RUN.match(text, start)
        if run is None or not _start_alike(run.group(), token):
            return None
        following = tokens[number + 1] if number + 1 < len(tokens) else None
        end = _end_across_spaces(text, run, spellings[number])
        end = end or start + _form_length(run.group(), spellings[number], following, tildes)
        after = _skip_spaces(text, end)
        joined = after == end
        literal = following is not None and spellings[number + 1].startswith("~") and text[after : after + 2] != "~~"
        if tildes and text.startswith("~", after) and not literal:
            after, joined = _skip_spaces(text, after + 1), True
        cuts.append(("".join(text[start:end].split()), not joined))
        start = after
    return cuts if start == len(text) else None


def _end_across_spaces(text: str, run: re.Match[str], spelling: str) -> int | None:
    """Where a token ends that the header writes as two words: 균형 있는 for 균형+있+는."""
    if len(run.group()) >= len(spelling) or not spelling.startswith(run.group()):
        return None
    spaced = re.compile(r"\s*".join(map(re.escape, spelling))).match(text, run.start())
    return spaced.end() if spaced else None


def _skip_spaces(text: str, start: int) -> int:
    gap = _GAP.match(text, start)
    return gap.end() if gap else start


def _form_length(run: str, spelling: str, following: Token | None, tildes: bool) -> int:
    """How much of a run without spaces the token takes; what it leaves must be able to start the next."""

    def can_end(length: int) -> bool:
        rest = run[length:]
        return not rest or (tildes and rest[0] == "~") or (following is not None and _start_alike(rest, following))

    if run.startswith(spelling) and can_end(len(spelling)):
        return len(spelling)
    lengths = [n for n in range(max(1, len(spelling) - 3), min(len(run), len(spelling) + 3) + 1) if can_end(n)]
    letters = to_jamo(spelling)
    return max(lengths, key=lambda n: SequenceMatcher(None, letters, to_jamo(run[:n])).ratio(), default=len(run))
