"""spaCy's small CPU pipeline: the rule tokenizer, and one CNN under a tagger, morphologizer, lemmatizer and parser."""

import random
import sys
import time
from collections.abc import Iterable, Iterator
from pathlib import Path

# Thinc imports torch if it is there, and here it is there only for Stanza.
sys.modules["torch"] = None  # type: ignore[assignment]

import spacy  # noqa: E402
from spacy.tokens import Doc, Span  # noqa: E402
from spacy.training import Example  # noqa: E402

COMPONENTS = ["tagger", "morphologizer", "trainable_lemmatizer", "parser"]
# The parser finds the sentences, so it has to see several at once; ten is what spaCy's guide suggests.
SENTENCES_A_DOCUMENT = 10
# Dev is scored at these shares of the budget, and at its end.
CHECKS = (0.6, 0.8)
PARAGRAPHS_A_BATCH = 32


def train(data: Path, model: Path, seconds: float) -> None:
    nlp = _blank_pipeline()
    examples, dev = (_examples(nlp, data / f"{split}.conllu") for split in ("train", "dev"))
    optimizer = nlp.initialize(lambda: examples)
    settings = nlp.config.interpolate()["training"]
    batcher = spacy.registry.resolve({"batcher": settings["batcher"]})["batcher"]

    def batches() -> Iterator[list[Example]]:
        while True:
            random.shuffle(examples)
            yield from batcher(examples)

    stream, best, check_seconds = batches(), -1.0, 0.0
    for share in (*CHECKS, 1.0):
        while time.process_time() < share * seconds - check_seconds:
            nlp.update(next(stream), drop=settings["dropout"], sgd=optimizer)
        started = time.process_time()
        with nlp.use_params(optimizer.averages):
            las = nlp.evaluate(dev)["dep_las"]
            if las > best:
                best = las
                nlp.to_disk(model)
        check_seconds = time.process_time() - started
        print(f"{started:.0f} s: dev LAS {100 * las:.2f} by spaCy's scorer", file=sys.stderr)


def _blank_pipeline() -> spacy.Language:
    """What `spacy init config --optimize efficiency` writes, with the rule tokenizer in the place of MeCab."""
    from spacy.cli.init_config import init_config

    spacy.util.fix_random_seed(0)
    config = init_config(lang="xx", pipeline=COMPONENTS, optimize="efficiency", silent=True)
    config["nlp"]["lang"] = "ko"
    config["training"]["optimizer"]["use_averages"] = True
    # Whether a space follows tells a particle after a bracket from a word.
    embedding = config["components"]["tok2vec"]["model"]["embed"]
    embedding["attrs"], embedding["rows"] = [*embedding["attrs"], "SPACY"], [*embedding["rows"], 50]
    return spacy.util.load_model_from_config(config, auto_fill=True)


def _examples(nlp: spacy.Language, path: Path) -> list[Example]:
    from spacy.training.converters import conllu_to_docs

    documents = conllu_to_docs(path.read_text("utf-8"), n_sents=SENTENCES_A_DOCUMENT, no_print=True)
    return [Example(nlp.make_doc(gold.text), Doc(nlp.vocab).from_bytes(gold.to_bytes())) for gold in documents]


class Analyser:
    def __init__(self, model: Path, workers: int) -> None:
        self.nlp, self.workers = spacy.load(model), workers

    def one(self, text: str) -> Doc:
        return self.nlp(text)

    def many(self, texts: list[str]) -> Iterable[object]:
        return self.nlp.pipe(texts, batch_size=PARAGRAPHS_A_BATCH, n_process=self.workers)

    def parse_text(self, text: str) -> str:
        return "".join(map(_conllu, self.one(text).sents))

    def parse_tokens(self, conllu: str) -> str:
        documents = []
        for block in conllu.strip().split("\n\n"):
            rows = [line.split("\t") for line in block.split("\n") if not line.startswith("#")]
            words, spaces = [row[1] for row in rows], ["SpaceAfter=No" not in row[9] for row in rows]
            documents.append(Doc(self.nlp.vocab, words, spaces, sent_starts=[row[0] == "1" for row in rows]))
        return "".join(_conllu(sentence) for document in self.nlp.pipe(documents) for sentence in document.sents)


def _conllu(sentence: Span) -> str:
    lines = []
    for number, token in enumerate(sentence, 1):
        head, deprel = (0, "root") if token.head == token else (token.head.i - sentence.start + 1, token.dep_)
        columns = number, token.text, token.lemma_, token.pos_, token.tag_, "_", head, deprel, "_", "_"
        lines.append("\t".join(str(column) or "_" for column in columns) + "\n")
    return "".join(lines) + "\n"
