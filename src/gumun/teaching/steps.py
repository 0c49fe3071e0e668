"""The steps of `make ready`. Each skips the files that are already there, so the whole can be stopped at any time."""

import logging
import multiprocessing
import os
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import gumun
from gumun.errors import InputError, Place
from gumun.experiments.overrides import as_text
from gumun.lookahead import in_order
from gumun.progress import progress_bar
from gumun.teaching.labelling import analyse_shard, parse_shard, schemes_of, write_lesson
from gumun.teaching.selection import HARD_WORDS, TREES, choose
from gumun.teaching.text import shards, text_files
from gumun.teaching.treebanks import HABITS, write_treebanks
from gumun.text.files import open_output
from gumun.text.records import read_json, write_json
from gumun.treebank.conllu import read_conllu

log = logging.getLogger(__name__)
STEPS = ("treebanks", "morphemes", "choice", "teacher", "trees", "lessons", "student")
Job = Callable[[], None]


@dataclass
class Teaching:
    text: Path | None  # without it, the treebanks' own sentences are taught
    work: Path
    tree_words: int
    other_words: int
    jobs: int
    teacher_settings: Sequence[str] = ()
    student_settings: Sequence[str] = ()

    def run(self, steps: Sequence[str] = STEPS) -> None:
        self._check_same_text()
        for step in steps:
            log.info("Step %d of %d: %s", STEPS.index(step) + 1, len(STEPS), step)
            getattr(self, f"_{step}")()

    def _check_same_text(self) -> None:
        files = {} if self.text is None else text_files(self.text)
        plan = {"text": {name: file.stat().st_size for name, file in files.items()}}
        plan |= {"words": {"trees": self.tree_words, "others": self.other_words}}
        if _kept(self.work / "plan.json", lambda: plan) != plan:
            raise InputError(Place(str(self.work)), "was begun with other text or other sizes; choose another folder")

    def _treebanks(self) -> None:
        if not (self.work / "treebanks" / HABITS).exists():
            write_treebanks(self.work / "treebanks")

    def _morphemes(self) -> None:
        _kept(self.work / "shards.json", self._analyse_all)

    def _analyse_all(self) -> dict[str, list[str]]:
        names: dict[str, list[str]] = {}

        def jobs() -> Iterable[Job]:
            for genre, file in self._files().items():
                for number, lines in enumerate(shards(file)):
                    names.setdefault(genre, []).append(name := f"{genre}-{number:04}")
                    if not (output := self._path("morphemes", name)).exists():
                        yield partial(analyse_shard, lines, self.work / "treebanks", output)

        self._do(jobs(), "Finding morphemes")
        if not names:
            raise InputError(Place(str(self.text)), "holds no line of text")
        return names

    def _files(self) -> dict[str, Path]:
        if self.text is not None:
            return text_files(self.text)
        with open_output(own := self.work / "treebanks.txt") as file:
            file.writelines(f"{s.text}\n" for s in read_conllu(self.work / "treebanks" / "unified" / "train.conllu"))
        return {"treebanks": own}

    def _choice(self) -> dict[str, dict[str, list[int]]]:
        def chosen() -> dict[str, dict[str, list[int]]]:
            names = _kept(self.work / "shards.json", self._analyse_all)
            paths = {genre: [self._path("morphemes", name) for name in own] for genre, own in names.items()}
            return choose(paths, self.tree_words, self.other_words)

        return dict(_kept(self.work / "choice.json", chosen))

    def _teacher(self) -> None:
        self._train("teacher", [self._setting("encoder.cache_file", "states.sqlite"), *self.teacher_settings])

    def _trees(self) -> None:
        jobs = [
            partial(parse_shard, self._path("morphemes", name), own[TREES], self.work / "teacher", self._parsed(name))
            for name, own in self._choice().items()
            if own[TREES] and not all(path.exists() for path in self._parsed(name).values())
        ]
        self._do(jobs, "Parsing")

    def _parsed(self, name: str) -> dict[str, Path]:
        return {scheme: self._path(f"trees/{scheme}", name) for scheme in schemes_of(TREES, 0)[1]}

    def _lessons(self) -> None:
        jobs = []
        for number, (name, chosen) in enumerate(self._choice().items()):
            for lesson, sentences in ((lesson, sentences) for lesson, sentences in chosen.items() if sentences):
                folder, schemes = schemes_of(lesson, number)
                outputs = {scheme: self._path(f"lessons/{folder}/{scheme}", name) for scheme in schemes}
                if not all(path.exists() for path in outputs.values()):
                    shard, trees = self._path("morphemes", name), self._parsed(name) if lesson == TREES else {}
                    jobs.append(partial(write_lesson, shard, sentences, self.work / "treebanks", trees, outputs))
        self._do(jobs, "Writing lessons")

    def _student(self) -> None:
        twice = [path.name for lesson in (HARD_WORDS, TREES) for path in sorted(self.work.glob(f"lessons/{lesson}*"))]
        repeats = [f"+model.training.repeats.{lesson}=2" for lesson in twice]
        self._train("student", [self._setting("model.lessons", "lessons"), *repeats, *self.student_settings])
        log.info("The model is in %s.", self.work / "student" / "model")

    def _train(self, role: str, settings: Sequence[str]) -> None:
        if not (self.work / role / "metrics.json").exists():
            places = [self._setting("data.root", "treebanks"), self._setting("hydra.run.dir", role)]
            gumun.train(f"ready_{role}", [*places, *settings])

    def _setting(self, key: str, name: str) -> str:
        return f"{key}={as_text(str((self.work / name).absolute()))}"

    def _path(self, folder: str, name: str) -> Path:
        return self.work / folder / f"{name}.conllu"

    def _do(self, jobs: Iterable[Job], name: str) -> None:
        """A few jobs wait at a time, so that no more text than theirs is in memory."""
        if self.jobs == 1:
            for job in progress_bar(jobs, name, "shard"):
                job()
            return
        with ProcessPoolExecutor(self.jobs, multiprocessing.get_context("spawn"), _use_one_thread) as pool:
            for _ in in_order(pool.submit, progress_bar(jobs, name, "shard"), lambda: self.jobs):
                pass


def _use_one_thread() -> None:
    os.environ["OMP_NUM_THREADS"] = "1"


def _kept(path: Path, make: Callable[[], Any]) -> Any:
    """What the JSON file holds, which is made the first time."""
    if not path.exists():
        write_json(path, make(), indent=None)
    return read_json(path)
