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
from gumun.conversion.unified import SCHEME
from gumun.corpora.ready import HABITS, RELEASE
from gumun.errors import InputError, Place
from gumun.experiments.overrides import as_text, for_hydra
from gumun.files.known_folders import METRICS, MODEL, TEACHING_WORK
from gumun.files.ledger import file_digest
from gumun.files.own_folder import OwnFolder
from gumun.files.records import read_json, write_json
from gumun.files.writing import open_output
from gumun.neural.files import SPACING
from gumun.runtime.lookahead import in_order
from gumun.runtime.progress import progress_bar
from gumun.teaching.labelling import (
    analyse_entity_shard,
    analyse_shard,
    parse_shard,
    schemes_of,
    tag_shard,
    write_collocations,
    write_homographs,
    write_lesson,
    write_made,
)
from gumun.teaching.readings.misses import MISSED_HEADWORDS, MISSES, write_misses
from gumun.teaching.selection import TREES, choose
from gumun.teaching.sources import ENTITIES, HEADWORDS, TEXT, Sources, write_readings
from gumun.teaching.spacing import write_spacing
from gumun.teaching.text import is_clean, shards, text_files
from gumun.teaching.treebanks import write_treebanks
from gumun.treebank.conllu import read_conllu

log = logging.getLogger(__name__)
STEPS = (
    "treebanks", "morphemes", "headwords", "entities", "readings", "choice", "homographs", "collocations",
    "teacher", "trees", "lessons", "misses", "made", "spacing", "student",
)  # fmt: skip
TREE_WORDS, OTHER_WORDS = 1_500_000, 2_500_000
# The settings of a run that the steps give it, and not the user.
_PLACES = ("experiment", "data.root", "encoder.cache_file")
_EXAMPLES_A_SHARD, _LABELLED_A_SHARD = 6000, 1500
# How often an epoch shows the lessons whose names start so.
_REPEATS = {"collocations": 2, "made": 2, MISSES: 2, TREES: 3, ENTITIES: 4, MISSED_HEADWORDS: 8}
Job = Callable[[], None]


@dataclass
class Teaching:
    sources: Sources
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
        files = {} if self.sources.text is None else text_files(self.sources.text)
        plan: dict[str, Any] = {"text": {name: file.stat().st_size for name, file in files.items()}}
        plan |= {"words": {"trees": self.tree_words, "others": self.other_words}}
        plan |= {} if self.genre_words is None else {"genre_words": self.genre_words}
        digests = {"digests": {name: file_digest(file) for name, file in files.items()}}
        if _kept(self.work / "plan.json", lambda: plan | digests) not in (plan | digests, plan):
            raise InputError(Place(str(self.work)), "was begun with other text or other sizes; choose another folder")
        labels = self.sources.digests()
        if _kept(self.work / "labels.json", lambda: labels) != labels:
            raise InputError(Place(str(self.work)), "was begun with another lexicon or other entities; choose another")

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
                    if not (output := self._path(TEXT, name)).exists():
                        yield partial(analyse_shard, lines, self.work / "treebanks", output)

        self._do(jobs(), "Finding morphemes")
        if not names:
            raise InputError(Place(str(self.sources.text)), "holds no line of text")
        return names

    def _files(self) -> dict[str, Path]:
        if self.sources.text is not None:
            return text_files(self.sources.text)
        with open_output(own := self.work / "treebanks.txt") as file:
            file.writelines(f"{s.text}\n" for s in read_conllu(self.work / "treebanks" / "unified" / "train.conllu"))
        return {"treebanks": own}

    def _headwords(self) -> list[Path]:
        return self._in_shards(HEADWORDS, tag_shard, list(filter(is_clean, self.sources.examples)), _EXAMPLES_A_SHARD)

    def _entities(self) -> list[Path]:
        return self._in_shards(ENTITIES, analyse_entity_shard, self.sources.labelled("train"), _LABELLED_A_SHARD)

    def _in_shards(self, kind: str, analyse: Callable[..., None], items: Sequence[Any], size: int) -> list[Path]:
        """Kiwi's analyses of them, in so many to a file."""
        parts = {
            self._path(kind, f"{start // size:04}"): items[start : start + size] for start in range(0, len(items), size)
        }
        left = [
            partial(analyse, own, self.work / "treebanks", path) for path, own in parts.items() if not path.exists()
        ]
        self._do(left, f"Finding morphemes for {kind}")
        return list(parts)

    def _readings(self) -> dict[str, list[str]]:
        def written() -> dict[str, list[str]]:
            text = [self._path(TEXT, name) for own in self._morphemes().values() for name in own]
            given = {TEXT: text, HEADWORDS: self._headwords(), ENTITIES: self._entities()}
            write_readings(self.sources, given, lambda shard: self._corrected(shard.parent.name, shard.stem))
            return {kind: [shard.stem for shard in own] for kind, own in given.items()}

        return _kept(self.work / "readings.json", written)

    def _corrected(self, kind: str, name: str) -> Path:
        return self._path(f"readings/{kind}", name)

    def _all_text(self) -> list[Path]:
        return [self._corrected(kind, name) for kind in (TEXT, HEADWORDS) for name in self._readings()[kind]]

    def _choice(self) -> dict[str, dict[str, list[int]]]:
        def chosen() -> dict[str, dict[str, list[int]]]:
            self._readings()
            paths = {genre: [self._corrected(TEXT, name) for name in own] for genre, own in self._morphemes().items()}
            return choose(paths, self.tree_words, self.other_words)

        return _kept(self.work / "choice.json", chosen)

    def _homographs(self) -> None:
        self._from_all_text("homographs", write_homographs, self.work / "treebanks", self.other_words // 3)

    def _collocations(self) -> None:
        self._from_all_text("collocations", write_collocations, self.sources.entries, self.other_words // 8)

    def _from_all_text(self, lesson: str, write: Callable[..., None], *arguments: Any) -> None:
        if not (made := self.work / f"{lesson}.conllu").exists():
            write(self._all_text(), *arguments, made)
        count = sum(1 for _ in read_conllu(made))
        halves = (self._lesson(made, lesson, half, range(half, count, 2)) for half in range(2))
        self._do([job for jobs in halves for job in jobs], "Writing lessons")

    def _teacher(self) -> None:
        self._train("teacher", [self._setting("encoder.cache_file", "states.sqlite"), *self.teacher_settings])

    def _trees(self) -> None:
        jobs = [
            partial(parse_shard, self._corrected(TEXT, name), own[TREES], self.work / "teacher", self._parsed(name))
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
                jobs += self._lesson(self._corrected(TEXT, name), lesson, number, sentences)
        for kind in (HEADWORDS, ENTITIES):
            for number, name in enumerate(self._readings()[kind]):
                jobs += self._lesson(self._corrected(kind, name), kind, number, None)
        self._do(jobs, "Writing lessons")

    def _lesson(self, shard: Path, lesson: str, number: int, sentences: Sequence[int] | None) -> Iterator[Job]:
        """The job that writes a shard's part of a lesson, if any is left to write."""
        folder, schemes = schemes_of(lesson, number)
        outputs = {scheme: self._path(f"lessons/{folder}/{scheme}", shard.stem) for scheme in schemes}
        if (sentences is None or sentences) and not all(path.exists() for path in outputs.values()):
            trees = self._parsed(shard.stem) if lesson == TREES else {}
            yield partial(write_lesson, shard, sentences, self.work / "treebanks", trees, outputs)

    def _misses(self) -> None:
        found = {shard: self.work / MISSES / f"{shard.stem}.json" for shard in self._all_text()}
        self._do([partial(write_misses, *paths) for paths in found.items() if not paths[1].exists()], "Finding misses")
        jobs: list[Job] = []
        for number, (shard, path) in enumerate(found.items()):
            for lesson, sentences in read_json(path).items():
                jobs += self._lesson(shard, lesson, number, sentences)
        self._do(jobs, "Writing lessons")

    def _made(self) -> None:
        if not (made := self.work / "lessons" / "made" / f"{SCHEME}.conllu").exists():
            taught = sorted(self.work.glob(f"lessons/{TREES}/{SCHEME}/*.conllu"))
            trees = [self.work / "treebanks" / SCHEME / "train.conllu", *taught]
            write_made(trees, self.sources.entries, self.tree_words // 2, made)

    def _spacing(self) -> None:
        write_spacing(self._files().values(), self.work / "lessons" / SPACING, self.sources.held_out())

    def _student(self) -> None:
        settings = [self._setting("model.lessons", "lessons")]
        for lesson, count in _REPEATS.items():
            settings += [
                f"+model.training.repeats.{path.name}={count}" for path in sorted(self.work.glob(f"lessons/{lesson}*"))
            ]
        if self.sources.lexicon is not None:
            settings.append(f"model.lexicon={as_text(str(self.sources.lexicon.absolute()))}")
        if self.sources.entities is None:
            settings.append("model.heads.entities=null")
        self._train("student", [*settings, *self.student_settings])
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
