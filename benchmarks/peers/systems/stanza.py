"""Stanza's tokenizer, tagger, lemmatizer and graph parser in their default sizes, with no pretrained part."""

import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any
from unittest.mock import patch

import stanza
import torch
from stanza.utils.conll import CoNLL

# The share of the budget that has gone when each stage ends. LAS is the score, so the parser has most.
ENDS = {"tokenize": 0.09, "pos": 0.32, "lemma": 0.38, "depparse": 1.0}
# Dev is scored at these shares of a stage, and at its end; and only its first sentences, since that is slow.
CHECKS = (0.8,)
DEV_SENTENCES = 200
# The default batches would give the parser some fifteen updates, and the default dropout is for hundreds of epochs.
SHORT_RUN = {
    "tokenize": "--lang ko --unit_dropout 0.1 --feat_unit_dropout 0.1 --dropout 0.2 --lr0 0.005",
    "pos": "--lang ko --no_pretrain --batch_size 16 --dropout 0.1 --word_dropout 0.2 --fix_eval_interval",
    "lemma": "--batch_size 100 --dropout 0.1 --emb_dropout 0.1 --lr 0.005",
    "depparse": "--lang ko --no_pretrain --batch_size 300 --dropout 0.1 --word_dropout 0.1 --optim adam --lr 0.002 "
    "--beta2 0.95 --no_second_optim --no_plateau --no_checkpoint",
}
NEVER = 10**9
# A model remembers the batch size of its training, so Stanza's default sizes are put back for parsing.
BATCHES = {"pos_batch_size": 250, "lemma_batch_size": 1000, "depparse_batch_size": 5000}
PARAGRAPHS_A_CALL = 200


class _TimeIsUp(Exception):
    pass


def train(data: Path, model: Path, seconds: float) -> None:
    from stanza.models import lemmatizer, parser, tagger, tokenizer
    from stanza.utils.datasets import prepare_tokenizer_data

    model.mkdir(parents=True)
    for split, most in (("train", None), ("dev", DEV_SENTENCES)):
        document = CoNLL.conll2doc(str(data / f"{split}.conllu"))
        sentences, stem = document.sentences[:most], model / split
        Path(f"{stem}.conllu").write_text("".join(f"{sentence:C}\n\n" for sentence in sentences), "utf-8")
        Path(f"{stem}.txt").write_text(" ".join(sentence.text for sentence in sentences) + "\n\n", "utf-8")
        prepare_tokenizer_data.main([f"{stem}.txt", f"{stem}.conllu", "-o", f"{stem}.labels", "-m", f"{stem}.mwt"])

    def fit(stage: str, main: Callable, trainer: type, **files: str) -> None:
        arguments = [*SHORT_RUN[stage].split(), "--shorthand", "ko_gsd", "--cpu"]
        arguments += ["--save_dir", str(model), "--save_name", f"{stage}.pt"]
        for flag, name in files.items():
            arguments += [f"--{flag}", str(model / name)]
        update = _on_the_clock(trainer.update, ENDS[stage] * seconds, model / f"{stage}.pt")
        with patch.object(trainer, "update", update), suppress(_TimeIsUp):
            main(arguments)
        print(f"{time.process_time():.0f} s: {stage} is trained", file=sys.stderr)

    fit(
        "tokenize",
        tokenizer.main,
        tokenizer.Trainer,
        txt_file="train.txt",
        label_file="train.labels",
        dev_txt_file="dev.txt",
        dev_label_file="dev.labels",
        dev_conll_gold="dev.conllu",
        mwt_json_file="dev.mwt",
    )
    fit("pos", tagger.main, tagger.Trainer, train_file="train.conllu", eval_file="dev.conllu")
    fit("lemma", lemmatizer.main, lemmatizer.Trainer, train_file="train.conllu", eval_file="dev.conllu")
    # As in Stanza's own recipe, the parser learns from predicted tags.
    retag = _pipeline(model, ("tokenize", "pos"), tokenize_pretokenized=True)
    for split in ("train", "dev"):
        document = retag(CoNLL.conll2doc(str(model / f"{split}.conllu")), processors="pos")
        CoNLL.write_doc2conll(document, str(model / f"{split}.tagged"))
    fit("depparse", parser.main, parser.GraphTrainer, train_file="train.tagged", eval_file="dev.tagged")


def _on_the_clock(update: Callable, deadline: float, saved: Path) -> Callable:
    """Wrap a trainer's update, so that Stanza's own loop scores dev, keeps its best model and ends by CPU time.

    The learning rate falls to zero over the second half, which is worth much in a run that is far from converging.
    """
    checks, rates = [*CHECKS, 1.0], {}
    started, check_began, check_seconds = 0.0, 0.0, 0.0

    def timed(trainer: Any, *arguments: Any, **keywords: Any) -> Any:
        nonlocal started, check_began, check_seconds
        now = time.process_time()
        started = started or now
        if check_began:
            check_seconds, check_began = now - check_began, 0.0
        if not checks:
            # The lemmatizer's loop scores dev only after whole epochs, so it keeps its last weights.
            if "num_epoch" in trainer.args:
                trainer.save(str(saved))
            raise _TimeIsUp
        progress = (now - started) / max(deadline - check_seconds - started, 1e-9)
        for group in _parameter_groups(trainer):
            group["lr"] = rates.setdefault(id(group), group["lr"]) * min(1.0, max(2 * (1 - progress), 0.01))
        loss = update(trainer, *arguments, **keywords)
        due = progress >= checks[0]
        trainer.args["eval_steps"] = trainer.args["eval_interval"] = 1 if due else NEVER
        if due:
            del checks[0]
            check_began = time.process_time()
        return loss

    return timed


def _parameter_groups(trainer: Any) -> list[dict[str, Any]]:
    held = getattr(trainer, "optimizers", None) or trainer.optimizer
    return [group for one in (held.values() if isinstance(held, dict) else [held]) for group in one.param_groups]


class Analyser:
    def __init__(self, model: Path, workers: int) -> None:
        torch.set_num_threads(workers)
        self.nlp = _pipeline(model)

    def one(self, text: str) -> stanza.Document:
        return self.nlp(text)

    def many(self, texts: list[str]) -> Iterator[object]:
        for start in range(0, len(texts), PARAGRAPHS_A_CALL):
            yield from self.nlp.bulk_process(texts[start : start + PARAGRAPHS_A_CALL])

    def parse_text(self, text: str) -> str:
        return f"{self.one(text):C}\n\n"

    def parse_tokens(self, conllu: str) -> str:
        document = self.nlp(CoNLL.conll2doc(input_str=conllu), processors="pos,lemma,depparse")
        return f"{document:C}\n\n"


def _pipeline(model: Path, stages: Iterable[str] = tuple(ENDS), **options: Any) -> stanza.Pipeline:
    # An empty list of resources: every model is named by its path, and nothing is downloaded.
    resources = model / "resources.json"
    if not resources.exists():
        resources.write_text("{}")
    return stanza.Pipeline(
        "ko",
        dir=str(model),
        processors=",".join(stages),
        download_method=None,
        allow_unknown_language=True,
        use_gpu=False,
        **{f"{stage}_model_path": str(model / f"{stage}.pt") for stage in stages},
        **BATCHES | options,
    )
