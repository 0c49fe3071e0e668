"""Spelling recovery (section 2.2): undo deletion and contraction, so that 갔다 becomes 가았다."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import takewhile
from operator import eq
from typing import Self

from gumun.classical.han_palmer.tags import NOUN, PREDICATE

# A word as written, its class, and its morphemes run together: Table I's triples.
Triple = tuple[str, str, str]
# Take this many characters off a word's end, and put this string there.
Edit = tuple[int, str]
UNCHANGED: Edit = (0, "")
LONGEST_SUBWORD = 8
# A contraction holds anywhere in a word if this many words show it, and this share of those with its syllable.
FEWEST_WORDS = 3
LEAST_SHARE = 0.95


@dataclass(frozen=True)
class SpellingTemplates:
    """Each table maps a word class to subwords and the strings that replace them."""

    # Whole words that the other templates would get wrong: 누가 → 누구가.
    words: dict[str, dict[str, str]]
    # Subwords that end a word: 추운 → 춥ㄴ. The longest wins, so one that changes nothing shields a word.
    endings: dict[str, dict[str, str]]
    # Contracted syllables, which also occur before endings never seen with them: 했 → 하었.
    syllables: dict[str, dict[str, str]]

    @classmethod
    def learn(cls, triples: Mapping[Triple, int]) -> Self:
        by_class: defaultdict[str, dict[str, str]] = defaultdict(dict)
        for (word, word_class, recovered), _ in sorted(triples.items(), key=lambda item: item[1]):
            by_class[word_class][word] = recovered  # the most frequent comes last
        endings = {name: _learn_endings(pairs) for name, pairs in by_class.items()}
        syllables = {name: _learn_syllables(pairs) for name, pairs in by_class.items()}
        # An unknown verb is tagged NN, so templates that fit no noun apply to NN as well.
        if NOUN in by_class and PREDICATE in by_class:
            nouns = by_class[NOUN]
            noun_endings = {word[-length:] for word in nouns for length in range(1, LONGEST_SUBWORD + 1)}
            noun_syllables = set("".join(nouns))
            endings[NOUN] |= {k: v for k, v in endings[PREDICATE].items() if len(k) > 1 and k not in noun_endings}
            syllables[NOUN] |= {k: v for k, v in syllables[PREDICATE].items() if k not in noun_syllables}
        general = cls({}, endings, syllables)
        words = {
            name: {word: recovered for word, recovered in pairs.items() if general.recover(word, name) != recovered}
            for name, pairs in by_class.items()
        }
        return cls(words, endings, syllables)

    def recover(self, word: str, word_class: str) -> str:
        if listed := self.words.get(word_class, {}).get(word):
            return listed
        endings, syllables = self.endings.get(word_class, {}), self.syllables.get(word_class, {})
        cut = next((i for i in range(max(0, len(word) - LONGEST_SUBWORD), len(word)) if word[i:] in endings), len(word))
        return "".join([syllables.get(s, s) for s in word[:cut]]) + endings.get(word[cut:], "") or word


def _edit(word: str, recovered: str) -> Edit:
    """What changes from the point where the two forms start to differ."""
    same = sum(1 for _ in takewhile(bool, map(eq, word, recovered)))
    return len(word) - same, recovered[same:]


def _learn_endings(pairs: Mapping[str, str]) -> dict[str, str]:
    """Keeps a word ending as a template where most words with it change unlike its own shorter endings say."""
    votes: defaultdict[str, Counter[Edit]] = defaultdict(Counter)
    for word, recovered in pairs.items():
        edit = _edit(word, recovered)
        for length in range(1, min(LONGEST_SUBWORD, len(word)) + 1):
            # A change that starts further left is a longer subword's business.
            if edit[0] <= length:
                votes[word[-length:]][edit] += 1
    in_force: dict[str, Edit] = {}
    templates = {}
    for subword in sorted(votes, key=len):
        inherited = next((in_force[subword[i:]] for i in range(1, len(subword)) if subword[i:] in in_force), UNCHANGED)
        edit, count = votes[subword].most_common(1)[0]
        if count > votes[subword][inherited]:
            in_force[subword] = edit
            templates[subword] = subword[: len(subword) - edit[0]] + edit[1]
    return templates


def _learn_syllables(pairs: Mapping[str, str]) -> dict[str, str]:
    rewritten: Counter[tuple[str, str]] = Counter()
    inside: Counter[str] = Counter()
    for word, recovered in pairs.items():
        inside.update(word[:-1])
        cut, replacement = _edit(word, recovered)
        rest = word[len(word) - cut + 1 :]
        if cut > 1 and replacement.endswith(rest):
            rewritten[word[-cut], replacement.removesuffix(rest)] += 1
    return {
        syllable: replacement
        for (syllable, replacement), count in rewritten.items()
        if count >= max(FEWEST_WORDS, LEAST_SHARE * inside[syllable])
    }
