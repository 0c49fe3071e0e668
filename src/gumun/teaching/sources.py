"""What `make ready` learns from beside the treebanks, and Kiwi's analyses of it as the student is to see them."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from gumun.corpora.klue import klue, klue_ner_texts
from gumun.corpora.sources.dictionaries import read_lexicon
from gumun.files.finding import list_files
from gumun.files.ledger import file_digest
from gumun.korean.lexicon import Entry
from gumun.runtime.progress import progress_bar
from gumun.teaching.headwords import Label, held_out_examples, overruled, read_examples
from gumun.teaching.names import known_names, with_whole_names
from gumun.teaching.readings.corrections import Corrections, count_analyses, count_words
from gumun.teaching.readings.held_out import HeldOut
from gumun.teaching.readings.inflections import Inflections
from gumun.teaching.readings.verb_choice import VerbChoice
from gumun.treebank.conllu import read_conllu, write_conllu
from gumun.treebank.formats.klue_ner import LabelledText
from gumun.treebank.sentence import Sentence

TEXT, HEADWORDS, ENTITIES = "morphemes", "headwords", "entities"


@dataclass
class Sources:
    """The folders that the user gives. Any may be left out."""

    text: Path | None = None  # without it, the treebanks' own sentences are taught
    lexicon: Path | None = None
    entities: Path | None = None

    @cached_property
    def entries(self) -> list[Entry]:
        return [] if self.lexicon is None else read_lexicon(self.lexicon)

    @cached_property
    def examples(self) -> dict[str, list[Label]]:
        return {} if self.lexicon is None else read_examples(self.lexicon)

    def digests(self) -> dict[str, list[str]]:
        folders = {"lexicon": self.lexicon, "entities": self.entities}
        tables = {name: list_files([folder], (".tsv", ".tsv.gz")) for name, folder in folders.items() if folder}
        return {name: [file_digest(Path(file)) for file in files] for name, files in tables.items()}

    def labelled(self, split: str) -> list[LabelledText]:
        return [] if self.entities is None else list(klue_ner_texts(split, str(self.entities)))

    def held_out(self) -> HeldOut:
        examples = () if self.lexicon is None else held_out_examples(self.lexicon)
        names = [one.text for split in ("dev", "test") for one in self.labelled(split)]
        return HeldOut([*examples, *names, *[sentence.text for sentence in klue()["dev"]]])


def read_shards(shards: Sequence[Path], purpose: str) -> Iterator[Sentence]:
    for shard in progress_bar(shards, purpose, "shard"):
        yield from read_conllu(shard)


def write_readings(sources: Sources, shards: Mapping[str, Sequence[Path]], output: Callable[[Path], Path]) -> None:
    """Each of Kiwi's shards, which are by their kind of source, with its corrections and without what is held out."""
    words = count_words(read_shards([*shards[TEXT], *shards[HEADWORDS]], "Counting words"))
    analyses, held_out = count_analyses(words), sources.held_out()
    inflections = Inflections(sources.entries, analyses)

    def taught(kind: str, sentences: Iterable[Sentence]) -> Iterable[Sentence]:
        if kind != HEADWORDS:
            sentences = (sentence for sentence in sentences if sentence.text not in held_out)
        if kind == ENTITIES:
            return with_whole_names(sentences, inflections, sources.entries)
        return overruled(sentences, sources.examples, inflections)  # the text may hold the examples too

    verbs = VerbChoice(inflections, words)
    for kind in (TEXT, HEADWORDS):
        verbs.learn(taught(kind, read_shards(shards[kind], "Learning the company of verbs")))
    correct = Corrections(sources.entries, known_names(sources.labelled("train")), words, verbs)
    left = [(kind, shard) for kind, own in shards.items() for shard in own if not output(shard).exists()]
    for kind, shard in progress_bar(left, "Correcting Kiwi", "shard"):
        write_conllu(correct(taught(kind, read_conllu(shard))), output(shard))
