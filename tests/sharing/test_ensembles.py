import json
import pickle
import shutil
from pathlib import Path

import numpy as np
import pytest
import torch
from hydra import compose, initialize_config_module
from omegaconf import OmegaConf

import gumun as package
from gumun.errors import GumunError
from gumun.neural.engines.fast.transformer import _Reader
from gumun.neural.learning.plan import learn_plan
from gumun.neural.loading import load_on_engine
from gumun.neural.network import Network
from gumun.neural.predictor.batch import Batch
from gumun.neural.predictor.decoders.tags import TagDecoder
from gumun.neural.predictor.habits import TreebankHabits
from gumun.neural.system import NeuralSystem
from gumun.system import hide_answers
from gumun.system.names import READY_FOLDER
from gumun.treebank.conllu import format_conllu
from gumun.treebank.document import with_tree_comment

TEXT = "김철수는 어제 서울에서 산 가방을 친구에게 보여 주었다. 비가 온다"
ENGINES = ("fast", "torch")
SHAPES = {
    "usual": ["+head@model.heads.boundaries=boundaries", "+head@model.heads.ends=ends"],
    "minimum risk": ["model.heads.arcs.loss=tree", "model.heads.arcs.minimum_risk=true"],
    "spans": ["+head@model.heads.spans=spans", "model.heads.morphemes=null"],
    "word columns": ["+head@model.heads.tags=xpos", "+head@model.heads.stems=lemma", "model.heads.morphemes=null"],
}


@pytest.fixture(scope="module")
def untrained(sample, tmp_path_factory):
    def store(*overrides, seed=0, sentences=sample, head_final=False):
        small = ["encoder.word_size=32", "encoder.character_size=16", "model.heads.arcs.arc_size=16"]
        with initialize_config_module("gumun.configs", version_base="1.3"):
            model = OmegaConf.to_container(compose("train", [*small, *overrides]).model, resolve=True)
        system = NeuralSystem(model["encoder"], model["heads"], {})
        torch.manual_seed(seed)
        system.network = Network(learn_plan(system.encoder_config, system.head_configs, {"pkt": sentences}))
        system.habits, system.calibrations = {"pkt": TreebankHabits(head_final, False)}, {}
        system.save(folder := tmp_path_factory.mktemp("member") / "model")
        return folder

    return store


def written(system, sentences):
    predicted = system.predict([hide_answers(sentence, system.reads) for sentence in sentences])
    return [[(w.lemma, w.upos, w.xpos, w.head, w.deprel) for w in s.words] + [s.tree] for s in predicted]


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("shape", SHAPES)
def test_a_model_with_its_own_copy_gives_what_it_gives_alone(shape, engine, untrained, sample, tmp_path):
    folder = untrained(*SHAPES[shape])
    alone, both = (load_on_engine(own, engine) for own in (folder, [folder, shutil.copytree(folder, tmp_path / "b")]))
    assert both.kind == "ensemble" and written(both, sample[:6]) == written(alone, sample[:6])
    assert both.segment(TEXT) == alone.segment(TEXT)


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("shape", SHAPES)
def test_the_order_of_members_with_different_labels_changes_no_result(shape, engine, untrained, sample):
    a, b = untrained(*SHAPES[shape], sentences=sample[:12]), untrained(*SHAPES[shape], seed=1, sentences=sample[6:])
    forth, back = (written(load_on_engine(members, engine), sample[:4]) for members in ([a, b], [b, a]))
    assert forth == back and all(forth != written(load_on_engine(one, engine), sample[:4]) for one in (a, b))


@pytest.mark.parametrize("engine", ENGINES)
def test_probabilities_are_averaged_and_labels_are_matched_by_name(engine, untrained, sample):
    folders = [untrained(sentences=sample[:2]), untrained(seed=1)]
    a, b, both = (load_on_engine(one, engine) for one in (*folders, folders))
    forms = [word.form for word in sample[0].words]
    mean = (np.exp(a.arc_scores(forms)) + np.exp(b.arc_scores(forms))) / 2
    np.testing.assert_allclose(np.exp(both.arc_scores(forms)), mean, atol=1e-6)

    def tags(system):
        (scorer, decoder), engine = system.model.find(TagDecoder, "upos"), system.model.engine
        (scores,) = engine.map(lambda batch: scorer.scores(engine.encode(batch)), [Batch.of_forms([forms])])
        return dict(zip(decoder.values, torch.tensor(scores[0, 0]).softmax(0).tolist(), strict=True))

    assert tags(a).keys() < tags(b).keys()
    assert tags(both) == pytest.approx({tag: (tags(a).get(tag, 0) + chance) / 2 for tag, chance in tags(b).items()})


def test_the_ready_model_with_a_copy_keeps_its_names_lexicon_and_spacing(tmp_path):
    copy = f"{shutil.copytree(READY_FOLDER, tmp_path / 'ready')}:unified"
    alone, both = (package.load(model)(f"{TEXT} 나는학교에걸어갔다") for model in ("unified", ["unified", copy]))
    assert both.entities and both.to_conllu() == alone.to_conllu()


def test_members_that_do_not_fit_are_refused_with_the_reason(untrained, sample):
    usual, relabelled = untrained(), [sentence.copy() for sentence in sample]
    for word in (word for sentence in relabelled for word in sentence.words):
        word.deprel = word.deprel.upper()
    grammar = Path(__file__).parents[1] / "released/pcfg"
    for other, reason in (
        ("kaist", "the first writes the scheme pkt, and the second kaist"),
        (untrained(head_final=True), "only the second learned head-final trees"),
        (untrained("model.heads.morphemes=null"), "only the first has the head morphemes"),
        (untrained("encoder.gold_tags=true"), "only the second reads gold tags"),
        (untrained(sentences=relabelled), "their heads arcs have other labels"),
        (grammar, "not a neural one"),
    ):
        with pytest.raises(GumunError, match=reason):
            package.load([usual, other])


def test_members_above_one_frozen_transformer_run_it_once(untrained, pretrained, sample):
    frozen = "encoder=transformer", "encoder.frozen_layers=3"
    same, other = f"encoder.name={pretrained()}", f"encoder.name={pretrained(seed=1)}"
    folders = [untrained(*frozen, name, seed=seed) for seed, name in enumerate((same, same, other))]
    forms, calls = [word.form for word in sample[0].words], []
    mean = np.mean([np.exp(load_on_engine(folder, "torch").arc_scores(forms)) for folder in folders], axis=0)
    ensemble = load_on_engine(folders, "torch")
    for transformer in {member.network.encoder.transformer for member in ensemble.members.values()}:
        transformer.register_forward_pre_hook(lambda *_: calls.append(1))
    np.testing.assert_allclose(np.exp(ensemble.arc_scores(forms)), mean, atol=1e-6)
    assert len(calls) == 2


def test_they_share_it_on_the_fast_engine_too(untrained, pretrained, sample, monkeypatch):
    frozen, names = ("encoder=transformer", "encoder.frozen_layers=3"), [pretrained(), pretrained(seed=1)]
    folders = [untrained(*frozen, f"encoder.name={names[seed // 2]}", seed=seed) for seed in range(3)]
    sentences, calls, read = [[word.form for word in one.words] for one in sample[:2]], [], _Reader._read
    singles, ensemble = [load_on_engine(folder, "fast") for folder in folders], load_on_engine(folders, "fast")
    means = [np.mean([np.exp(single.arc_scores(forms)) for single in singles], axis=0) for forms in sentences]
    monkeypatch.setattr(_Reader, "_read", lambda *given: calls.append(1) or read(*given))
    for forms, mean in zip(sentences, means, strict=True):
        np.testing.assert_allclose(np.exp(ensemble.arc_scores(forms)), mean, atol=1e-6)
    assert len(calls) == 4


def test_a_sweep_is_the_list_of_its_runs_everywhere(gumun, seeds):
    nlp = package.load(seeds)
    parsed = gumun("parse", "--model", seeds / "0", "--model", seeds / "1", "--jobs", "2", stdin=TEXT).stdout
    assert parsed == nlp(TEXT).to_conllu() != package.load(seeds / "0")(TEXT).to_conllu()
    assert package.load(seeds / name for name in "01")(TEXT).to_conllu() == parsed
    assert pickle.loads(pickle.dumps(nlp.portable()))(TEXT).to_conllu() == parsed
    scores = [package.evaluate(model, ["split=dev"]).metrics for model in (seeds, [seeds / "0", seeds / "1"])]
    assert scores[0] == scores[1] and "LAS" in scores[0]["dev_raw"]


def test_a_sweep_with_a_missing_model_or_with_other_data_is_not_taken_as_it_is(seeds, tmp_path):
    copy = shutil.copytree(seeds, tmp_path / "copy")
    record = json.loads((copy / "1/run.json").read_text("utf-8"))
    (copy / "1/run.json").write_text(json.dumps(record | {"train_hash": "other"}), "utf-8")
    with pytest.raises(GumunError, match="not trained on the same data"):
        package.evaluate(copy, ["split=dev"])
    shutil.rmtree(copy / "1/model")
    with pytest.raises(GumunError, match="1: is a run without a model"):
        package.load(copy)


def test_an_ensemble_becomes_a_run_of_its_own_and_teaches_a_student(seeds, small, sample, tmp_path):
    members = shutil.copytree(seeds, tmp_path / "members")
    common = ["logger=none", "limit.train=24", "limit.dev=6", "splits=[dev]", f"hydra.run.dir={tmp_path / 'all'}"]
    run = package.experiments.train(["experiment=ensemble", "data=pkt", f"model.members={members}", *common])
    scores, listed = json.loads((run / "metrics.json").read_text("utf-8")), package.evaluate(seeds, ["split=dev"])
    assert scores["dev_raw"]["LAS"] == listed.metrics["dev_raw"]["LAS"]
    shutil.rmtree(members)
    assert package.evaluate(run, ["split=dev"]).metrics["dev"] == scores["dev"] != listed.metrics["dev"]
    package.pack(run, tmp_path / "all.zip")
    teacher = package.load(tmp_path / "all.zip")
    assert written(teacher.system, sample[:3]) == written(package.load(seeds).system, sample[:3])
    taught = teacher("탕후루를 먹었다. " * 3).sentences
    (tmp_path / "taught.conllu").write_text("".join(map(format_conllu, map(with_tree_comment, taught))), "utf-8")
    more = [f"+model.taught.pkt={tmp_path / 'taught.conllu'}", f"hydra.run.dir={tmp_path / 'student'}"]
    assert "탕" in (package.train("pkt_biaffine", [*small, *more]).folder / "model/vocabularies.json").read_text(
        "utf-8"
    )
