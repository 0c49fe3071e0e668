"""What gumun wrote in a folder that has no ledger: one of an earlier release, or a copy without its hidden files."""

import json
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain, pairwise, zip_longest
from pathlib import Path

# A name, its role in the ledger, and whether nothing shows that it has been changed.
Written = tuple[str, str, bool]
RUN_WORK = ("run.json", "curves.jsonl", "checkpoints", "wandb")
SWEEP_WORK = ("multirun.yaml", "optimization_results.yaml")
TEACHING_WORK = (
    "plan.json", "shards.json", "choice.json", "result.json", "treebanks", "treebanks.txt", "morphemes", "trees",
    "lessons", "homographs.conllu",
)  # fmt: skip
_MODEL_FILES = (
    "config.json", "model.safetensors", "vocabularies.json", "transformer.json", "tokenizer.json", "values.json",
    "subtrees.json", "long_distance.tsv", "vocabulary.json", "recovery.json", "rules.json", "tables.json",
    "grammar.txt", "lexicon.txt",
)  # fmt: skip
# Files that were written, or copied, together are at most so many seconds apart.
_TOGETHER = 120
# The slowest parser writes more than this.
_BYTES_A_SECOND = 10_000
# What that release's CoNLL-U lacks.
_LATER_COMMENT = re.compile(rb"# (?:newpar\n|fields = )")
_LATER_MISC = rb"(?:SpacesAfter|SpacesBefore|Typed)=.*"


def released_files(folder: Path) -> Iterator[Written]:
    for sign, files_beside in SIGNS.items():
        with suppress(OSError, ValueError, LookupError, TypeError, RecursionError):  # then it is somebody else's
            if (folder / sign).is_file():
                yield from list(files_beside(folder / sign))


def _of_run(sign: Path) -> Iterator[Written]:
    record, folder = json.loads(sign.read_bytes()), sign.parent
    if {"format_version", "status", "config"} <= set(record):
        yield from ((name, "working", True) for name in RUN_WORK)
        yield from ((f".hydra/{name}.yaml", "result", True) for name in ("config", "overrides"))
        scored = json.loads(metrics.read_bytes()) if (metrics := folder / "metrics.json").is_file() else {}
        splits = {"dev", "test", *(name for name, scores in scored.items() if isinstance(scores, dict))}
        forms = ("gold/{}.conllu", "predictions/{}.conllu", "predictions/{}.brackets")
        names = [form.format(split) for split in splits for form in forms]
        yield from _written_with(sign, ["metrics.json", "report.html", *names])


def _of_model(sign: Path) -> Iterator[Written]:
    if {"format_version", "kind"} <= set(json.loads(sign.read_bytes())):
        yield from _written_with(sign, _MODEL_FILES)


def _written_with(sign: Path, names: Iterable[str]) -> Iterator[Written]:
    for name in names:
        if (file := sign.parent / name).is_file():
            yield name, "result", file.stat().st_mtime <= sign.stat().st_mtime + _TOGETHER


def _of_outputs(sign: Path) -> Iterator[Written]:
    """The record has only each output's size. They were written in its order, each straight after the one before."""
    sizes: dict[str, int] = {}
    for line in sign.read_bytes().splitlines():
        with suppress(ValueError, LookupError, TypeError):
            entry = json.loads(line)
            sizes.pop(entry["output"], None)
            sizes[entry["output"]] = entry["bytes"]
    states = {name: file.stat() for name in sizes if (file := sign.parent / name).is_file()}
    row = [*states.values(), sign.stat()]
    follows = [
        0 <= later.st_mtime - one.st_mtime < _TOGETHER + later.st_size / _BYTES_A_SECOND for one, later in pairwise(row)
    ]
    for at, (name, state) in enumerate(states.items()):
        in_line = follows[at] and (at == 0 or follows[at - 1] or row[at - 1].st_mtime > state.st_mtime)
        yield name, "output", state.st_size == sizes[name] and in_line


def is_released_form(old: Path, new: Path) -> bool:
    """Whether the old file is the new one, less the notes on spacing and fields that the release did not write."""
    with old.open("rb") as found, new.open("rb") as written:
        return all(line == other for line, other in zip_longest(found, _without_later_notes(written)))


def _without_later_notes(lines: Iterable[bytes]) -> Iterator[bytes]:
    for line, following in pairwise(chain(lines, [b""])):
        if line[:1].isdigit():
            later = _LATER_MISC + rb"|SpaceAfter=No" * (following == b"\n")
            columns, tab, misc = line.removesuffix(b"\n").rpartition(b"\t")
            kept = b"|".join([item for item in misc.split(b"|") if not re.fullmatch(later, item)])
            yield columns + tab + (kept or b"_") + b"\n"
        elif not _LATER_COMMENT.match(line):
            yield line


def _of_sweep(sign: Path) -> Iterator[Written]:
    if any(sign.parent.glob("*/run.json")) or re.search(rb"gumun\.configs|gumun_[0-9a-f]{12}", sign.read_bytes()):
        yield from ((name, "working", True) for name in (*SWEEP_WORK, "search.sqlite"))
        yield from ((name, "result", True) for name in ("folds.txt", "transfer.txt", "transfer.svg"))


def _of_teaching(sign: Path) -> Iterator[Written]:
    if {"text", "words"} <= set(plan := json.loads(sign.read_bytes())) and set(plan["words"]) == {"trees", "others"}:
        yield from ((name, "working", True) for name in TEACHING_WORK)


def _of_dashboard(sign: Path) -> Iterator[Written]:
    with sign.open("rb") as page:
        if " · gumun</title>".encode() in page.read(2000):
            yield sign.name, "output", True


# By the file that shows what kind of folder it is.
SIGNS = {
    "run.json": _of_run,
    "config.json": _of_model,
    ".gumun-parsed.jsonl": _of_outputs,
    **dict.fromkeys((*SWEEP_WORK, "search.sqlite"), _of_sweep),
    "plan.json": _of_teaching,
    "dashboard.html": _of_dashboard,
}
