"""Leaves that a leading `+` joins to the eojeol before them.

KAIST writes a particle or ending after the phrase that it marks: `(NP 비/ncn )+가/jcs`. Sejong cuts an eojeol where a
bracket falls: `(NP 3/SN) (X + ∼/SO)`.
"""

import re
from itertools import groupby, takewhile

from gumun.korean.tagsets import ENDINGS, common_tag, is_bound
from gumun.treebank.morphemes import Morpheme
from gumun.treebank.phrase import Phrase, Token

_KAIST_MARK = re.compile("s[fplrde]")


def _rejoins(tag: str) -> bool:
    """KAIST's bound morphemes do, and any ending, which has no spelling apart from its stem: 하+았 → 했."""
    return is_bound(tag) if tag.islower() else common_tag(tag) in ENDINGS


def rejoin_eojeols(tree: Phrase) -> None:
    """Move bound morphemes into the token that they continue, and make each of KAIST's marks a token."""
    replacements: dict[int, list[Token]] = {}
    host: Token | None = None
    for token in tree.tokens():
        morphemes = token.morphemes
        if host and not host.space_after and host.morphemes and host.morphemes[-1].form[-1].isalnum():
            bound = list(takewhile(lambda morpheme: _rejoins(morpheme.tag), morphemes))
            if bound:
                morphemes = morphemes[len(bound) :]
                host.morphemes, host.form = host.morphemes + bound, ""
                host.space_after = token.space_after and not morphemes
        pieces = _split_marks(morphemes)
        if [piece.morphemes for piece in pieces] == [token.morphemes] or not token.morphemes:
            pieces = [token]
        if pieces:
            host = pieces[-1]
            host.space_after = token.space_after
        replacements[id(token)] = pieces
    tree.replace_tokens(replacements)


def _split_marks(morphemes: list[Morpheme]) -> list[Token]:
    pieces = []
    for is_mark, run in groupby(morphemes, lambda morpheme: bool(_KAIST_MARK.fullmatch(morpheme.tag))):
        together = list(run)
        groups = [[morpheme] for morpheme in together] if is_mark else [together]
        pieces += [Token(group, space_after=False) for group in groups]
    return pieces
