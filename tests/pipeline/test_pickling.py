import multiprocessing
import pickle
import shutil

import pytest

import gumun
from gumun.errors import GumunError
from gumun.pipeline import Pipeline
from gumun.system.names import READY_FOLDER

TEXT = "아보카도 먹었다. 아내가 산 가방을 보았다."


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(READY_FOLDER, tmp_path / "model")


def test_a_spawned_process_parses_alike_without_the_dictionary_file(tmp_path):
    (tmp_path / "terms.tsv").write_text("아보카도\tNNG\n", "utf-8")
    nlp = gumun.load("gsd", dictionary=tmp_path / "terms.tsv")
    (tmp_path / "terms.tsv").unlink()
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        (document,) = pool.map(nlp, [TEXT])
    assert document == nlp(TEXT)
    assert document.sentences[0].words[0].morphemes == [("아보카도", "NNG", 0, 4)]


def test_a_pickle_is_small_and_the_same_after_use_and_opens_its_model_once():
    nlp = gumun.load()
    before = pickle.dumps(nlp)
    nlp(TEXT)
    assert pickle.dumps(nlp) == before and len(before) < 1000
    assert pickle.loads(before).system is pickle.loads(before).system


def test_a_portable_pipeline_needs_no_folder_and_a_plain_one_says_so(folder):
    nlp = gumun.load(folder)
    plain, portable = pickle.dumps(nlp), pickle.dumps(nlp.portable())
    shutil.rmtree(folder)
    assert pickle.loads(portable)(TEXT) == nlp(TEXT)
    with pytest.raises(GumunError, match=r"not on this machine.*portable"):
        pickle.loads(plain)


def test_a_model_that_was_replaced_is_refused(folder):
    pickled = pickle.dumps(gumun.load(folder))
    weights = folder / "model.safetensors"
    weights.write_bytes(weights.read_bytes()[:-2] + b"\x01\x01")
    with pytest.raises(GumunError, match="no longer the one"):
        pickle.loads(pickled)


def test_a_pipeline_around_a_system_pickles_too(gsd):
    assert pickle.loads(pickle.dumps(Pipeline(gsd.system)))(TEXT) == gsd(TEXT)
