"""What is measured. Each stage runs commands in processes of their own, and gives its figures."""

import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from sys import executable
from typing import Any, NamedTuple

from benchmarks.gpu.card import usage, watching
from benchmarks.gpu.epochs import curve, seconds_an_epoch, told
from benchmarks.gpu.random_encoder import XLMR_BASE, write_random_encoder
from benchmarks.peers.processes import Cost, Failure, run
from gumun.corpora.ud import published
from gumun.treebank.conllu import write_conllu
from gumun.treebank.sentence import Sentence, Word

Figures = dict[str, Any]


class Size(NamedTuple):
    sentences: int | None = None  # of each split
    supar_seconds: float = 120
    seeds: int = 8
    # Eight whole runs would not fit into the time.
    sweep_epochs: int = 4
    fine_tuned_sentences: int = 4000
    parsed_sentences: int = 8000
    shape: Mapping[str, int] = XLMR_BASE
    overrides: Sequence[str] = ()


TRIAL = Size(
    sentences=24,
    supar_seconds=10,
    seeds=2,
    sweep_epochs=1,
    fine_tuned_sentences=24,
    parsed_sentences=24,
    shape={"vocab_size": 5000, "hidden_size": 24, "num_hidden_layers": 2, "intermediate_size": 32},
    overrides=["trainer.max_epochs=2", "encoder.word_size=32", "encoder.character_size=16"],
)


@dataclass
class Stages:
    work: Path
    size: Size
    card: str | None
    deadline: float  # by time.monotonic
    overrides: Sequence[str] = ()  # of kaist_biaffine

    @cached_property
    def splits(self) -> dict[str, list[Sentence]]:
        """Reading them also fills the cache of data."""
        corpus = published("kaist", "2.2")
        return {split: corpus[split][: self.size.sentences] for split in ("train", "dev", "test")}

    def _run(self, name: str, *arguments: object) -> Cost:
        if (left := self.deadline - time.monotonic()) < 1:
            raise Failure("no time was left")
        command = ["timeout", "--verbose", "--kill-after=5", f"{left:.0f}", executable, "-m", *arguments]
        return run(command, self.work / f"{name}.log", cores=None, threads=None)

    def _overrides(self, experiment: str, *more: str) -> list[str]:
        limits = [f"limit.{split}={len(own)}" for split, own in self.splits.items() if self.size.sentences]
        given = [f"experiment={experiment}", "logger=none", *limits, *self.size.overrides, *more]
        return list({word.partition("=")[0]: word for word in given}.values())

    def _train(self, name: str, sentences: Sequence[Sentence], module: str, *arguments: object) -> Figures:
        with watching(self.card) as samples:
            cost = self._run(name, f"benchmarks.gpu.{module}", *arguments)
        found, words = told(cost.output), sum(len(sentence.words) for sentence in sentences)
        figures = {
            "seconds": round(cost.seconds, 1),
            "words_a_second": round(words / seconds_an_epoch(found["epochs"])),
            "dev_las_by_seconds": curve(found["epochs"]),
            **usage(samples, [(epoch.began, epoch.trained) for epoch in found["epochs"]]),
        }
        return figures | ({"bare_words_a_second": round(words / bare)} if (bare := found.get("bare_seconds")) else {})

    def gumun(self) -> Figures:
        overrides = self._overrides("kaist_biaffine", *self.overrides, f"hydra.run.dir='{self.work / 'compact'}'")
        return self._train("gumun", self.splits["train"], "run_gumun", *overrides)

    def supar(self) -> Figures:
        """It scores test after every epoch, which gumun does not, so its test is a single sentence."""
        (data := self.work / "supar").mkdir()
        for split, sentences in (self.splits | {"test": self.splits["dev"][:1]}).items():
            write_conllu(map(_bare_tree, sentences), data / f"{split}.conllu")
        figures = self._train("supar", self.splits["train"], "run_supar", data, self.size.supar_seconds)
        in_time = [point for point in figures["dev_las_by_seconds"] if point[0] <= self.size.supar_seconds]
        return figures | {"dev_las_by_seconds": in_time}

    def transformer(self) -> Figures:
        encoder, train = self.work / "encoder", self.splits["train"][: self.size.fine_tuned_sentences]
        write_random_encoder(encoder, [sentence.text for sentence in self.splits["train"]], self.size.shape)
        short = [f"limit.train={len(train)}", "limit.dev=0", "splits=[]", "trainer.max_epochs=2"]
        places = [f"encoder.name='{encoder}'", f"hydra.run.dir='{self.work / 'transformer'}'"]
        overrides = self._overrides("xlmr_fine_tuned", *short, *places, "trainer.enable_checkpointing=false")
        return self._train("transformer", train, "run_gumun", *overrides)

    def parsing(self) -> Figures:
        """With the models of the stages before. One sentence tells the time of the start, which the rate leaves out."""
        sentences, figures = self.splits["train"][: self.size.parsed_sentences], {}
        for name, own in (("one", sentences[:1]), ("many", sentences)):
            (self.work / f"{name}.txt").write_text("".join(f"{sentence.text}\n" for sentence in own), "utf-8")
        for encoder in filter(lambda name: (self.work / name / "model").is_dir(), ("compact", "transformer")):
            parse = ["gumun", "parse", "--engine", "torch", "--model", self.work / encoder, "-o", "/dev/null"]
            start = self._run("parsing", *parse, self.work / "one.txt").seconds
            with watching(self.card) as samples:
                seconds = self._run("parsing", *parse, self.work / "many.txt").seconds
            words = sum(len(sentence.words) for sentence in sentences[1:])
            rate = round(words / (seconds - start)) if seconds > start else None
            figures[encoder] = {"start_seconds": round(start, 1), "words_a_second": rate, **usage(samples)}
        return figures

    def seeds(self) -> Figures:
        figures = {}
        for name, count in (("one", 1), ("many", self.size.seeds)):
            sweep = [f"seed=range(1,{count + 1})", f"hydra.sweep.dir='{self.work / name}'", "splits=[dev]"]
            sweep += ["hydra/launcher=local", f"hydra.launcher.jobs_per_gpu={count}"]
            epochs = f"trainer.max_epochs={self.size.sweep_epochs}"
            overrides = self._overrides("kaist_biaffine", *self.overrides, *sweep, epochs)
            with watching(self.card) as samples:
                seconds = self._run("seeds", "gumun", "train", "-m", *overrides).seconds
            figures[name] = {"seeds": count, "seconds": round(seconds, 1), **usage(samples)}
        return figures


def _bare_tree(sentence: Sentence) -> Sentence:
    """SuPar reads no comments. Its LAS counts a relation's subtype, which the official scorer does not."""
    return Sentence([Word(w.id, w.form, head=w.head, deprel=w.deprel.partition(":")[0]) for w in sentence.words])
