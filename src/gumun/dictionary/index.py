"""Finds the entries that start at a place in a text.

A text is searched by its letters, so a term is found however it is spaced: 푸른바다수산 → 푸른 바다 수산.
"""

import logging
from collections.abc import Collection
from pathlib import Path
from typing import Any, NamedTuple

from gumun.dictionary.entries import Entry, Packed, read_entries
from gumun.dictionary.lines import Source
from gumun.dictionary.stand_ins import conjugated
from gumun.files.paths import source_name
from gumun.text.marks import narrow

log = logging.getLogger(__name__)
# The most letters of a conjugated form after the stem's fixed part. 푸르 has none that is fixed, and gives 푸르러.
_LONGEST_CHANGE = 3


class Match(NamedTuple):
    length: int  # in letters
    entry: Entry
    # For a verb or adjective, its stand-in in the same form and as a stem: (공부했, 공부하) for 플렉스했.
    conjugated: tuple[str, str] | None = None


class Index:
    def __init__(self, path: str | Path, tags: Collection[str]) -> None:
        # The terms, by their letters. Terms with the same letters differ in their spaces.
        self._terms: dict[str, tuple[Packed, ...]] = {}
        stems: dict[str, tuple[Packed, ...]] = {}
        source = Source(source_name(path), tags)
        for number, packed, is_stem in read_entries(path, source):
            table, key = stems if is_stem else self._terms, narrow(packed[0].replace(" ", ""))
            table[key] = _with_rival(table[key], packed, number, source) if key in table else (packed,)
        source.report()
        if not self._terms and not stems:
            log.warning("%s holds no entry.", source.file)
        # Stems by their fixed part, which no ending changes: 플렉스 of 플렉스하, and 타 of 타오르.
        # They are conjugated, into `_forms`, only once a word starts with that part.
        self._stems: dict[str, list[Packed]] = {}
        for key, own in stems.items():
            self._stems.setdefault(key[: -2 if key[-1] == "르" else -1], []).extend(own)
        self._forms: dict[str, dict[str, list[Match]]] = {}
        # For each two letters, the length of the longest term that starts with them.
        self._term_lengths = {key[:2]: len(key) for key in sorted(self._terms, key=len)}
        self._stem_lengths = sorted(set(map(len, self._stems)))

    def __getstate__(self) -> dict[str, Any]:
        """A rerun compares digests of the pickle, so it must not depend on which words have been parsed."""
        return vars(self) | {"_forms": {}}

    def matches(self, letters: str, start: int = 0) -> list[Match]:
        """The entries that the letters from `start` on begin with: the longest first, and a term before a stem."""
        found = []
        longest = self._term_lengths.get(letters[start : start + 2], 1)
        for length in range(min(longest, len(letters) - start), 0, -1):
            if own := self._terms.get(letters[start : start + length]):
                found += [Match(length, Entry(*packed)) for packed in own]
        for length in self._stem_lengths:
            if start + length >= len(letters):
                break
            if (fixed := letters[start : start + length]) in self._stems:
                forms = self._forms.get(fixed) or self._conjugate(fixed)
                for end in range(start + length + 1, min(start + length + _LONGEST_CHANGE, len(letters)) + 1):
                    found += forms.get(letters[start:end], ())
        if len(found) > 1:
            found.sort(key=lambda match: -match.length)
        return found

    def _conjugate(self, fixed: str) -> dict[str, list[Match]]:
        forms: dict[str, list[Match]] = {}
        for entry in map(Entry._make, self._stems[fixed]):
            for typed, stand_in, stem in dict.fromkeys(conjugated(entry.term, entry.tags[-1], entry.irregular)):
                key = letters_of(typed)
                forms.setdefault(key, []).append(Match(len(key), entry, (stand_in, stem)))
        self._forms[fixed] = forms  # stored only when complete, since other threads read it
        return forms


def letters_of(text: str) -> str:
    return narrow("".join(text.split()))


def _with_rival(known: tuple[Packed, ...], packed: Packed, number: int, source: Source) -> tuple[Packed, ...]:
    """Of a term's analyses, the one with the best score stays, and of equals the first."""
    new = Entry(*packed)
    at = next((at for at, own in enumerate(known) if own[0] == new.term), None)
    if at is None:
        return (*known, packed)
    old = Entry(*known[at])
    if old.morphemes != new.morphemes:
        if new.score is None and old.score is None:
            raise source.mistake(number, f"{new.term} already has another analysis")
        source.leave_out(number, "another analysis of a term")
    is_better = old.score is not None and (new.score is None or new.score > old.score)
    return (*known[:at], packed, *known[at + 1 :]) if is_better else known
