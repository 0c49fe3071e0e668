"""The fast engine is held to torch: on untrained networks of every shape, and on the ready model."""

import json
import logging
import shutil
import subprocess
import sys
import tracemalloc

import numpy as np
import onnx
import pytest
import torch
from hydra import compose, initialize_config_module
from omegaconf import OmegaConf
from safetensors.numpy import load_file, save_file

import gumun as package
from gumun.corpora.ud import published
from gumun.errors import GumunError, InputError
from gumun.korean.lexicon import Entry
from gumun.neural.engines.fast.graph import Graph
from gumun.neural.fast_system import FastSystem
from gumun.neural.features.lexicon import Lexicon
from gumun.neural.learning.plan import learn_plan
from gumun.neural.loading import load_on_engine
from gumun.neural.network import Network
from gumun.neural.predictor.batch import Batch
from gumun.neural.predictor.habits import TreebankHabits
from gumun.neural.system import NeuralSystem
from gumun.scoring import score_with
from gumun.system import hide_answers
from gumun.system.names import READY_FOLDER
from gumun.treebank.brackets import format_brackets
from gumun.treebank.sentence import Sentence

SMALL = [
    "encoder.word_size=32",
    "encoder.character_size=32",
    "model.heads.arcs.arc_size=16",
    "model.heads.arcs.label_size=8",
]
SHAPES = {
    "compact": ["encoder.layers=2", "encoder.min_count=1"],
    "lexicon": ["encoder.layers=1"],
    "gold tags": ["encoder.gold_tags=true", "encoder.layers=0", "encoder.convolutions=0"],
    "second order": ["model.heads.arcs.second_order_size=8", "model.heads.arcs.decoder=eisner"],
    "tree CRF": ["model.heads.arcs.loss=tree", "model.heads.arcs.minimum_risk=true"],
    "projective CRF": ["model.heads.arcs.loss=tree", "model.heads.arcs.decoder=eisner"],
    "spans": ["+head@model.heads.spans=spans", "model.heads.morphemes=null"],
    "word columns": ["+head@model.heads.tags=xpos", "+head@model.heads.stems=lemma"],
    "xlm-roberta": ["encoder.lstm_layers=1"],
    "roberta": ["encoder.window=9"],
    "bert": ["encoder.mixed_layers=2"],
    "electra": [],
}


@pytest.fixture(scope="module")
def stored(sample, pretrained, tmp_path_factory):
    def store(shape, schemes=("pkt",), more=()):
        overrides = [*SMALL, "+head@model.heads.boundaries=boundaries", *SHAPES.get(shape, []), *more]
        if "bert" in shape or shape == "electra":
            overrides += ["encoder=transformer", f"encoder.name={pretrained(shape)}"]
        with initialize_config_module("gumun.configs", version_base="1.3"):
            model = OmegaConf.to_container(compose("train", overrides).model, resolve=True)
        system = NeuralSystem(model["encoder"], model["heads"], {})
        torch.manual_seed(0)
        plan = learn_plan(system.encoder_config, system.head_configs, dict.fromkeys(schemes, sample))
        if shape == "lexicon":
            entries = {Entry(morpheme.form, morpheme.tag) for word in words(sample) for morpheme in word.morphemes}
            plan = plan._replace(lexicon=Lexicon.of(entries))
        system.network = Network(plan)
        if shape == "lexicon":
            torch.nn.init.normal_(system.network.encoder.clues, std=0.3)
        system.habits = dict.fromkeys(schemes, TreebankHabits(False, False))
        system.calibrations = {}
        system.save(folder := tmp_path_factory.mktemp("fast") / "model")
        return folder

    return store


def words(sentences):
    return [word for sentence in sentences for word in sentence.words]


def share_alike(one, other):
    return np.mean([a == b for a, b in zip(one, other, strict=True)])


@pytest.mark.parametrize("shape", SHAPES)
def test_both_engines_compute_the_same(shape, stored, sample):
    folder = stored(shape)
    fast, plain = (load_on_engine(folder, engine) for engine in ("fast", "torch"))
    assert isinstance(fast, FastSystem)
    assert (set(fast.reads), set(fast.tags), fast.phrase_tags) == (set(plain.reads), set(plain.tags), plain.phrase_tags)
    assert fast.writes == plain.writes
    given = [hide_answers(sentence, plain.reads) for sentence in sample]

    with torch.no_grad():
        expected, found = (system.model.engine.encode(Batch.of(given)) for system in (plain, fast))
    for ours, theirs in (
        (found.words[found.mask], expected.words[expected.mask]),
        (found.characters, expected.characters),
    ):
        assert np.linalg.norm(ours - theirs.numpy()) < 0.15 * np.linalg.norm(ours)

    forms = [word.form for word in words(sample[:3])]
    ours, theirs = (system.arc_scores(forms) for system in (fast, plain))
    allowed = np.isfinite(theirs)
    assert (np.isfinite(ours) == allowed).all()
    assert np.abs(ours[allowed] - theirs[allowed]).mean() < 0.1 * theirs[allowed].std()

    # Untrained scores lie close together, so some choices differ; unrelated ones would hardly ever agree.
    ours, theirs = (system.predict(given) for system in (fast, plain))
    for column in ("lemma", "upos", "xpos", "deprel"):
        assert share_alike(*([getattr(word, column) for word in words(found)] for found in (ours, theirs))) > 0.7
    if shape == "spans":
        assert share_alike(*([format_brackets(s.tree) for s in found] for found in (ours, theirs))) > 0.5


@pytest.mark.parametrize("shape", ["compact", "second order", "xlm-roberta"])
def test_a_sentence_is_encoded_to_the_bit_whatever_its_batch(shape, stored, sample):
    engine = load_on_engine(stored(shape), "fast").model.engine
    batch = [*sample[:6], Sentence(words(sample[:5]))]
    for row, sentence in zip(engine.encode(Batch.of(batch)).words, batch, strict=True):
        np.testing.assert_array_equal(row[: len(sentence.words)], engine.encode(Batch.of([sentence])).words[0])


@pytest.mark.parametrize("engine", ["fast", "torch"])
@pytest.mark.parametrize(
    ("shape", "more"),
    [("compact", []), ("compact", ["encoder.reads_scheme=false"]), ("bert", ["encoder.frozen_layers=2"])],
)
def test_schemes_that_are_predicted_together_come_out_as_each_does_alone(engine, shape, more, stored, sample):
    folder, given = stored(shape, ("one", "other"), more), list(map(hide_answers, sample[:8]))
    together = load_on_engine(folder, engine).predict_each(["other", "one"], given)
    found = {scheme: [(w.xpos, w.deprel) for w in words(sentences)] for scheme, sentences in together.items()}
    assert share_alike(found["one"], found["other"]) < 0.5
    for scheme, columns in found.items():
        alone = load_on_engine(f"{folder}:{scheme}", engine).predict(given)
        assert share_alike(columns, [(word.xpos, word.deprel) for word in words(alone)]) > 0.95


@pytest.mark.parametrize(("scheme", "release"), [("kaist", "2.16"), ("gsd", "2.17")])
def test_the_fast_engine_costs_the_ready_model_at_most_a_fifth_of_a_point(scheme, release, treebanks):
    gold = published(scheme, release)["dev"]
    fast, plain = (
        score_with(["official"], gold, load_on_engine(scheme, engine).predict(list(map(hide_answers, gold))))
        for engine in ("fast", "torch")
    )
    assert all(fast[metric] >= plain[metric] - 0.2 for metric in ("LAS", "UPOS", "XPOS", "Lemmas"))


def test_both_engines_find_the_same_boundaries(sample):
    text = " ".join(sentence.text for sentence in sample)
    fast, plain = (
        [[w.form for w in s.words] for s in package.load(engine=e)(text).sentences] for e in ("fast", "torch")
    )
    assert fast == plain


def test_parsing_imports_nothing_heavy(stored):
    check = (
        "import sys; from gumun.cli import main\n"
        "try: main(['parse', '--model', sys.argv[1]])\n"
        "finally: print({'torch', 'transformers', 'numba', 'onnx', 'scipy', 'gumun.conversion'} & set(sys.modules))"
    )
    for model in ("kaist", "gsd", stored("bert")):
        output = subprocess.check_output([sys.executable, "-c", check, model], input="비가 온다.", encoding="utf-8")
        assert "# text = 비가" in output and output.endswith("set()\n")


def test_parsing_on_torch_imports_neither_training_nor_conversion():
    check = (
        "import sys, gumun; gumun.load(engine='torch')('사과와 배를 사고 싶다.')\n"
        "print({'lightning', 'gumun.neural.learning', 'gumun.conversion'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", check], encoding="utf-8") == "set()\n"


@pytest.mark.parametrize("shape", ["compact", "spans", "word columns"])
def test_a_subclass_that_builds_on_annotate_predicts_as_its_parent(shape, stored, sample):
    system = load_on_engine(stored(shape), "torch")
    given, called = [hide_answers(sentence, system.reads) for sentence in sample], set()
    expected = system.predict(given)
    for head in (heads := system.network.heads_of(0).values()):

        class Own(type(head)):
            def annotate(self, encoding, sentences):
                called.add(self)
                super().annotate(encoding, sentences)

        head.__class__ = Own
    found = system.predict(given)
    assert called == set(heads) and found == expected
    assert [word.morphemes for word in words(found)] == [word.morphemes for word in words(expected)]


def test_torch_runs_what_has_no_twin(stored, caplog):
    with caplog.at_level(logging.INFO, "gumun"):
        assert isinstance(load_on_engine(stored("distilbert"), "fast"), NeuralSystem)
    assert "does not have this distilbert transformer" in caplog.text


def test_an_unknown_engine_is_refused():
    with pytest.raises(GumunError, match="fast or torch"):
        package.load(engine="onnx")


def rewrite(path, change):
    content = json.loads(path.read_text("utf-8"))
    change(content)
    path.write_text(json.dumps(content), "utf-8")


@pytest.mark.parametrize(
    "damage",
    [
        lambda folder: (folder / "model.safetensors").write_bytes(b"cut short"),
        lambda folder: (folder / "model.safetensors").unlink(),
        lambda folder: shutil.copy(READY_FOLDER / "model.safetensors", folder),
        lambda folder: rewrite(folder / "vocabularies.json", lambda v: v["heads"]["pkt"]["arcs"]["labels"].pop()),
        lambda folder: rewrite(folder / "config.json", lambda config: config["encoder"].update(word_size=64)),
        lambda folder: rewrite(folder / "config.json", lambda config: config["encoder"].update(layers=9)),
        lambda folder: rewrite(folder / "config.json", lambda config: config["encoder"].update(layers=1)),
        lambda folder: rewrite(folder / "config.json", lambda config: config.update(heads={})),
        lambda folder: rewrite(folder / "config.json", lambda config: config.update(format_version=99)),
    ],
)
def test_a_damaged_model_is_named(damage, stored):
    damage(folder := stored("compact"))
    with pytest.raises(InputError, match=str(folder)):
        load_on_engine(folder, "fast")


def refusal(folder, engine):
    """The message, from a load in which Python and numpy took little memory."""
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=str(folder)) as refused:
            load_on_engine(folder, engine)
        assert tracemalloc.get_traced_memory()[1] < 150e6  # each alphabet reserves 27 MB that it never touches
    finally:
        tracemalloc.stop()
    return str(refused.value)


@pytest.mark.parametrize("engine", ["fast", "torch"])
@pytest.mark.parametrize(
    ("shape", "file", "change"),
    [
        ("compact", "config.json", lambda config: config["encoder"].update(word_size=6000)),
        ("compact", "config.json", lambda config: config["encoder"].update(layers=5_000_000)),
        ("compact", "config.json", lambda config: config["encoder"].update(convolutions=5_000_000)),
        ("compact", "config.json", lambda config: config["heads"]["pkt"]["arcs"].update(label_size=3000)),
        ("compact", "vocabularies.json", lambda v: v["heads"]["pkt"]["arcs"]["labels"].extend(["dep"] * 200_000)),
        ("bert", "config.json", lambda config: config["encoder"].update(lstm_layers=5_000_000)),
        ("bert", "transformer.json", lambda stored: stored["config"].update(hidden_size=30_000_000)),
        ("bert", "transformer.json", lambda stored: stored["config"].update(num_hidden_layers=250)),
    ],
)
def test_sizes_that_the_weights_cannot_fill_are_refused_before_they_take_memory(engine, shape, file, change, stored):
    load_on_engine(folder := stored(shape), engine)
    rewrite(folder / file, change)
    assert ("far larger network" in refusal(folder, engine)) == (engine == "torch")


def test_a_vocabulary_is_checked_before_its_table_is_made(stored):
    names = list(map(str, range(10_000)))
    folder = stored("word columns")
    rewrite(folder / "vocabularies.json", lambda v: v["heads"]["pkt"]["tags"].update(values=names, parts=names))
    assert "rows" in refusal(folder, "fast")


@pytest.mark.parametrize("shape", [(4000, 1, 1, 1), (10**8, 0)])
def test_a_weight_cannot_claim_more_than_it_holds(shape, stored):
    weights = load_file(path := stored("compact") / "model.safetensors")
    save_file(weights | {"encoder.to_words.bias": np.zeros(shape, np.float32)}, path)
    assert "to_words.bias has the shape" in refusal(path.parent, "fast")


def test_onnx_reads_the_bytes_of_a_graph_as_they_were_meant():
    graph = Graph(None)
    summed = graph.add(graph.input(np.float32, "rows", 2), [[0.5, -300.0]])
    model = onnx.load_from_string(graph.serialize(graph.transpose(graph.apply("LeakyRelu", summed, alpha=0.25), -1, 0)))
    assert onnx.numpy_helper.to_array(model.graph.initializer[0]).tolist() == [[0.5, -300.0]]
    assert onnx.helper.printable_type(model.graph.input[0].type) == "FLOAT, rowsx2"
    assert [onnx.helper.get_attribute_value(node.attribute[0]) for node in model.graph.node[1:]] == [0.25, [-1, 0]]
