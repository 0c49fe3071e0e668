"""From a folder of English trees to a parser, its scores and its statistics."""

import json

import pytest

import gumun as package
from gumun.classical.constituency.subtrees.systems import TreebankParser
from gumun.classical.constituency.terminals import Vocabulary
from gumun.cli.commands.score import score
from gumun.cli.commands.stats import stats
from gumun.corpora.brackets import brackets
from gumun.corpora.phrase_study import phrase_study
from gumun.errors import GumunError, InputError
from gumun.experiments import train
from gumun.system import hide_answers
from gumun.treebank.brackets import format_brackets
from gumun.treebank.morphemes import Morpheme
from gumun.treebank.sentence import Sentence, Word

BARKED = "(S (NP (PRP$ Our) (NNS dogs)) (VP (VBD barked)) (. .))"
SAID = "(S (NP (PRP We)) (VP (VBD said) (SBAR (-NONE- 0) (S (NP (CD 0) (NNS dogs)) (VP (VBD barked))))) (. .))"


@pytest.fixture
def treebank(tmp_path):
    (tmp_path / "trees").mkdir()
    for name in ("train.mrg", "dev.txt"):
        (tmp_path / "trees" / name).write_text(f"( {BARKED} )\n( {SAID} )\n" * 2, "utf-8")
    (tmp_path / "trees" / "LICENSE.txt").write_text("Free to use (with credit).", "utf-8")
    return tmp_path / "trees"


def scores(capsys, *paths, **options):
    capsys.readouterr()
    score(*map(str, paths), as_json=True, **options)
    return json.loads(capsys.readouterr().out)


def test_a_run_writes_penn_leaves_that_score_as_it_reported(treebank, tmp_path, capsys):
    run = tmp_path / "run"
    overrides = ["experiment=kaist_pcfg", "data=brackets", f"data.root={treebank}", "splits=[dev]", "logger=none"]
    train([*overrides, f"hydra.run.dir={run}"])
    predicted = run / "predictions" / "dev.brackets"
    assert predicted.read_text("utf-8").splitlines()[:2] == [BARKED, SAID.replace("(-NONE- 0) ", "")]
    reported = json.loads((run / "metrics.json").read_text("utf-8"))["dev"]
    assert scores(capsys, treebank / "dev.txt", predicted) == scores(capsys, run / "gold/dev.conllu", predicted)
    assert scores(capsys, treebank / "dev.txt", predicted) == reported

    nlp = package.load(run)
    (parsed,) = nlp.parse_lines(["Our dogs barked ."], tokenized=True)
    assert format_brackets(parsed.tree) == BARKED
    lemmatized = [Word(n, form, "x", xpos="X") for n, form in enumerate(["Our", "dogs", "barked", "."], 1)]
    (parsed,) = nlp.annotate([Sentence(lemmatized)])
    assert (format_brackets(parsed.tree), {(word.lemma, word.xpos) for word in parsed.words}) == (BARKED, {("_", "_")})
    (parsed,) = nlp.annotate([Sentence(lemmatized)], clear=False)
    assert (format_brackets(parsed.tree), parsed.words) == (BARKED, lemmatized)
    with pytest.raises(GumunError, match="--input tokens"):
        nlp("Our dogs barked.")


@pytest.mark.parametrize("setting", ["all", "recovered"])
def test_a_grammar_keeps_the_treebanks_own_empty_elements(treebank, fit, setting):
    corpus = phrase_study("brackets", str(treebank), mark_empty_elements=setting == "all")
    parser = fit(TreebankParser(empty_elements=setting), corpus)
    (parsed,) = parser.predict([hide_answers(corpus["dev"][1], parser.reads)])
    assert format_brackets(parsed.tree) == SAID


def test_files_that_name_no_split_are_cut_in_order(tmp_path):
    for name in "ab":
        (tmp_path / f"{name}.ptb").write_text(f"{BARKED}\n" * 5, "utf-8")
    corpus = brackets(str(tmp_path))
    assert [len(corpus["train"]), corpus["dev"][0].sent_id, corpus["test"][0].sent_id] == [8, "b:4", "b:5"]
    assert "80%" in corpus.notice
    (tmp_path / "test.ptb").write_text(BARKED, "utf-8")
    with pytest.raises(InputError, match=r"a\.ptb: belongs to no split"):
        brackets(str(tmp_path))


def test_an_unknown_word_outside_korean_is_known_by_its_ending():
    rare = [Morpheme(f"{letter}orped", "VBD") for letter in "abcdefghij"] + [Morpheme("dog", "NN")]
    vocabulary = Vocabulary.count(rare, min_count=2, tagged=False, suffixes=True)
    assert [vocabulary.tags[vocabulary.terminal(Morpheme(word, "_"))] for word in ("barked", "cat")] == ["VBD", "NN"]


def test_collins_leaves_out_punctuation_and_the_wrapper(tmp_path, capsys):
    (gold := tmp_path / "gold").write_text("(TOP (S (NP (PRP We)) (VP (VBD gave) (PRT (RP up)))) (. .))", "utf-8")
    (ours := tmp_path / "ours").write_text("(S (NP (PRP We)) (VP (VBD gave) (ADVP (RB up)) (. .)))", "utf-8")
    assert scores(capsys, gold, ours)["BracketP"] == 25
    collins = scores(capsys, gold, ours, collins=True)
    assert (collins["F1"], collins["TagAccuracy"]) == (100, 66.67)


@pytest.mark.parametrize(
    ("ours", "cause"),
    [
        (BARKED, "has 1 trees, but"),
        (f"{BARKED}\n{BARKED.replace('dogs', 'cats')}", r"ours:2: has `cats` where .*gold:2 has `dogs`"),
    ],
)
def test_files_of_other_sentences_are_not_scored(tmp_path, ours, cause):
    (tmp_path / "gold").write_text(f"{BARKED}\n{BARKED}", "utf-8")
    (tmp_path / "ours").write_text(ours, "utf-8")
    with pytest.raises(InputError, match=cause):
        score(str(tmp_path / "gold"), str(tmp_path / "ours"))


def test_statistics_of_phrase_trees(treebank, capsys):
    stats([f"Dogs={treebank}"], as_json=True)
    (counts,) = json.loads(capsys.readouterr().out)["treebanks"]
    assert (counts["name"], counts["splits"], counts["words"]) == ("Dogs", {"train": 4, "dev": 4}, 40)
    assert counts["phrases"] == {"NP": 12, "S": 12, "SBAR": 4, "VP": 12}
    assert (counts["empty_elements"], counts["mean_depth"], counts["tags"]["PRP$"]) == ({"0": 4}, 3.5, 4)
    stats([str(treebank)])
    tables = capsys.readouterr().out
    assert "SBAR" in tables
    assert "Dependency labels" not in tables
