import json
import sys

import pytest

import gumun as package
from gumun.cli import main
from gumun.errors import GumunError
from gumun.experiments import train
from gumun.treebank.brackets import format_brackets, parse_tree
from gumun.treebank.conllu import read_conllu, write_conllu

TREE = "(S (NP 정부/NNC+이/PCA) (VP (NP 금리/NNC+을/PCA) 내리/VV+었/EPF+다/EFN) ./SFN)"
TEXT = "정부가 금리를 내렸다."
TINY_SPAN = [
    "experiment=pkt_span", "trainer.max_epochs=6", "trainer.precision=32", "limit.train=40",
    "encoder.word_size=32", "encoder.character_size=32", "encoder.layers=1", "encoder.convolutions=1",
    "model.heads.spans.span_size=32", "model.heads.spans.label_size=16", "model.training.learning_rate=0.01",
]  # fmt: skip


def run(folder, *overrides):
    train([*overrides, "logger=none", "splits=[dev]", f"hydra.run.dir={folder}"])
    return folder


@pytest.fixture
def grammar(fit, bracketed, tmp_path):
    from gumun.classical.constituency.subtrees.systems import TreebankParser

    fit(TreebankParser(), [bracketed(TREE)] * 2).save(tmp_path / "model")
    return tmp_path / "model"


@pytest.fixture(scope="module")
def span_run(tmp_path_factory):
    return run(tmp_path_factory.mktemp("span"), *TINY_SPAN)


@pytest.fixture
def parse(monkeypatch, capsys):
    def command(*arguments):
        monkeypatch.setattr(sys, "argv", ["gumun", "parse", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        return stop.value.code or capsys.readouterr().out

    return command


@pytest.fixture
def text_file(tmp_path):
    (tmp_path / "text.txt").write_text(TEXT, "utf-8")
    return tmp_path / "text.txt"


def test_raw_text_goes_through_the_tagger_into_the_tags_of_the_grammar(parse, grammar, text_file):
    assert parse("--model", grammar, text_file) == TREE + "\n"


def test_the_library_gives_trees_over_located_words(grammar):
    (sentence,) = package.load(grammar)(TEXT).sentences
    assert format_brackets(sentence.tree) == TREE
    assert [TEXT[word.start : word.end] for word in sentence.words] == ["정부가", "금리를", "내렸다", "."]
    assert {word.head for word in sentence.words} == {None}


def test_tagged_input_keeps_its_morphemes_and_arcs_in_every_format(parse, grammar, bracketed, tmp_path):
    given = bracketed(TREE)
    for word in given.words:
        word.head, word.deprel = (0, "root") if word.id == 3 else (3, "dep")
    write_conllu([given], path := tmp_path / "given.conllu")
    arguments = ("--model", grammar, "--input", "conllu", path)
    assert parse(*arguments) == TREE + "\n"
    assert json.loads(parse(*arguments, "--format", "jsonl"))["phrase_tree"] == TREE
    assert ">VP<" in parse(*arguments, "--format", "html")
    parse(*arguments, "--no-clear", "--format", "conllu", "-o", tmp_path / "out.conllu")
    (written,) = read_conllu(tmp_path / "out.conllu")
    assert (written.words, written.get_comment("phrase_tree")) == (given.words, TREE)


def test_a_phrase_parser_keeps_only_the_columns_that_it_reads(grammar, bracketed):
    given = bracketed(TREE)
    for word in given.words:
        word.upos, word.head = "X", word.id - 1
    (parsed,) = package.load(grammar).annotate([given])
    assert [(w.lemma, w.xpos, w.upos, w.head) for w in parsed.words] == [
        (w.lemma, w.xpos, "_", None) for w in given.words
    ]


def test_a_dependency_model_has_no_brackets(parse, text_file):
    assert "predicts no phrase trees" in parse("--format", "brackets", text_file)


def test_the_span_parser_learns_and_writes_morphemes_as_terminals(span_run):
    assert json.loads((span_run / "metrics.json").read_text("utf-8"))["dev"]["F1"] > 22
    first = (span_run / "predictions" / "dev.brackets").read_text("utf-8").splitlines()[0]
    gold = next(read_conllu(span_run / "predictions" / "dev.conllu"))
    assert [token.morphemes for token in parse_tree([(1, first)], "f").tokens()] == [
        word.morphemes for word in gold.words
    ]


def test_the_span_parser_takes_raw_text(span_run):
    (sentence,) = package.load(span_run)(TEXT).sentences
    assert [token.form for token in sentence.tree.tokens()] == ["정부가", "금리를", "내렸다", "."]
    assert str(sentence.tree.tokens()[1].morphemes[1]) == "을/PCA"


def test_a_sweep_over_folds_ends_with_their_mean(tmp_path):
    overrides = ["experiment=pkt_null_pronouns", "sweep=folds", "data.fold=1,2", "limit.train=60", "limit.dev=5"]
    train([*overrides, "logger=none", "splits=[dev]", f"hydra.sweep.dir={tmp_path}"])
    scores = [json.loads(path.read_text("utf-8"))["dev"]["F1"] for path in tmp_path.rglob("metrics.json")]
    assert f"dev, 2 folds: F1 {sum(scores) / 2:.2f} ± " in (tmp_path / "folds.txt").read_text("utf-8")


def test_a_grammar_that_needs_the_empty_elements_says_so_on_raw_text(tmp_path):
    folder = run(tmp_path, "experiment=pkt_null_all", "limit.train=20", "limit.dev=2")
    with pytest.raises(GumunError, match="empty_elements=recovered"):
        package.load(folder)(TEXT)
