"""The steps of `make ready`. Each skips the files that are already there, so the whole can be stopped at any time."""

import logging
import multiprocessing
import os
import shlex
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import gumun
from gumun.corpora.ready import RELEASE
from gumun.errors import InputError, Place
from gumun.experiments.overrides import as_text, for_hydra
from gumun.files.known_folders import METRICS, MODEL, TEACHING_WORK
from gumun.files.ledger import file_digest
from gumun.files.own_folder import OwnFolder
from gumun.files.records import read_json, write_json
from gumun.files.writing import open_output
from gumun.runtime.lookahead import in_order
from gumun.runtime.progress import progress_bar
from gumun.teaching.labelling import (
    analyse_shard,
    parse_shard,
    schemes_of,
    write_homographs,
    write_lesson,
)
from gumun.teaching.selection import HARD_WORDS, TREES, choose
from gumun.teaching.text import shards, text_files
from gumun.teaching.treebanks import HABITS, write_treebanks
from gumun.treebank.conllu import read_conllu

log = logging.getLogger(__name__)
STEPS = ("treebanks", "morphemes", "choice", "homographs", "teacher", "trees", "lessons", "student")
TREE_WORDS, OTHER_WORDS = 1_500_000, 2_500_000
# The settings of a run that the steps give it, and not the user.
_PLACES = ("experiment", "data.root", "encoder.cache_file")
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
    genre_words: int | None = None  # read no more of a file

    def run(self, steps: Sequence[str] = STEPS) -> None:
        OwnFolder(self.work, "choose another --work").claim(*TEACHING_WORK)
        self._check_same_text()
        for step in steps:
            log.info("Step %d of %d: %s", STEPS.index(step) + 1, len(STEPS), step)
            getattr(self, f"_{step}")()

    def _check_same_text(self) -> None:
        files = {} if self.text is None else text_files(self.text)
        plan: dict[str, Any] = {"text": {name: file.stat().st_size for name, file in files.items()}}
        plan |= {"words": {"trees": self.tree_words, "others": self.other_words}}
        plan |= {} if self.genre_words is None else {"genre_words": self.genre_words}
        digests = {"digests": {name: file_digest(file) for name, file in files.items()}}
        if _kept(self.work / "plan.json", lambda: plan | digests) not in (plan | digests, plan):
            raise InputError(Place(str(self.work)), "was begun with other text or other sizes; choose another folder")

    def _treebanks(self) -> None:
        if not (self.work / "treebanks" / HABITS).exists():
            write_treebanks(self.work / "treebanks")

    def _morphemes(self) -> dict[str, list[str]]:
        return _kept(self.work / "shards.json", self._analyse_all)

    def _analyse_all(self) -> dict[str, list[str]]:
        names: dict[str, list[str]] = {}

        def jobs() -> Iterable[Job]:
            for genre, file in self._files().items():
                for number, lines in enumerate(shards(file, self.genre_words)):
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
            names = self._morphemes()
            paths = {genre: [self._path("morphemes", name) for name in own] for genre, own in names.items()}
            return choose(paths, self.tree_words, self.other_words)

        return _kept(self.work / "choice.json", chosen)

    def _homographs(self) -> None:
        if not (made := self.work / "homographs.conllu").exists():
            text = [self._path("morphemes", name) for name in self._choice()]
            write_homographs(text, self.work / "treebanks", self.other_words // 4, made)
        count = sum(1 for _ in read_conllu(made))
        halves = (self._lesson(made, made.stem, half, range(half, count, 2)) for half in range(2))
        self._do([job for jobs in halves for job in jobs], "Writing lessons")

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
        jobs: list[Job] = []
        for number, (name, chosen) in enumerate(self._choice().items()):
            for lesson, sentences in chosen.items():
                jobs += self._lesson(self._path("morphemes", name), lesson, number, sentences)
        self._do(jobs, "Writing lessons")

    def _lesson(self, shard: Path, lesson: str, number: int, sentences: Sequence[int]) -> Iterator[Job]:
        """The job that writes a shard's part of a lesson, if any is left to write."""
        folder, schemes = schemes_of(lesson, number)
        outputs = {scheme: self._path(f"lessons/{folder}/{scheme}", shard.stem) for scheme in schemes}
        if sentences and not all(path.exists() for path in outputs.values()):
            trees = self._parsed(shard.stem) if lesson == TREES else {}
            yield partial(write_lesson, shard, sentences, self.work / "treebanks", trees, outputs)

    def _student(self) -> None:
        twice = [path.name for lesson in (HARD_WORDS, TREES) for path in sorted(self.work.glob(f"lessons/{lesson}*"))]
        repeats = [f"+model.training.repeats.{lesson}=2" for lesson in twice]
        self._train("student", [self._setting("model.lessons", "lessons"), *repeats, *self.student_settings])
        if not (result := self.work / "result.json").exists():  # a later call may leave out the flags
            write_json(result, self._result())
        log.info("The model is in %s.", self.work / "student" / MODEL)

    def _result(self) -> dict[str, Any]:
        """The student's metrics for results/: by the command that gives them, and without the work folder's paths."""
        metrics = read_json(self.work / "student" / METRICS)
        sizes: dict[str, tuple[int | None, int | None]]
        sizes = {"tree-words": (self.tree_words, TREE_WORDS), "other-words": (self.other_words, OTHER_WORDS)}
        sizes |= {"genre-words": (self.genre_words, None)}
        flags = [f"--{name}={words}" for name, (words, usual) in sizes.items() if words != usual]
        # The teacher may have been trained by an earlier call, with settings that this one does not repeat.
        taught_with = read_json(self.work / "teacher" / METRICS)["overrides"]
        flags += [f"--teacher={setting}" for setting in taught_with if setting.partition("=")[0] not in _PLACES]
        flags += [f"--student={setting}" for setting in self.student_settings]
        command = shlex.join(["make", "ready", *[f"READY_FLAGS={shlex.join(flags)}"] * bool(flags)])
        data = metrics["data"] | {"release": RELEASE}
        return {**metrics, "command": command, "overrides": list(self.student_settings), "data": data}

    def _train(self, role: str, settings: Sequence[str]) -> None:
        if not (self.work / role / METRICS).exists():
            places = [self._setting("data.root", "treebanks"), self._setting("hydra.run.dir", role)]
            gumun.train(f"ready_{role}", [*places, *settings])
            return
        made_with = {setting.lstrip("+") for setting in read_json(self.work / role / METRICS)["overrides"]}
        for setting in self.teacher_settings if role == "teacher" else self.student_settings:
            if for_hydra([setting])[0].lstrip("+") not in made_with and not setting.startswith("hydra"):
                cause = f"was trained without {setting}; remove this folder to train it again, or choose another --work"
                raise InputError(Place(str(self.work / role)), cause)

    def _setting(self, key: str, name: str) -> str:
        return f"{key}={as_text(str((self.work / name).absolute()))}"

    def _path(self, folder: str, name: str) -> Path:
        return self.work / folder / f"{name}.conllu"

    def _do(self, jobs: Iterable[Job], name: str) -> None:
        """Run the jobs. A few wait at a time, so that no more text than theirs is in memory."""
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
