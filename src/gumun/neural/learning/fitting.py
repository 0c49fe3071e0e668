"""`NeuralSystem.fit`: from a corpus to a trained network, with the habits and the calibration of each scheme."""

import logging
from collections.abc import Mapping, Sequence
from functools import partial

import torch

from gumun.corpora.corpus import Corpus, is_korean
from gumun.corpora.sources.dictionaries import read_lexicon
from gumun.errors import GumunError
from gumun.files.paths import user_path
from gumun.neural.features.lexicon import Lexicon
from gumun.neural.features.spacing import SpacingTable
from gumun.neural.files import SPACING
from gumun.neural.heads.boundaries import BoundaryHead
from gumun.neural.heads.ends import EndHead, run_ons
from gumun.neural.heads.morphemes import MorphemeHead
from gumun.neural.heads.word_tags import mark_blank_feats
from gumun.neural.learning.completion import complete_morphemes
from gumun.neural.learning.habits import drop_final_punctuation, for_training, learn_constraints, learn_habits
from gumun.neural.learning.head_choice import has_stand_ins, lacks_only_morphemes, say_what_is_learned
from gumun.neural.learning.lessons import Lesson, side_by_side
from gumun.neural.learning.loop.resuming import as_checkpointed
from gumun.neural.learning.loop.sharding import map_sharded
from gumun.neural.learning.loop.training import TrainingSettings, train_network
from gumun.neural.learning.plan import heads_for, learn_plan
from gumun.neural.learning.shrinking import shrink
from gumun.neural.learning.taught import check_schemes, new_lesson_text, read_lessons, with_lessons
from gumun.neural.learning.warm_start import blend, start_from, starting_schemes
from gumun.neural.network import Network, Plan, part_of
from gumun.neural.predictor.habits import TreebankHabits
from gumun.neural.recipe import Recipe
from gumun.neural.torch_system import TorchSystem
from gumun.runtime.settings import call_with
from gumun.system import Run, Scores, columns_in, hide_answers
from gumun.treebank.sentence import Sentence

log = logging.getLogger(__name__)
Schemes = Mapping[str, list[Sentence]]


class Fitting:
    def __init__(self, recipe: Recipe, system: TorchSystem, base: TorchSystem | None, corpus: Corpus, run: Run) -> None:
        """It fills `system`. `base` is the model that training starts from."""
        self.recipe, self.system, self.base, self.corpus, self.run = recipe, system, base, corpus, run
        self.settings = call_with(TrainingSettings, "model.training", recipe.training_config)
        self.repeats = {name: count for name, count in self.settings.repeats.items() if count is not None}
        self.gold = {corpus.scheme(split): corpus[split] for split in corpus.like("train") or ["train"]}
        if not all(self.gold.values()):
            raise GumunError("the train split holds no sentence")
        self.base_habits: dict[str, TreebankHabits | None] = {}
        self.dev = [split for split in corpus.like("dev") if corpus[split]]
        check_schemes(recipe.ud_order, self.gold, "model.ud_order")
        check_schemes([name for names in recipe.only_for.values() for name in names], self.gold, "model.only_for")
        self.lexicon = None if recipe.lexicon is None else Lexicon.of(read_lexicon(user_path(str(recipe.lexicon))))
        self.encoder, self.heads = as_checkpointed(recipe.encoder_config, recipe.head_configs, run)
        for scheme in self.gold:
            _check_ends_have_boundaries(list(map(part_of, heads_for(scheme, self.heads, recipe.only_for).values())))

    def fit(self) -> None:
        recipe, system, base = self.recipe, self.system, self.base
        system.spacing = self._spacing()
        train = self._learn_habits()
        plan, lessons = self._learn_vocabularies(train)
        system.network = self._start(plan)
        self._settle_columns()
        has_goal = any(head.goal for head in system.network.heads_of(0).values())
        judge = self._judge if self.dev and has_goal else None
        shown = [*self._epoch(train), *lessons, *self._run_ons(train)]
        useful = [one for one in shown if not isinstance(one, Lesson) or any(one.learners(system.network).values())]
        train_network(system.network, useful, judge, self.settings, self.run)
        if base is not None and judge and recipe.init_blends and not recipe.init_shrink:
            system.network = blend(system.network, base.network, base.scheme, recipe.init_blends, self._goal_of)
        if recipe.half_weights:  # so that the run's scores are those of the stored model
            for weight in filter(torch.is_floating_point, system.network.stored_weights().values()):
                weight.copy_(weight.half())
        for split in self.dev:
            system.for_scheme(self.corpus.scheme(split)).calibrate(self.corpus[split])

    def _spacing(self) -> SpacingTable | None:
        """The table of the folder of lessons, or else that of the base. Training leaves it as it is."""
        if self.recipe.lessons is not None and (path := user_path(str(self.recipe.lessons)) / SPACING).exists():
            return SpacingTable.read(path)
        return None if self.base is None else self.base.spacing

    def _learn_habits(self) -> Schemes:
        """Returns the sentences as the network is to see them."""
        recipe, system, base, train = self.recipe, self.system, self.base, {}
        system.habits, system.calibrations = {}, {}
        sources = {} if base is None else starting_schemes(self.gold, base.network, base.scheme)
        for scheme, sentences in self.gold.items():
            source = None if base is None else base.for_scheme(base.network.schemes[sources[scheme]])
            head_final = scheme not in recipe.ud_order and recipe.head_final
            self.base_habits[scheme] = None if source is None else source.model.habits
            system.habits[scheme] = learn_habits(sentences, head_final, self.base_habits[scheme])
            if source is not None and has_stand_ins(self.heads):
                sentences = with_completed_morphemes(sentences, source)
            shown = [for_training(system.habits[scheme], sentence) for sentence in mark_blank_feats(sentences)]
            train[scheme] = drop_final_punctuation(shown, self.settings.unpunctuated, self.run.seed)
        return train

    def _learn_vocabularies(self, train: Schemes) -> tuple[Plan, list[Lesson]]:
        recipe = self.recipe
        shown = {scheme: partial(for_training, habits) for scheme, habits in self.system.habits.items()}
        if lessons := read_lessons(recipe.taught, recipe.lessons, shown, self.repeats):
            log.info("Learning the vocabularies from %d taught words.", sum(lesson.words for lesson in lessons))
        taught = {scheme: with_lessons(sentences, scheme, lessons) for scheme, sentences in train.items()}
        text = new_lesson_text(lessons, self.gold.values())
        plan = learn_plan(self.encoder, self.heads, train, text, taught, recipe.only_for)
        return plan._replace(lexicon=self.lexicon), lessons

    def _start(self, plan: Plan) -> Network:
        torch.manual_seed(self.run.seed)
        if (base := self.base) is None:
            return Network(plan)
        start = shrink(base.network, base.scheme, plan) if self.recipe.init_shrink else base.network
        rate = self.settings.learning_rate * self.settings.init_rate_share
        return start_from(plan, start, base.scheme, rate, self.recipe.init_trains)

    def _settle_columns(self) -> None:
        """Once the heads are chosen: say what they learn, and settle the habits that depend on it."""
        habits = self.system.habits
        for scheme, gold in self.gold.items():
            view = self.system.for_scheme(scheme)
            if not view.tags or not any(head.kind == "upos" for head in view.network.heads_of(view.scheme).values()):
                habits[scheme] = habits[scheme]._replace(word_rule="")
            if "official" in view.metrics:
                name = scheme if len(self.gold) > 1 else "the treebank"
                say_what_is_learned(gold, view.writes, columns_in(view.reads), name)
            if not view.tags and ({"lemma", "xpos"} & set(view.writes) or not is_korean(gold)):
                habits[scheme] = habits[scheme]._replace(stem_lemmas=False, as_written=True)
            columns = {*view.writes, *columns_in(view.reads)}
            obeyed = learn_constraints(gold, habits[scheme], columns, self.base_habits[scheme])
            habits[scheme] = habits[scheme]._replace(constraints=obeyed)
        if self.corpus.side_by_side:
            log.info(
                "The model parses as %s; write MODEL:SCHEME for another of %s.", next(iter(habits)), ", ".join(habits)
            )

    def _epoch(self, train: Schemes) -> Sequence[Sequence[Sentence] | Lesson]:
        if self.recipe.init_trains:  # a lesson knows which heads learn
            return [one for scheme in train for one in side_by_side({scheme: train[scheme]}, self.repeats)]
        if self.system.network.encoder.reads_scheme or len(train) == 1:
            return [sentences * self.repeats.get(scheme, 1) for scheme, sentences in train.items()]
        return side_by_side(train, self.repeats)

    def _run_ons(self, train: Schemes) -> list[Lesson]:
        """What the heads for sentence ends learn from."""
        seed, pairings, repeats = self.run.seed, self.settings.pairings, self.repeats
        return [
            Lesson(f"run-ons of {scheme}", (scheme,), rows, -(-repeats.get(scheme, 1) // pairings), only_head=name)
            for scheme, heads in self.system.network.plan.heads.items()
            for name, head in heads.items()
            if issubclass(head.part, EndHead) and (rows := [(one,) for one in run_ons(train[scheme], seed, pairings)])
        ]

    def _goal_of(self, network: Network) -> float:
        self.system.network = network
        return self._judge()[0]

    def _judge(self) -> tuple[float, Scores]:
        """The mean of the heads' goals on dev, in which LAS counts for as much as all the others."""
        goals: list[float] = []
        logged: Scores = {}
        for split in self.dev:
            view, gold = self.system.for_scheme(self.corpus.scheme(split)), self.corpus[split]
            reads = view.reads
            predicted = map_sharded(view.predict, [hide_answers(sentence, reads) for sentence in gold])
            scores = self.run.score(gold, predicted)
            heads = view.network.heads_of(view.scheme).values()
            named = {head.goal: scores[head.goal] for head in heads if head.goal in scores}
            own = [name for metric in view.metrics if callable(metric) for name in metric(gold, predicted)]
            for head in heads:
                if any(map(callable, head.metrics)) and head.goal not in ("", *scores):
                    log.warning("The goal of the head %s is %s, but no metric gave that score.", head.kind, head.goal)
            logged |= {f"{split}/{name}": scores[name] for name in (*named, *own) if name in scores}
            mean = sum(named.values()) / max(len(named), 1)
            goals.append((mean + named.get("LAS", mean)) / 2)
        return sum(goals) / len(goals), logged


def with_completed_morphemes(sentences: list[Sentence], base: TorchSystem) -> list[Sentence]:
    """The sentences that training continues on, with the morphemes that the base's tags need."""
    head = next((one for one in base.network.heads_of(base.scheme).values() if isinstance(one, MorphemeHead)), None)
    if head is None or not lacks_only_morphemes(sentences, head.decoder.tags):
        return sentences
    return complete_morphemes(sentences, base.network, head, base.scheme)


def _check_ends_have_boundaries(parts: Sequence[type]) -> None:
    if any(issubclass(part, EndHead) for part in parts) and not any(issubclass(part, BoundaryHead) for part in parts):
        raise GumunError("the head ends needs another: add +head@model.heads.boundaries=boundaries")
