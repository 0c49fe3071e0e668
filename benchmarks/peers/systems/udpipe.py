"""UDPipe 1: a GRU tokenizer, two MorphoDiTa taggers and the Parsito parser."""

import sys
import time
from collections.abc import Iterable
from pathlib import Path

from ufal import udpipe

# The options are those of the authors' Korean model (training/models-ud-2.0 in their repository), without its
# word2vec vectors. Only the numbers of passes differ.
TOKENIZER = "dimension=24;initialization_range=0.1;batch_size=50;learning_rate=0.01;dropout=0.2"
TAGGER = (
    "models=2;templates_1=tagger;guesser_suffix_rules_1=8;guesser_enrich_dictionary_1=6;guesser_prefixes_max_1=0;"
    "use_lemma_1=1;provide_lemma_1=0;templates_2=lemmatizer;guesser_suffix_rules_2=6;guesser_enrich_dictionary_2=5;"
    "prune_features_2=1"
)
PARSER = "learning_rate=0.01;structured_interval=10"
# Passes for each ten minutes of the budget. The taggers then take about a fifth of the time.
TAGGER_ITERATIONS = 3
TOKENIZER_SHARE = 0.06
TRIAL_STRIDE = 20
DEV_SENTENCES = 300
MODEL = "ko.udpipe"


def train(data: Path, model: Path, seconds: float) -> None:
    """The clock cannot stop UDPipe, so timed trials set the passes. The tokenizer goes last and takes what is left."""
    sentences, dev = (_read((data / f"{split}.conllu").read_text("utf-8")) for split in ("train", "dev"))
    model.mkdir(parents=True)
    kept = f"from_model=file:{model / MODEL}"

    def fit(tokenizer: str, tagger: str, parser: str, stride: int = 1) -> tuple[bytes, float]:
        started, error = time.process_time(), udpipe.ProcessingError()
        splits = sentences[::stride], dev[:DEV_SENTENCES:stride]
        trained = udpipe.Trainer.train("morphodita_parsito", *splits, tokenizer, tagger, parser, error)
        if error.occurred():
            raise RuntimeError(error.message)
        print(f"{time.process_time():.0f} s used", file=sys.stderr)
        return trained, (time.process_time() - started) * stride

    def passes(deadline: float, seconds_a_pass: float) -> int:
        return max(1, int((deadline - time.process_time()) / seconds_a_pass))

    iterations = max(1, round(TAGGER_ITERATIONS * seconds / 600))
    (model / MODEL).write_bytes(fit("none", f"{TAGGER};iterations={iterations}", "none")[0])
    _, trial = fit("none", "none", f"{PARSER};iterations=1", TRIAL_STRIDE)
    iterations = passes((1 - TOKENIZER_SHARE) * seconds, trial)
    (model / MODEL).write_bytes(fit("none", kept, f"{PARSER};iterations={iterations}")[0])
    _, trial = fit(f"{TOKENIZER};epochs=1", "none", "none")
    (model / MODEL).write_bytes(fit(f"{TOKENIZER};epochs={passes(seconds, trial)}", kept, kept)[0])


class Analyser:
    """UDPipe has no threads. It makes no Python objects either: its result is CoNLL-U."""

    def __init__(self, model: Path, workers: int) -> None:
        self.model = udpipe.Model.load(str(model / MODEL))
        if not self.model:
            raise RuntimeError(f"{model / MODEL} is no UDPipe model")
        self.from_text, self.from_tokens = (
            udpipe.Pipeline(self.model, source, udpipe.Pipeline.DEFAULT, udpipe.Pipeline.DEFAULT, "conllu")
            for source in ("tokenize", "conllu")
        )

    def one(self, text: str) -> str:
        return self.from_text.process(text)

    def many(self, texts: list[str]) -> Iterable[object]:
        return map(self.one, texts)

    def parse_text(self, text: str) -> str:
        return self.one(text)

    def parse_tokens(self, conllu: str) -> str:
        return self.from_tokens.process(conllu)


def _read(conllu: str) -> list[udpipe.Sentence]:
    reader = udpipe.InputFormat.newConlluInputFormat()
    reader.setText(conllu)
    sentences = []
    while reader.nextSentence(sentence := udpipe.Sentence()):
        sentences.append(sentence)
    return sentences
