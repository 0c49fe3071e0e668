"""`gumun evaluate`: which data it scores, in which scheme, and what a stored run may choose."""

import json
import shutil
from pathlib import Path

import pytest

import gumun
from gumun.conversion.order import to_head_final
from gumun.conversion.unified.steps import unify
from gumun.corpora.pkt import pkt
from gumun.corpora.ready import HABITS
from gumun.corpora.ud import own_files
from gumun.errors import GumunError
from gumun.experiments.sweeping.fold_summary import summarise_folds
from gumun.treebank.conllu import read_conllu, write_conllu

KAIST = """
사과와 사과/ncn+와/jcj CCONJ 3 obj
배를 배/ncn+를/jco NOUN 1 conj
샀다 사/pvg+었/ep+다/ef VERB 0 root
"""


@pytest.fixture(scope="module")
def trees():
    return pkt()["train"][:30]


@pytest.fixture(scope="module")
def trained(tmp_path_factory, trees):
    root = tmp_path_factory.mktemp("own")
    write_conllu(trees[:10], root / "trees" / "train.conllu")
    write_conllu(trees[10:20], root / "trees" / "test.conllu")
    given = ["logger=none", "data=conllu", f"data.root={root}/trees", "limit.test=2", f"hydra.run.dir={root}/run"]
    return gumun.train("pkt_han_palmer", given)


@pytest.fixture
def stored(trained, tmp_path):
    """A copy of the run, with other entries in the `data` of its record."""

    def change(**data):
        record = shutil.copytree(trained.folder, tmp_path / "run") / "run.json"
        content = json.loads(record.read_text("utf-8"))
        content["config"]["data"] |= data
        record.write_text(json.dumps(content), "utf-8")
        return record.parent

    return change


def scored(model, tmp_path, *overrides):
    metrics = gumun.evaluate(model, [*overrides, f"output={tmp_path}/out.conllu"]).metrics
    count = len(list(read_conllu(tmp_path / "out.conllu")))
    (tmp_path / "out.conllu").unlink()
    return count, metrics


def test_a_limit_holds_for_the_runs_own_data_alone_and_unseen_is_by_its_own_train(trained, trees, tmp_path):
    count, metrics = scored(trained, tmp_path)
    assert (count, metrics["test"]) == (2, trained.metrics["test"])
    write_conllu(trees[5:10] + trees[20:], tmp_path / "new" / "test.conllu")
    write_conllu(trees[20:], tmp_path / "new" / "train.conllu")
    write_conllu(trees[20:], tmp_path / "unseen" / "test.conllu")
    count, metrics = scored(trained, tmp_path, f"data.root={tmp_path}/new")
    assert count == 15
    assert metrics["test_unseen"] == scored(trained, tmp_path, f"data.root={tmp_path}/unseen")[1]["test"]


def corpus_of_the_user(**settings):
    CALLS.append(settings)
    return own_files(**settings)


CALLS = []


def test_a_function_that_a_run_names_is_called_only_if_the_user_names_it_too(stored, tmp_path):
    run = stored(_target_=(target := f"{__name__}.corpus_of_the_user"))
    with pytest.raises(GumunError, match=r"run.json: .*data._target_=NAME"):
        gumun.evaluate(run)
    assert "test" in gumun.evaluate(run, ["data=pkt"]).metrics and not CALLS
    assert scored(run, tmp_path, f"data._target_={target}")[0] == 2


def test_a_stored_value_is_only_text(stored, monkeypatch):
    monkeypatch.setenv("SCHEMES", "one")
    with pytest.raises(GumunError, match=r"not '\$\{oc.env:SCHEMES\}'"):
        gumun.evaluate(stored(schemes="${oc.env:SCHEMES}"))


def test_a_released_run_is_scored_again(monkeypatch):
    monkeypatch.chdir(Path(__file__).parent / "released")
    assert gumun.evaluate("finished", ["split=dev", "device=cpu"]).metrics["dev"]["Tokens"] == 100


@pytest.mark.parametrize(("change", "cause"), [("data.fold=4", "no other fold"), ("data.root=x", "data.fold=null")])
def test_a_run_is_not_scored_on_the_folds_that_it_learned(stored, change, cause):
    with pytest.raises(GumunError, match=cause):
        gumun.evaluate(stored(fold=3), [change])


@pytest.fixture
def kaist_files(tmp_path, sentence):
    write_conllu([sentence(KAIST)] * 6, tmp_path / "ud" / "test.conllu")
    write_conllu([to_head_final(sentence(KAIST))] * 6, tmp_path / "final" / "test.conllu")
    return lambda name="ud": ["engine=fast", "data=conllu", f"data.root={tmp_path / name}"]


def test_the_gold_is_unified_for_a_unified_model(kaist_files):
    found, asked, crossed = (
        gumun.evaluate("unified", [*kaist_files(), *more]).metrics["test"]
        for more in ([], ["data.unify=true"], ["cross_scheme=true"])
    )
    assert found == asked and (found["XPOS"], crossed["XPOS"]) == (100, 0)


@pytest.mark.parametrize(
    ("model", "files", "more", "cause"),
    [
        ("gsd", "ud", [], "Sejong tags, and the gold KAIST tags. Choose model=kaist"),
        ("gsd", "ud", ["data.unify=true"], "Choose data.unify=false"),
        ("unified", "ud", ["data.unify=false"], "Choose data.unify=true"),
        ("kaist", "final", [], "the gold in head-final order"),
        ("kaist", "ud", ["data=gsd"], "the gold is gsd. Choose model=gsd"),
    ],
)
def test_other_gold_is_refused(kaist_files, model, files, more, cause):
    with pytest.raises(GumunError, match=f"{cause}.*cross_scheme=true"):
        gumun.evaluate(model, [*kaist_files(files), *more])


def test_a_run_refuses_files_in_another_tag_set(trained, kaist_files):
    with pytest.raises(GumunError, match="PKT tags, and the gold KAIST tags"):
        gumun.evaluate(trained, kaist_files())


def test_a_mean_over_fewer_folds_says_so(tmp_path):
    for fold, scores in enumerate([{"F1": 60, "Empty": 10}, {"F1": 62, "Empty": 12}, {"F1": 64}]):
        (tmp_path / str(fold)).mkdir()
        metrics = {"format_version": 1, "overrides": [f"data.fold={fold}"], "dev": scores}
        (tmp_path / str(fold) / "metrics.json").write_text(json.dumps(metrics))
    assert summarise_folds(tmp_path) == ["dev, 3 folds: F1 62.00 ± 2.00  Empty 11.00 ± 1.41 (n=2)"]


def test_the_ready_model_is_not_scored_on_morphemes_that_it_gave_the_gold(tmp_path, sentence):
    gold = sentence(KAIST)
    for word in gold.words:
        word.lemma = word.xpos = "_"
    write_conllu([gold], tmp_path / "test.conllu")
    scores = gumun.evaluate("unified", ["engine=fast", "data=conllu", f"data.root={tmp_path}"]).metrics["test"]
    assert "LAS" in scores and scores.keys().isdisjoint({"UPOS", "XPOS", "Lemmas", "MorphemeF1", "BLEX"})


@pytest.mark.parametrize("by_make_ready", [True, False])
def test_it_is_scored_on_the_morphemes_that_kiwi_gave_the_treebanks_of_make_ready(tmp_path, sentence, by_make_ready):
    gold = unify(sentence(KAIST))
    gold.words[0].set_misc("ModelLabelled", "morphemes")
    for scheme in ("kaist", "gsd", "unified"):
        write_conllu([gold], tmp_path / scheme / "test.conllu")
    if by_make_ready:
        (tmp_path / HABITS).write_text("{}")
    given = ["engine=fast", "data=ready", f"data.root={tmp_path}", "split=unified_test"]
    assert gumun.evaluate("unified", given).metrics["unified_test"].get("XPOS") == (100 if by_make_ready else None)


def test_files_that_are_unified_already_are_only_read(tmp_path, sentence, monkeypatch):
    gold = unify(sentence(KAIST))
    write_conllu([gold], tmp_path / "test.conllu")
    monkeypatch.setattr("gumun.corpora.schemes.unified.unify", None)
    assert own_files(str(tmp_path), unify=True)["test"] == [gold]


def test_a_pkt_model_of_2018_is_not_scored_on_modernized_gold(tmp_path):
    run = gumun.train("pkt_han_palmer", ["logger=none", "limit.train=5", "splits=[dev]", f"hydra.run.dir={tmp_path}"])
    with pytest.raises(GumunError, match=r"guidelines of 2018.*data\.modernize=false"):
        gumun.evaluate(run, ["data.modernize=true"])
