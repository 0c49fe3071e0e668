import io
import json
import logging
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
import torch
from hydra import compose, initialize_config_module
from hydra.core.config_store import ConfigStore

import gumun as package
from gumun import plugins
from gumun.cli import main
from gumun.errors import GumunError
from gumun.neural.encoders.compact import CompactEncoder
from gumun.neural.heads.arcs import BiaffineHead
from gumun.neural.heads.upos import UposHead
from gumun.neural.network import Blueprint
from gumun.system import System, load_system

PAGE = (Path(__file__).parents[2] / "docs" / "extending.md").read_text("utf-8")
TINY = [
    "logger=none", "trainer.max_epochs=1", "limit.train=12", "limit.dev=4", "splits=[dev]", "trainer.precision=32",
    "encoder.word_size=16", "encoder.character_size=16", "encoder.layers=0", "encoder.convolutions=0",
    "model.heads.arcs.arc_size=8", "model.heads.arcs.label_size=4", "model.heads.morphemes=null",
]  # fmt: skip


@pytest.fixture(autouse=True)
def nothing_registered(monkeypatch):
    monkeypatch.setattr(plugins, "_registered", {})
    for group in plugins.GROUPS:
        monkeypatch.setitem(ConfigStore.instance().repo, group, {})


def command(arguments):
    with pytest.raises(SystemExit, match=r"^0$"):
        main(arguments)


def test_the_plug_in_of_the_docs_installs_trains_and_parses(tmp_path, monkeypatch, capsys):
    project, module, commands = re.findall(r"^```\w*\n(.*?)^```", PAGE, re.M | re.S)[:3]
    (tmp_path / "pyproject.toml").write_text(project, "utf-8")
    (tmp_path / "gumun_valency.py").write_text(module, "utf-8")
    install, train, (_, text, _, _, *parse) = map(shlex.split, commands.splitlines())
    offline = ["--no-deps", "--no-index", "--no-build-isolation", "--no-cache-dir", "--disable-pip-version-check", "-q"]
    subprocess.run([sys.executable, "-m", *install, *offline, "--target", "site"], cwd=tmp_path, check=True)
    (tmp_path / "gumun_valency.py").unlink()
    monkeypatch.chdir(tmp_path)

    with monkeypatch.context() as installed:
        installed.syspath_prepend(tmp_path / "site")
        command([*train[1:], *TINY])
        assert "could not be loaded" not in capsys.readouterr().err
        installed.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(text.encode())))
        command(parse)
    assert len(re.findall(r"Valency=\d", capsys.readouterr().out)) == 4
    score = json.loads(Path("run/metrics.json").read_text("utf-8"))["dev"]["Valency"]
    assert score > 0 and json.loads(Path("run/curves.jsonl").read_text())["dev/Valency"] == score
    assert "gumun_valency" not in Path("run/model/config.json").read_text("utf-8")

    with pytest.raises(GumunError, match="no head of the kind 'valency'; install"):
        package.load("run")
    package.register(sys.modules.pop("gumun_valency").ValencyHead)
    assert package.load("run").system.metrics[-1].__name__ == "valency_accuracy"


def test_a_plug_in_loads_with_real_tensors_but_not_with_sizes_that_it_lacks(tmp_path):
    @package.register
    class Tabled(UposHead):
        kind = "tabled"

        def __init__(self, vocabulary, encoder, *, rows: int = 5, **settings):
            super().__init__(vocabulary, encoder, **settings)
            self.table = torch.nn.Parameter(torch.randn(rows, 100))
            self.steps = torch.arange(rows).tolist()
            self.unstored = torch.nn.Buffer(torch.ones(1000, 1000), persistent=False)
            with torch.device("meta"):  # as from_pretrained begins
                torch.nn.Embedding(250_000, 768)

    run = package.train("pkt_biaffine", [*TINY, "+head@model.heads.own=tabled", f"hydra.run.dir={tmp_path}"])
    head = load_system(run.folder).network.heads_of(0)["own"]
    assert (head.steps, head.unstored.sum()) == ([0, 1, 2, 3, 4], 1e6)
    config = run.folder / "model" / "config.json"
    config.write_text(config.read_text("utf-8").replace('"rows": 5', '"rows": 1000000'), "utf-8")
    with pytest.raises(GumunError, match="far larger network"):
        load_system(run.folder)


def test_a_registered_model_trains_and_loads(tmp_path):
    @package.register
    class Chain(System):
        kind = "chain"
        metrics = ("official", lambda gold, predicted: {"Trees": len(predicted)})

        def __init__(self, label: str = "dep"):
            self.label = label

        def fit(self, corpus, run):
            pass

        def predict(self, sentences):
            for word, last in ((word, sentence.words[-1]) for sentence in sentences for word in sentence.words):
                word.head, word.deprel = (0, "root") if word is last else (word.id + 1, self.label)
            return sentences

        def write(self, folder):
            return {"label": self.label}

        @classmethod
        def read(cls, folder, config):
            return cls(config["label"])

    overrides = ["model=chain", "model.label=nmod", "logger=none", "limit.dev=3", "splits=[dev]"]
    run = package.train("pkt_biaffine", [*overrides, f"hydra.run.dir={tmp_path}"])
    assert run.metrics["dev"]["Trees"] == 3 and package.load(run.folder).system.label == "nmod"


def test_a_subclass_starts_from_the_config_of_its_parent():
    @package.register
    class Sharpened(BiaffineHead):
        kind = "sharpened"

        def __init__(self, vocabulary, encoder, *, sharpness: float = 2.0, **settings):
            super().__init__(vocabulary, encoder, **settings)

    package.register(type("Mine", (CompactEncoder,), {"kind": "my-encoder"}))
    plugins.offer_to_hydra()
    with initialize_config_module("gumun.configs", version_base="1.3"):
        usual, own = (
            compose("train", given) for given in ([], ["head@model.heads.arcs=sharpened", "encoder=my-encoder"])
        )
    assert own.model.heads.arcs == {
        **usual.model.heads.arcs,
        "_target_": "gumun.plugins.heads.sharpened",
        "sharpness": 2,
    }
    assert own.encoder == {**usual.encoder, "_target_": "gumun.plugins.encoders.my-encoder"}


def test_a_head_that_is_not_installed_is_warned_of_and_one_that_would_load_as_another_is_refused(
    sample, monkeypatch, caplog
):
    monkeypatch.setattr(package, "Mine", type("Mine", (UposHead,), {"kind": "mine"}), raising=False)
    with caplog.at_level(logging.WARNING, "gumun"):
        Blueprint.learn({"_target_": "gumun.neural.heads.upos.UposHead"}, sample)
        assert not caplog.text
        Blueprint.learn({"_target_": "gumun.Mine"}, sample)
    assert "could not be loaded again" in caplog.text and "no installed head has the kind 'mine'" in caplog.text
    del package.Mine.kind
    with pytest.raises(GumunError, match="needs a kind of its own"):
        Blueprint.learn({"_target_": "gumun.Mine"}, sample)


@pytest.mark.parametrize(
    ("part", "message"),
    [(dict, "only a subclass"), (type("Mine", (UposHead,), {}), "has its own head"), (System, "needs a name")],
)
def test_what_cannot_be_registered_is_refused(part, message):
    with pytest.raises(GumunError, match=message):
        package.register(part)


def test_a_broken_package_is_named_and_stops_no_other_run(tmp_path, monkeypatch, caplog):
    (folder := tmp_path / "broken-1.dist-info").mkdir()
    (folder / "METADATA").write_text("Name: broken\nVersion: 1\n")
    (folder / "entry_points.txt").write_text("[gumun.heads]\ngone = no_such_module:Head\nodd = builtins:dict\n")
    monkeypatch.syspath_prepend(tmp_path)
    with caplog.at_level(logging.WARNING, "gumun"):
        plugins.offer_to_hydra()
    assert "cannot be imported from no_such_module:Head" in caplog.text and "needs a head class" in caplog.text
