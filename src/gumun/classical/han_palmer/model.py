"""Everything that the tagger learns from a treebank, and the steps of Figure 1 that use it."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any, NamedTuple, Self

from gumun.classical.han_palmer.dictionary import Dictionary
from gumun.classical.han_palmer.special_cases import split_with_special_cases
from gumun.classical.han_palmer.spelling import SpellingTemplates
from gumun.classical.han_palmer.tags import NOUN, stem_length, word_class
from gumun.classical.han_palmer.templates import InflectionalTemplates
from gumun.classical.han_palmer.tokens import TokenRules, learn_token_rules
from gumun.classical.han_palmer.trigram import Candidates, TrigramTagger, singletons
from gumun.treebank.morphemes import Morpheme
from gumun.treebank.sentence import Word


class Settings(NamedTuple):
    """`configs/model/han_palmer.yaml` explains each."""

    affixes: bool
    match: str
    split: str


class Example(NamedTuple):
    """What each step should make of a treebank word."""

    form: str
    word_class: str
    recovered: str
    complex_tag: str

    @classmethod
    def of(cls, word: Word) -> Self:
        morphemes = word.morphemes
        complex_tag = "+".join([morpheme.tag for morpheme in morphemes])
        return cls(word.form, word_class(complex_tag), "".join([morpheme.form for morpheme in morphemes]), complex_tag)


class Steps(NamedTuple):
    """What each step made of a sentence's words."""

    word_classes: list[str]
    recovered: list[str]
    first_tags: list[str]
    updated_tags: list[str]


@dataclass(frozen=True)
class Model:
    token_rules: TokenRules
    class_tagger: TrigramTagger
    spelling: SpellingTemplates
    tagger: TrigramTagger
    templates: InflectionalTemplates
    dictionary: Dictionary

    @classmethod
    def learn(cls, sentences: Sequence[Sequence[Word]]) -> Self:
        examples = [[Example.of(word) for word in words] for words in sentences]
        entries: defaultdict[str, Counter[str]] = defaultdict(Counter)
        templates: defaultdict[str, Counter[str]] = defaultdict(Counter)
        for morphemes, count in Counter(tuple(word.morphemes) for words in sentences for word in words).items():
            tags = [morpheme.tag for morpheme in morphemes]
            templates["".join([morpheme.form for morpheme in morphemes[stem_length(tags) :]])]["+".join(tags)] += count
            for morpheme in morphemes:
                entries[morpheme.tag][morpheme.form] += count
        dictionary = Dictionary(dict(entries))
        return cls(
            learn_token_rules(sentences),
            TrigramTagger.learn([(e.form, e.word_class) for e in sentence] for sentence in examples),
            SpellingTemplates.learn(Counter(e[:3] for sentence in examples for e in sentence)),
            TrigramTagger.learn([(e.recovered, e.complex_tag) for e in sentence] for sentence in examples),
            InflectionalTemplates(dict(templates), dictionary),
            dictionary,
        )

    def to_record(self) -> dict[str, Any]:
        return {
            "conventions": self.token_rules._asdict(),
            "class_tagger": self.class_tagger.to_record(),
            "spelling": asdict(self.spelling),
            "tagger": self.tagger.to_record(),
            "templates": self.templates.counts,
            "dictionary": self.dictionary.counts,
        }

    @classmethod
    def from_record(cls, record: Mapping[str, Any]) -> Self:
        dictionary = Dictionary(record["dictionary"])
        return cls(
            TokenRules(**record["conventions"]),
            TrigramTagger.from_record(record["class_tagger"]),
            SpellingTemplates(**record["spelling"]),
            TrigramTagger.from_record(record["tagger"]),
            InflectionalTemplates(record["templates"], dictionary),
            dictionary,
        )

    @cached_property
    def common_noun(self) -> str:
        """The paper's NNC in any tag set: the most frequent tag of the stems of unseen words."""
        return Counter(tag.partition("+")[0] for _, tag in singletons(self.tagger.lexicon)).most_common(1)[0][0]

    def run(self, forms: Sequence[str], settings: Settings) -> Steps:
        classes = self.class_tagger.tag(forms, None if settings.affixes else NOUN)
        recovered = list(map(self.spelling.recover, forms, classes))
        first = self.tagger.tag(recovered, None if settings.affixes else self.common_noun)
        # A template may come with several tags (고 is ecc, ecs or ecx); the trigrams choose among them.
        updated = self.tagger.best_path([self._update(*pair, settings) for pair in zip(recovered, first, strict=True)])
        return Steps(classes, recovered, first, updated)

    def _update(self, word: str, tag: str, settings: Settings) -> Candidates:
        """Figure 2, or with `match=stems` a second look at every unknown word."""
        if settings.match == "stems":
            if word in self.tagger.lexicon:
                return self.tagger.candidates(word)
            return self.templates.match_with_stems(word) or {tag: 0.0}
        if tag != self.common_noun or word in self.dictionary.counts[tag]:
            return {tag: 0.0}
        return self.templates.match(word, shortest=settings.match == "shortest") or {tag: 0.0}

    def split(self, word: str, complex_tag: str, settings: Settings) -> list[Morpheme]:
        if settings.split == "longest":
            return self.dictionary.split_longest(word, complex_tag)
        if settings.split == "special_cases":
            return split_with_special_cases(self.dictionary, word, complex_tag)
        return self.dictionary.split_likeliest(word, complex_tag)
