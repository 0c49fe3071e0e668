"""Scores of a system on the splits of a corpus."""

import json
import logging
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from omegaconf import DictConfig

from gumun.corpora.corpus import Corpus
from gumun.errors import GumunError
from gumun.experiments.launch import build, resolve
from gumun.experiments.stray_keys import check_keys
from gumun.files.paths import user_path
from gumun.neural.engines import load_on_engine
from gumun.relabelling import ready_tagger
from gumun.reports.run_folder import RunFolder
from gumun.scoring import score_with
from gumun.scoring.breakdowns import unseen_sentences
from gumun.system import System, hide_answers, is_ready_model
from gumun.text.records import read_json
from gumun.treebank.conllu import write_conllu
from gumun.treebank.sentence import Sentence

log = logging.getLogger(__name__)


class Evaluation(NamedTuple):
    predicted: list[Sentence]
    # The entries of metrics.json: `<split>`, and where they apply `<split>_raw`, `_unseen`, `_raw_unseen`, `_details`.
    scores: dict[str, Any]


def load_corpus(settings: Mapping[str, Any], limit: Mapping[str, int | None]) -> Corpus:
    corpus: Corpus = build(settings, "data")
    corpus.tagger = corpus.tagger or ready_tagger
    for split, size in limit.items():
        if size is not None and (type(size) is not int or size < 0):
            raise GumunError(f"limit.{split} must be a whole number, not {size!r}")
        for name in corpus.meant_by([split]):
            if size is not None and name in corpus:
                del corpus[name][size:]
    if corpus.notice:
        log.warning(corpus.notice)
    return corpus


def training_sentences(corpus: Corpus, split: str) -> Sequence[Sentence]:
    """Those that go with a scored split: `gsd_train` for `gsd_test`."""
    train = "".join([*split.rpartition("_")[:2], "train"])
    return corpus[train] if train in corpus.readers else []


def evaluate_split(system: System, split: str, gold: Sequence[Sentence], train: Sequence[Sentence]) -> Evaluation:
    if not gold:
        raise GumunError(f"the {split} split holds no sentence")
    predicted = system.predict([hide_answers(sentence, system.reads) for sentence in gold])
    scores: dict[str, Any] = {split + given: found for given, found in _score(system, gold, predicted).items()}
    new = unseen_sentences(gold, train)
    if 0 < len(new) < len(gold):
        unseen = _score(system, [gold[i] for i in new], [predicted[i] for i in new])
        scores |= {f"{split}{given}_unseen": found for given, found in unseen.items()}
    if details := system.diagnose(gold, predicted):
        scores[f"{split}_details"] = details
    return Evaluation(predicted, scores)


def _score(system: System, gold: Sequence[Sentence], predicted: Sequence[Sentence]) -> dict[str, dict[str, float]]:
    """By the suffix of the set: the scores on gold tokens and, if the system reads running text, those from it."""
    scores = {"": score_with(system.metrics, gold, predicted)}
    # One running text, so that the system has to find the sentences too.
    if (found := system.segment(" ".join(sentence.text for sentence in gold))) is not None:
        scores["_raw"] = score_with(system.metrics, gold, system.predict(found))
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
    system = load_on_engine(model, settings["engine"], settings["device"])
    if "data" in settings and "_target_" in settings["data"]:
        corpus = load_corpus(settings["data"], {})
    else:
        trained = _training_config(model)
        corpus = load_corpus(trained["data"] | settings.get("data", {}), trained["limit"])
    if not is_ready_model(model):
        system = system.for_scheme(corpus.scheme(split))
    evaluation = evaluate_split(
        system, split, corpus[split], () if "data" in settings else training_sentences(corpus, split)
    )
    if settings["output"]:
        write_conllu(evaluation.predicted, settings["output"])
    return {"data": corpus.describe(), "sample": corpus.sample, **evaluation.scores}


def _training_config(model: str) -> dict[str, Any]:
    for folder in (user_path(model), user_path(model).resolve().parent):
        if not is_ready_model(model) and RunFolder(folder).record.is_file():
            record = read_json(RunFolder(folder).record)
            if root := record["config"]["data"].get("root"):
                start = Path(record.get("directory", ""))
                found = [str(start / user_path(path)) for path in (root if isinstance(root, list) else [root])]
                record["config"]["data"]["root"] = found if isinstance(root, list) else found[0]
            return dict(record["config"])
    raise GumunError(f"{model} is in no run folder that names its corpus; choose one with data=NAME")
