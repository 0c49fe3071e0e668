"""The kinds of folder that gumun fills and the names in them, by which a copy that has lost its ledger is known."""

import json
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from gumun.migrations import OLD_OUTPUT_LIST, listed_outputs

# A name, its role in the ledger, and whether nothing shows that it has been changed.
Written = tuple[str, str, bool]
# The names in a run folder. They stand below gumun.runs because every search of a folder has to know them.
RECORD, METRICS, CURVES, REPORT = "run.json", "metrics.json", "curves.jsonl", "report.html"
MODEL, CHECKPOINTS, GOLD, PREDICTIONS, WANDB, HYDRA = "model", "checkpoints", "gold", "predictions", "wandb", ".hydra"
RUN_SETTINGS = (f"{HYDRA}/config.yaml", f"{HYDRA}/overrides.yaml")
SEARCH_STORAGE = "search.sqlite"
# For each kind of folder, what changes as the work goes on.
RUN_WORK = (RECORD, CURVES, CHECKPOINTS, WANDB)
SWEEP_WORK = ("multirun.yaml", "optimization_results.yaml")
TEACHING_WORK = (
    "plan.json", "shards.json", "choice.json", "result.json", "treebanks", "treebanks.txt", "morphemes", "trees",
    "lessons", "homographs.conllu", "headwords", "entities", "readings", "readings.json", "labels.json",
    "collocations.conllu",
)  # fmt: skip
_MODEL_FILES = (
    "config.json", "model.safetensors", "vocabularies.json", "transformer.json", "tokenizer.json", "values.json",
    "subtrees.json", "long_distance.tsv", "vocabulary.json", "recovery.json", "rules.json", "tables.json",
    "grammar.txt", "lexicon.txt", "spacing.safetensors", "lexicon.safetensors",
)  # fmt: skip
# Files that were written, or copied, together are at most so many seconds apart.
_TOGETHER = 120


def split_files(split: str) -> tuple[str, str, str]:
    """In a run folder, the names of a split's gold sentences, its predictions, and these as bracketed trees."""
    return f"{GOLD}/{split}.conllu", f"{PREDICTIONS}/{split}.conllu", f"{PREDICTIONS}/{split}.brackets"


def recognised_files(folder: Path) -> Iterator[Written]:
    for sign, files_beside in SIGNS.items():
        with suppress(OSError, ValueError, LookupError, TypeError, RecursionError):  # then it is somebody else's
            if (folder / sign).is_file():
                yield from list(files_beside(folder / sign))


def _of_run(sign: Path) -> Iterator[Written]:
    record, folder = json.loads(sign.read_bytes()), sign.parent
    if {"format_version", "status", "config"} <= set(record):
        yield from ((name, "working", True) for name in RUN_WORK)
        yield from ((name, "result", True) for name in RUN_SETTINGS)
        scored = json.loads(metrics.read_bytes()) if (metrics := folder / METRICS).is_file() else {}
        splits = {"dev", "test", *(name for name, scores in scored.items() if isinstance(scores, dict))}
        yield from _written_with(sign, [METRICS, REPORT, *(name for split in splits for name in split_files(split))])


def _of_model(sign: Path) -> Iterator[Written]:
    if {"format_version", "kind"} <= set(json.loads(sign.read_bytes())):
        yield from _written_with(sign, _MODEL_FILES)


def _written_with(sign: Path, names: Iterable[str]) -> Iterator[Written]:
    for name in names:
        if (file := sign.parent / name).is_file():
            yield name, "result", file.stat().st_mtime <= sign.stat().st_mtime + _TOGETHER


def _of_sweep(sign: Path) -> Iterator[Written]:
    if any(sign.parent.glob(f"*/{RECORD}")) or re.search(rb"gumun\.configs|gumun_[0-9a-f]{12}", sign.read_bytes()):
        yield from ((name, "working", True) for name in (*SWEEP_WORK, SEARCH_STORAGE))
        yield from ((name, "result", True) for name in ("folds.txt", "transfer.txt", "transfer.svg"))


def _of_teaching(sign: Path) -> Iterator[Written]:
    if {"text", "words"} <= set(plan := json.loads(sign.read_bytes())) and set(plan["words"]) == {"trees", "others"}:
        yield from ((name, "working", True) for name in TEACHING_WORK)


def _of_dashboard(sign: Path) -> Iterator[Written]:
    with sign.open("rb") as page:
        if " · gumun</title>".encode() in page.read(2000):
            yield sign.name, "output", True


# Each file that shows what kind of folder it is in, and the function that lists gumun's files beside it.
SIGNS = {
    RECORD: _of_run,
    "config.json": _of_model,
    OLD_OUTPUT_LIST: listed_outputs,
    **dict.fromkeys((*SWEEP_WORK, SEARCH_STORAGE), _of_sweep),
    "plan.json": _of_teaching,
    "dashboard.html": _of_dashboard,
}
