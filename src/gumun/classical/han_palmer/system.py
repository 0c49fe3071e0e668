"""The tagger as a system: train, predict, save, and report the accuracy of each step."""

import logging
from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Self

from gumun.classical.han_palmer.error_types import PAPER_ERRORS, error_type
from gumun.classical.han_palmer.model import Example, Model, Settings
from gumun.classical.han_palmer.tokens import tokenize
from gumun.classical.settings import require
from gumun.corpora.corpus import Corpus
from gumun.errors import GumunError, check_choice
from gumun.files.records import read_json, write_json
from gumun.system import Run, System
from gumun.treebank.morphemes import Morpheme
from gumun.treebank.sentence import Sentence, Word

logger = logging.getLogger(__name__)

# Table VI, on 3,717 words of the first Penn Korean Treebank.
PAPER_SCORES = {
    "Treebank-trained": {"MorphemeP": 95.43, "MorphemeR": 95.04},
    "Treebank-trained+": {"MorphemeP": 95.78, "MorphemeR": 95.39},
}
# Table II and section 2.3, on the same words.
PAPER_FIGURES = {
    "word_class_accuracy": 92.03,
    "spelling_accuracy": 96.33,
    "spelling_accuracy_with_gold_classes": 98.62,
    "tag_accuracy_before_update": 81.96,
    "tag_accuracy_after_update": 93.86,
}


class HanPalmerTagger(System):
    kind = "han_palmer"
    metrics = ("morphemes", "official")

    def __init__(self, affixes: bool = True, match: str = "stems", split: str = "likeliest") -> None:
        self.settings = Settings(affixes, match, split)
        require(self.settings, "affixes", affixes in (True, False), "true or false")
        check_choice("model.match", self.settings.match, ("longest", "shortest", "stems"))
        check_choice("model.split", self.settings.split, ("longest", "special_cases", "likeliest"))

    def fit(self, corpus: Corpus, run: Run) -> None:
        sentences = [[word for word in sentence.words if _is_analysed(word)] for sentence in corpus["train"]]
        if not any(sentences):
            raise GumunError(f"{corpus.name} has no training word with morphemes in LEMMA and their tags in XPOS")
        if left_out := sum(len(sentence.words) for sentence in corpus["train"]) - sum(map(len, sentences)):
            logger.warning("Left out %d training words whose LEMMA and XPOS do not pair up.", left_out)
        self.model = Model.learn([words for words in sentences if words])

    def segment(self, text: str) -> list[Sentence]:
        return tokenize(text, self.model.token_rules)

    def predict(self, sentences: Sequence[Sentence]) -> list[Sentence]:
        tagged = [sentence.copy() for sentence in sentences]
        for sentence in tagged:
            steps = self.model.run([word.form for word in sentence.words], self.settings)
            for word, recovered, tag in zip(sentence.words, steps.recovered, steps.updated_tags, strict=True):
                word.morphemes = self.model.split(recovered, tag, self.settings)
        return tagged

    def diagnose(self, gold: Sequence[Sentence], predicted: Sequence[Sentence]) -> dict[str, Any]:
        """The percentage of words that each step gets right, and the wrong words by type. `paper` has the paper's."""
        counts: Counter[str] = Counter()
        errors = dict.fromkeys(PAPER_ERRORS, 0)
        for sentence in gold:
            steps = self.model.run([word.form for word in sentence.words], self.settings)
            for word, word_class, recovered, first, updated in zip(sentence.words, *steps, strict=True):
                wanted = Example.of(word)
                with_gold_class = self.model.spelling.recover(word.form, wanted.word_class)
                counts["unknown_words"] += recovered not in self.model.tagger.lexicon
                counts["word_class_accuracy"] += word_class == wanted.word_class
                counts["spelling_accuracy"] += recovered == wanted.recovered
                counts["spelling_accuracy_with_gold_classes"] += with_gold_class == wanted.recovered
                counts["tag_accuracy_before_update"] += first == wanted.complex_tag
                counts["tag_accuracy_after_update"] += updated == wanted.complex_tag
                found = self.model.split(recovered, updated, self.settings)
                if _is_analysed(word) and found != [Morpheme(m.form, m.tag) for m in word.morphemes]:
                    errors[error_type(self.model, word.morphemes, recovered, updated)] += 1
        words = sum(len(sentence.words) for sentence in gold)
        shares = {name: round(100 * count / words, 2) for name, count in counts.items()}
        method = "Treebank-trained+" if self.settings.split == "special_cases" else "Treebank-trained"
        return shares | {"errors": errors, "paper": {**PAPER_FIGURES, **PAPER_SCORES[method], "errors": PAPER_ERRORS}}

    def write(self, folder: Path) -> dict[str, Any]:
        write_json(folder / "tables.json", self.model.to_record(), indent=None)
        return self.settings._asdict()

    @classmethod
    def read(cls, folder: Path, config: Mapping[str, Any]) -> Self:
        system = cls(*[config[name] for name in Settings._fields])
        system.model = Model.from_record(read_json(folder / "tables.json"))
        return system


def _is_analysed(word: Word) -> bool:
    morphemes = word.morphemes
    return bool(morphemes) and "+" not in morphemes[0].tag and (word.lemma != "_" or word.form == "_")
