"""Scores of a system on the splits of a corpus."""

import json
import logging
import re
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from hydra.core.hydra_config import HydraConfig
from omegaconf import DictConfig

from gumun.conversion.unified.reasons import MODEL_KEY
from gumun.corpora.corpus import Corpus
from gumun.errors import GumunError
from gumun.experiments.evaluation.model_scheme import ModelScheme
from gumun.experiments.evaluation.trained_on import TrainedOn, trained_on
from gumun.experiments.launch import build, resolve
from gumun.experiments.overrides import typed_keys
from gumun.experiments.stray_keys import check_keys
from gumun.files.formats import choose_format
from gumun.files.writing import open_output
from gumun.neural.loading import load_on_engine
from gumun.pipeline.ready_tagger import ready_tagger
from gumun.runs.folder import RAW
from gumun.scoring import entities, score_with
from gumun.scoring.breakdowns import unseen_sentences
from gumun.scoring.official import TAGGING
from gumun.system import Run, System, hide_answers
from gumun.system.names import READY_FOLDER, find_model, is_ready_model, members_of
from gumun.treebank.conllu import format_conllu
from gumun.treebank.sentence import Sentence

log = logging.getLogger(__name__)
_FROM_MORPHEMES = (*TAGGING, "MLAS", "BLEX", "MorphemeP", "MorphemeR", "MorphemeF1")
_NEGLIGIBLE_SHARE = 0.01
# Those on gold tokens under "" and, if the system reads running text, those from the text under RAW.
Predictions = Mapping[str, Sequence[Sentence]]


def load_corpus(settings: Mapping[str, Any], limit: Mapping[str, int | None]) -> Corpus:
    corpus = _limited_corpus(settings, limit)
    if corpus.notice:
        log.warning(corpus.notice)
    return corpus


def _limited_corpus(settings: Mapping[str, Any], limit: Mapping[str, int | None]) -> Corpus:
    corpus: Corpus = build(settings, "data")
    corpus.tagger = corpus.tagger or ready_tagger
    for split, size in limit.items():
        if size is not None and (type(size) is not int or size < 0):
            raise GumunError(f"limit.{split} must be a whole number, not {size!r}")
        for name in corpus.meant_by([split]):
            if size is not None and name in corpus:
                del corpus[name][size:]
    return corpus


def training_sentences(corpus: Corpus, split: str) -> Sequence[Sentence]:
    """The training sentences that go with a scored split: `gsd_train` for `gsd_test`."""
    train = "".join([*split.rpartition("_")[:2], "train"])
    return corpus[train] if train in corpus.readers else []


def run_for(system: System, settings: Mapping[str, Any], folder: Path, log: Callable[..., None]) -> Run:
    """What `system.fit` gets on every rank. Its metrics are asked for late, as they may depend on what it learns."""
    return Run(folder, settings["seed"], lambda *sides: score_with(system.metrics, *sides), log, settings["trainer"])


def predict_split(system: System, split: str, gold: Sequence[Sentence]) -> list[Sentence]:
    if not gold:
        raise GumunError(f"the {split} split holds no sentence")
    reads = system.reads
    return system.predict([hide_answers(sentence, reads) for sentence in gold])


def with_raw_text(system: System, gold: Sequence[Sentence], predicted: Sequence[Sentence]) -> Predictions:
    # One running text, so that the system has to find the sentences too.
    found = system.segment(" ".join(sentence.text for sentence in gold))
    return {"": predicted} | ({} if found is None else {RAW: system.predict(found)})


def score_split(
    system: System, split: str, gold: Sequence[Sentence], predictions: Predictions, train: Sequence[Sentence]
) -> dict[str, Any]:
    """The entries of metrics.json: `<split>`, and where they apply `<split>_raw`, `_unseen` and `_details`."""
    metrics = ["entities"] if "entities" in system.metrics and entities.has_only_entities(gold) else system.metrics
    scores: dict[str, Any] = {split + given: score_with(metrics, gold, own) for given, own in predictions.items()}
    new = unseen_sentences(gold, train)
    if 0 < len(new) < len(gold):
        unseen = [gold[i] for i in new]
        for given, own in with_raw_text(system, unseen, [predictions[""][i] for i in new]).items():
            scores[f"{split}{given}_unseen"] = score_with(metrics, unseen, own)
    if details := system.diagnose(gold, predictions[""]):
        scores[f"{split}_details"] = details
    return scores


def evaluation_overrides(arguments: Sequence[str]) -> list[str]:
    """To Hydra, `model` is a config group; and `data.*` may change a corpus that only the run folder names."""
    return [re.sub(r"^data\.", "++data.", re.sub("^model=", "model_dir=", argument)) for argument in arguments]


def run_evaluation(config: DictConfig) -> None:
    """Print a saved model's scores as JSON."""
    print(json.dumps(score_model(config), indent=2))


def score_model(config: DictConfig) -> dict[str, Any]:
    check_keys(config, "evaluate")
    settings = resolve(config)
    model, split = settings["model_dir"], settings["split"]
    if model is None:
        raise GumunError("name the model: model=DIR, model=kaist, model=gsd or model=unified")
    if type(settings["cross_scheme"]) is not bool:
        raise GumunError(f"cross_scheme is true or false, not {settings['cross_scheme']!r}")
    choose_format(settings["output"], ["conllu"], "conllu")
    members = members_of(list(map(str, model)) if isinstance(model, list) else model)
    system, runs = load_on_engine(members, settings["engine"], settings["device"]), list(map(_run_of, members))
    # The members of an ensemble are of one scheme, so the first speaks for all.
    model, run, ready = str(members[0]), runs[0], is_ready_model(members[0])
    folder, stored, chosen = find_model(members[0])
    data, own_run = _data_to_score(model, runs, settings.get("data", {}))
    limit = own_run.limit if own_run else {}
    corpus = load_corpus(data, limit)
    # A run's own data is in its own schemes, each of which has its splits.
    checked = not (settings["cross_scheme"] or (own_run and chosen is None)) and bool(corpus[split])
    name = chosen or corpus.scheme(split)
    system, scheme = system.for_scheme(name), ModelScheme.of(model, stored, name, run, ready=ready)
    if entities.has_only_entities(corpus[split]):
        checked = False
        if "entities" not in system.metrics:
            raise GumunError(f"{corpus.name} has only named entities, and {model} has no head for them")
    if checked:
        if key := scheme.conversion(corpus, split, data, typed_keys(HydraConfig.get())):
            log.info("The gold is converted to the model's scheme, as by data.%s=true.", key)
            corpus = _limited_corpus(data | {key: True}, limit)
        scheme.check_tags(corpus[split], system.phrase_tags)
    predicted = predict_split(system, split, corpus[split])
    if checked:
        scheme.check_against(corpus[split], predicted)
    train = training_sentences(corpus, split) if own_run else _learned_from(runs, data["_target_"])
    scores = score_split(system, split, corpus[split], with_raw_text(system, corpus[split], predicted), train)
    if folder == READY_FOLDER and split not in corpus.tagged_by_others:
        scores = _without_own_labels(scores, corpus[split])
    if settings["output"]:
        with open_output(settings["output"], parses=True) as stream:
            stream.writelines(map(format_conllu, predicted))
    crossing = {"cross_scheme": True} if settings["cross_scheme"] else {}
    return {"data": corpus.describe(), "sample": corpus.sample, **crossing, **scores}


def _run_of(model: str | Path) -> TrainedOn | None:
    return None if is_ready_model(model) else trained_on(find_model(model)[0])


def _without_own_labels(scores: dict[str, Any], gold: Sequence[Sentence]) -> dict[str, Any]:
    """Where unifying takes the morphemes from the ready model, that model would be scored against itself."""
    own = ["morphemes" in (word.get_misc(MODEL_KEY) or "") for sentence in gold for word in sentence.words]
    if sum(own) <= _NEGLIGIBLE_SHARE * len(own):
        return scores
    log.info("This model gave the gold its morphemes, so only tokens and trees are scored.")
    return {name: {k: v for k, v in found.items() if k not in _FROM_MORPHEMES} for name, found in scores.items()}


def _data_to_score(
    model: str, runs: Sequence[TrainedOn | None], given: Mapping[str, Any]
) -> tuple[dict[str, Any], TrainedOn | None]:
    """The settings of the corpus, and the run if that is its own data, which alone its limits are about."""
    run = runs[0]
    names_another = "_target_" in given and (not run or given["_target_"] != run.data["_target_"])
    if names_another or HydraConfig.get().runtime.choices.get("data"):
        return dict(given), None
    if run is None:
        raise GumunError(f"{model} is in no run folder that names its corpus; choose one with data=NAME")
    if len(_distinct(runs)) > 1:  # one's test sentences may be what another has learned from
        raise GumunError("the members of this ensemble were not trained on the same data; choose some with data=NAME")
    if (fold := run.data.get("fold")) is not None:
        if "root" in given and "fold" not in given:
            raise GumunError(
                f"{model} was trained on fold {fold}. Add data.fold={fold} for a copy of its treebank, or "
                "data.fold=null for the splits of another."
            )
        if "root" not in given and given.get("fold", fold) != fold:
            raise GumunError(f"{model} was trained on all but data.fold={fold}, so no other fold can score it")
    return run.settings(given), None if given.keys() - {"_target_"} else run


def _distinct(runs: Sequence[TrainedOn | None]) -> list[TrainedOn | None]:
    return list({repr(run and (run.data, run.limit, run.train_hash)): run for run in runs}.values())


def _learned_from(runs: Sequence[TrainedOn | None], allowed_target: str) -> list[Sentence]:
    learned = [_train_of(run, allowed_target) for run in _distinct(runs)]
    return [sentence for own in learned for sentence in own] if all(learned) else []


def _train_of(run: TrainedOn | None, allowed_target: str) -> list[Sentence]:
    """The sentences that the run trained on, if they are still to be had. The train split of other data is no use."""
    if run is None:
        return []
    try:
        named = {"_target_": allowed_target} if allowed_target == run.data["_target_"] else {}
        corpus = _limited_corpus(run.settings(named), run.limit)
        if run.train_hash not in (None, corpus.digest(corpus.train_splits)):
            raise GumunError("they have changed since")
    except GumunError as error:
        log.info("There are no `_unseen` scores without the sentences that the run trained on: %s", error)
        return []
    return [sentence for split in corpus.train_splits for sentence in corpus[split]]
