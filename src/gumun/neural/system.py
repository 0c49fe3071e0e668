"""The neural model as a System."""

import copy
import logging
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any, Self

import numpy as np
import torch
from numpy.typing import NDArray

from gumun.corpora.corpus import Corpus, is_korean
from gumun.errors import GumunError
from gumun.files.paths import user_path
from gumun.neural.blocks.devices import find_device
from gumun.neural.heads.arcs import BiaffineHead, square_log_probabilities
from gumun.neural.heads.boundaries import BoundaryHead
from gumun.neural.heads.ends import EndHead, run_ons
from gumun.neural.heads.morphemes import MorphemeHead
from gumun.neural.heads.word_tags import mark_blank_feats
from gumun.neural.learning.completion import complete_morphemes
from gumun.neural.learning.head_choice import (
    columns_in,
    has_stand_ins,
    lacks_only_morphemes,
    say_what_is_learned,
)
from gumun.neural.learning.lessons import Lesson, side_by_side
from gumun.neural.learning.loop.resuming import as_checkpointed
from gumun.neural.learning.loop.sharding import map_sharded
from gumun.neural.learning.shrinking import shrink
from gumun.neural.learning.taught import add_arguments, check_schemes, new_lesson_text, read_lessons, with_lessons
from gumun.neural.learning.warm_start import blend, start_from, starting_schemes
from gumun.neural.network import Network, heads_for, learn_plan, part_of
from gumun.neural.predictor.calibration import Calibration
from gumun.neural.predictor.ends import with_ends
from gumun.neural.predictor.habits import Conventions, drop_final_punctuation
from gumun.neural.predictor.marks import Marks
from gumun.neural.predictor.steps import predict, readable, through_words
from gumun.neural.storage import read_network, write_network
from gumun.runtime.settings import call_with
from gumun.system import Metric, Run, Scores, System, hide_answers, load_system, open_model
from gumun.text.segmentation import BoundaryFinder
from gumun.treebank.sentence import Sentence, Word

log = logging.getLogger(__name__)


class NeuralSystem(System):
    """configs/model/neural.yaml explains the settings."""

    kind = "neural"
    distributed = True
    network: Network
    conventions: list[Conventions]  # by scheme
    scheme = 0

    def __init__(
        self,
        encoder: Mapping[str, Any],
        heads: Mapping[str, Mapping[str, Any] | None],
        training: Mapping[str, Any],
        init_from: str | None = None,
        head_final: bool | str = "auto",
        half_weights: bool = False,
        taught: Mapping[str, str] | None = None,
        init_blends: Sequence[float] = (),
        lessons: str | None = None,
        ud_order: Sequence[str] = (),
        only_for: Mapping[str, Sequence[str]] | None = None,
        init_shrink: bool = False,
    ) -> None:
        if init_shrink and init_from is None:
            raise GumunError("model.init_shrink needs model.init_from, the model to shrink")
        if head_final not in (True, False, "auto"):
            raise GumunError(f"model.head_final is true, false or auto, not {head_final!r}")
        if not isinstance(init_blends, list | tuple) or not all(
            type(s) in (int, float) and 0 <= s <= 1 for s in init_blends
        ):
            raise GumunError(f"model.init_blends is a list of shares from 0 to 1, not {init_blends!r}")
        self.init_blends, self.ud_order = init_blends, [ud_order] if isinstance(ud_order, str) else ud_order or ()
        self.encoder_config, self.training_config = encoder, training
        self.head_configs = {name: head for name, head in heads.items() if head is not None}
        self.only_for = {name: [of] if isinstance(of, str) else of for name, of in (only_for or {}).items() if of}
        self.taught, self.lessons, self.init_shrink = taught or {}, lessons, init_shrink
        self.init_from, self.head_final, self.half_weights = init_from, head_final, half_weights
        self.calibrations: dict[str, Calibration] = {}  # by scheme

    @property
    def sources(self) -> Mapping[str, Path]:
        texts = {f"model.taught.{scheme}": path for scheme, path in self.taught.items()}
        texts |= {} if self.lessons is None else {"model.lessons": self.lessons}
        found = {name: user_path(str(path)) for name, path in texts.items()}
        inherited: Collection[str] = ()
        if self.init_from is not None:
            with open_model(self.init_from) as (folder, _, _):
                found["model.init_from"] = folder
            inherited = [f"encoder.{key}" for key in part_of(self.encoder_config).fixed_by_weights(self.encoder_config)]
        parts = {"encoder": self.encoder_config} | {f"model.heads.{name}": h for name, h in self.head_configs.items()}
        for prefix, config in parts.items():
            if config:  # a loaded model has none
                found |= {f"{prefix}.{key}": path for key, path in part_of(config).sources(config).items()}
        return {name: path for name, path in found.items() if name not in inherited and path.exists()}

    @property
    def reads(self) -> Collection[str]:
        heads = self.network.heads_of(self.scheme).values()
        copied = {name for head in heads for name in head.reads if not columns_in([name]) <= set(self.writes)}
        return (*self.network.encoder.reads, *copied.difference(self.network.encoder.reads))

    @property
    def writes(self) -> Collection[str]:
        learned = {column for head in self.network.heads_of(self.scheme).values() for column in head.writes}
        return learned | self.conventions[self.scheme].writes

    @property
    def phrase_tags(self) -> Collection[str]:
        heads = self.network.plan.heads[self.network.schemes[self.scheme]].values()
        return next((head.vocabulary["tags"] for head in heads if head.part.kind == "spans"), ())

    @property
    def tags(self) -> Collection[str]:
        head = self._head(MorphemeHead)
        return head.readout.tags if head is not None and "lemma" in head.writes else ()

    @property
    def metrics(self) -> Sequence[Metric]:
        return list(
            dict.fromkeys(name for head in self.network.heads_of(self.scheme).values() for name in head.metrics)
        )

    def for_scheme(self, scheme: str) -> Self:
        view = copy.copy(self)
        if scheme in self.network.schemes:
            view.scheme = self.network.schemes.index(scheme)
        return view

    def predict_each(self, schemes: Iterable[str], sentences: Sequence[Sentence]) -> dict[str, list[Sentence]]:
        with self.network.encoder.remembering():
            return super().predict_each(schemes, sentences)

    def use_device(self, device: str | None) -> None:
        self.network.to(find_device(device))

    def fit(self, corpus: Corpus, run: Run) -> None:
        from gumun.neural.learning.loop.training import TrainingSettings, train_network  # Lightning is slow to import

        settings = call_with(TrainingSettings, "model.training", self.training_config)
        gold = {corpus.scheme(split): corpus[split] for split in corpus.like("train") or ["train"]}
        if not all(gold.values()):
            raise GumunError("the train split holds no sentence")
        base = None if self.init_from is None else load_system(self.init_from, "cpu")
        if base is not None and not isinstance(base, NeuralSystem):
            raise GumunError(f"model.init_from needs a neural model, but {self.init_from} is a {base.kind} one")
        bases = {} if base is None else base._views_to_start(gold)
        inherited = {scheme: view.conventions[view.scheme] for scheme, view in bases.items()}
        check_schemes(self.ud_order, gold, "model.ud_order")
        check_schemes([scheme for schemes in self.only_for.values() for scheme in schemes], gold, "model.only_for")
        self.conventions = [
            Conventions.learn(sentences, scheme not in self.ud_order and self.head_final, inherited.get(scheme))
            for scheme, sentences in gold.items()
        ]
        encoder, heads = as_checkpointed(self.encoder_config, self.head_configs, run)
        for scheme in gold:
            _check_ends_have_boundaries(list(map(part_of, heads_for(scheme, heads, self.only_for).values())))
        train = {}
        for (scheme, sentences), conventions in zip(gold.items(), self.conventions, strict=True):
            if base is not None and has_stand_ins(heads):
                sentences = bases[scheme]._with_morphemes(sentences)
            shown = list(map(conventions.for_training, mark_blank_feats(sentences)))
            train[scheme] = drop_final_punctuation(shown, settings.unpunctuated, run.seed)
        habits = {scheme: conventions.for_training for scheme, conventions in zip(gold, self.conventions, strict=True)}
        repeats = {name: count for name, count in settings.repeats.items() if count is not None}
        lessons = read_lessons(self.taught, self.lessons, habits, repeats)
        if lessons:
            log.info("Learning the vocabularies from %d taught words.", sum(lesson.words for lesson in lessons))
        taught = {scheme: with_lessons(sentences, scheme, lessons) for scheme, sentences in train.items()}
        text = new_lesson_text(lessons, gold.values())
        plan = learn_plan(encoder, heads, train, text, taught, self.only_for)
        add_arguments(plan, self.lessons)
        torch.manual_seed(run.seed)
        if base is None:
            self.network = Network(plan)
        else:
            start = shrink(base.network, base.scheme, plan) if self.init_shrink else base.network
            self.network = start_from(plan, start, base.scheme, settings.learning_rate * settings.init_rate_share)
        for scheme, sentences in gold.items():
            self.for_scheme(scheme)._settle_columns(sentences, scheme if len(gold) > 1 else "the treebank")
        if corpus.side_by_side:
            log.info("The model parses as %s; write MODEL:SCHEME for another of %s.", next(iter(gold)), ", ".join(gold))
        dev = [split for split in corpus.like("dev") if corpus[split]]
        has_goal = any(head.goal for head in self.network.heads_of(0).values())
        judge = (lambda: self._judge(corpus, dev, run)) if dev and has_goal else None
        epoch: Sequence[Sequence[Sentence] | Lesson]
        if self.network.encoder.reads_scheme or len(gold) == 1:
            epoch = [train[scheme] * repeats.get(scheme, 1) for scheme in gold]
        else:
            epoch = side_by_side(train, repeats)
        lessons += self._run_ons(train, repeats, settings.pairings, run.seed)
        train_network(self.network, [*epoch, *lessons], judge, settings, run)
        if base is not None and judge and self.init_blends and not self.init_shrink:

            def goal(network: Network) -> float:
                self.network = network
                return judge()[0]

            self.network = blend(self.network, base.network, base.scheme, self.init_blends, goal)
        if self.half_weights:  # so that the run's scores are those of the stored model
            self.network.half().float()
        for split in dev:
            self.for_scheme(corpus.scheme(split)).calibrate(corpus[split])

    def _run_ons(
        self, train: Mapping[str, Sequence[Sentence]], repeats: Mapping[str, int], pairings: int, seed: int
    ) -> list[Lesson]:
        """What the heads for sentence ends learn from."""
        return [
            Lesson(f"run-ons of {scheme}", (scheme,), rows, -(-repeats.get(scheme, 1) // pairings), only_head=name)
            for scheme, heads in self.network.plan.heads.items()
            for name, head in heads.items()
            if issubclass(head.part, EndHead) and (rows := [(one,) for one in run_ons(train[scheme], seed, pairings)])
        ]

    def _views_to_start(self, schemes: Collection[str]) -> dict[str, Self]:
        sources = starting_schemes(schemes, self.network, self.scheme)
        return {name: self.for_scheme(self.network.schemes[at]) for name, at in sources.items()}

    def _with_morphemes(self, sentences: list[Sentence]) -> list[Sentence]:
        """The sentences that training continues on, with the morphemes that this model's tags need."""
        if (head := self._head(MorphemeHead)) is None or not lacks_only_morphemes(sentences, head.readout.tags):
            return sentences
        return complete_morphemes(sentences, self.network, head, self.scheme)

    def _settle_columns(self, gold: Sequence[Sentence], name: str) -> None:
        """Once the heads are chosen: say what they learn, and drop the conventions that only morphemes need."""
        if not self.tags or not any(head.kind == "upos" for head in self.network.heads_of(self.scheme).values()):
            self.conventions[self.scheme] = self.conventions[self.scheme]._replace(word_rule="")
        if "official" in self.metrics:
            say_what_is_learned(gold, self.writes, columns_in(self.reads), name)
        if not self.tags and ({"lemma", "xpos"} & set(self.writes) or not is_korean(gold)):
            self.conventions[self.scheme] = self.conventions[self.scheme]._replace(stem_lemmas=False, as_written=True)

    def calibrate(self, gold: Sequence[Sentence]) -> None:
        """Fit this scheme's arc probabilities to trees that it was not trained on."""
        parsed = [sentence for sentence in gold if sentence.words[0].head is not None]
        if not parsed or self._head(BiaffineHead) is None:
            return
        predicted = self._uncalibrated([hide_answers(sentence, self.reads) for sentence in parsed])
        wanted, found = ([word for sentence in side for word in sentence.words] for side in (parsed, predicted))
        right = [one.head == other.head for one, other in zip(wanted, found, strict=True)]
        probabilities = [word.probability or 0.0 for word in found]
        self.calibrations[self.network.schemes[self.scheme]] = Calibration.fit(probabilities, right)

    def _judge(self, corpus: Corpus, splits: Sequence[str], run: Run) -> tuple[float, Scores]:
        """The mean of the heads' goals on dev, in which LAS counts for as much as all the others."""
        goals: list[float] = []
        logged: Scores = {}
        for split in splits:
            view = self.for_scheme(corpus.scheme(split))
            predicted = map_sharded(view.predict, [hide_answers(s, self.reads) for s in corpus[split]])
            scores = run.score(corpus[split], predicted)
            heads = self.network.heads_of(view.scheme).values()
            named = {head.goal: scores[head.goal] for head in heads if head.goal in scores}
            own = [name for metric in view.metrics if callable(metric) for name in metric(corpus[split], predicted)]
            for head in heads:
                if any(map(callable, head.metrics)) and head.goal not in ("", *scores):
                    log.warning("The goal of the head %s is %s, but no metric gave that score.", head.kind, head.goal)
            logged |= {f"{split}/{name}": scores[name] for name in (*named, *own) if name in scores}
            mean = sum(named.values()) / max(len(named), 1)
            goals.append((mean + named.get("LAS", mean)) / 2)
        return sum(goals) / len(goals), logged

    def predict(self, sentences: Sequence[Sentence]) -> list[Sentence]:
        predicted = self._uncalibrated(sentences)
        self.calibrations.get(self.network.schemes[self.scheme], Calibration()).apply(predicted)
        return predicted

    def _uncalibrated(self, sentences: Sequence[Sentence]) -> list[Sentence]:
        fill = through_words(partial(self.network.annotate_all, scheme=self.scheme))
        plan, heads = self.network.plan.heads[self.network.schemes[self.scheme]], self.network.heads_of(self.scheme)
        vocabularies = {head.part.kind: head.vocabulary for head in plan.values()}
        readouts = [head.readout for head in heads.values() if type(head) is MorphemeHead and not self.reads]
        return predict(
            sentences, fill, self.conventions[self.scheme], Marks(vocabularies, *readouts[:1]) if readouts else None
        )

    def _head(self, kind: type[Any]) -> Any:
        return next((head for head in self.network.heads_of(self.scheme).values() if isinstance(head, kind)), None)

    def boundary_finder(self) -> BoundaryFinder | None:
        if (head := self._head(BoundaryHead)) is None:
            return None
        return with_ends(
            head.find_boundaries, self._head(EndHead) and self._find_ends, self.conventions[self.scheme].as_written
        )

    @torch.inference_mode()
    def _find_ends(self, forms: Sequence[Sequence[str]]) -> NDArray[np.bool_]:
        encoder = self.network.encoder
        sentences = [Sentence([Word(at, form) for at, form in enumerate(own, 1)]) for own in forms]
        return self._head(EndHead).ends(encoder(list(map(encoder.prepare, sentences)), self.scheme))

    @torch.inference_mode()
    def arc_scores(self, forms: Sequence[str]) -> NDArray[np.float32]:
        if (head := self._head(BiaffineHead)) is None:
            raise GumunError("this model is no parser, so it has no arc scores")
        if not forms:
            return np.full((1, 1), -np.inf, np.float32)
        encoder = self.network.encoder
        sentence = readable([Word(0, form) for form in forms], self.conventions[self.scheme].as_written)
        encoding = encoder([encoder.prepare(sentence)], self.scheme)
        return head.readout.log_probabilities(square_log_probabilities(head(encoding)[0]))

    def write(self, folder: Path) -> dict[str, Any]:
        conventions = {
            name: habits._asdict() for name, habits in zip(self.network.schemes, self.conventions, strict=True)
        }
        calibration = {scheme: fitted._asdict() for scheme, fitted in self.calibrations.items()}
        stored = write_network(self.network, folder, self.half_weights)
        return {**stored, "conventions": conventions, "calibration": calibration}

    @classmethod
    def read(cls, folder: Path, config: Mapping[str, Any]) -> Self:
        system = cls({}, {}, {})
        system.network = read_network(folder, config)
        system.conventions = [Conventions(**config["conventions"][scheme]) for scheme in system.network.schemes]
        system.calibrations = {scheme: Calibration.stored(config, scheme) for scheme in system.network.schemes}
        return system


def _check_ends_have_boundaries(parts: Sequence[type]) -> None:
    if any(issubclass(part, EndHead) for part in parts) and not any(issubclass(part, BoundaryHead) for part in parts):
        raise GumunError("the head ends needs another: add +head@model.heads.boundaries=boundaries")
