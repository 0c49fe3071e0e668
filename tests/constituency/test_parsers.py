import json
from functools import partial

import pytest
from safetensors.numpy import load_file, save_file

from gumun.classical.constituency.figures import corpus_figures
from gumun.classical.constituency.latent.system import LatentParser
from gumun.classical.constituency.subtrees.systems import SampledParser, SpinalParser, TreebankParser
from gumun.classical.constituency.terminals import Vocabulary
from gumun.corpora.corpus import Corpus
from gumun.corpora.phrase_study import in_folds, phrase_study
from gumun.errors import GumunError
from gumun.scoring import score_with
from gumun.system import hide_answers, load_system
from gumun.treebank.brackets import format_brackets
from gumun.treebank.morphemes import Morpheme
from gumun.treebank.notation.empty_elements import mark_empty_elements
from gumun.treebank.sentence import Sentence, Word

TREES = [
    "(S (NP-SBJ 정부/NNC+이/PCA) (VP (NP-OBJ 금리/NNC+을/PCA) (VP (VV 내리/VV+었/EPF+다/EFN))) ./SFN)",
    "(S (NP-SBJ *pro*) (VP (NP-OBJ 세금/NNC+을/PCA) (VP (VV 올리/VV+었/EPF+다/EFN))) ./SFN)",
]
PARSERS = [
    TreebankParser,
    partial(TreebankParser, parent_annotation=True, gold_tags=True),
    SpinalParser,
    partial(SampledParser, passes=4, score_every=2),
    partial(LatentParser, cycles=2, split_iterations=4),
    partial(LatentParser, cycles=1, decoder="viterbi", whole_tokens=False),
]


@pytest.fixture
def toy(bracketed):
    return [bracketed(text) for text in TREES] * 2


@pytest.fixture(scope="module")
def sample():
    return phrase_study(fold=1, mark_empty_elements=True)


def parse(system, sentences):
    return system.predict([hide_answers(sentence, system.reads) for sentence in sentences])


def shown(system, sentences):
    return [format_brackets(sentence.tree) for sentence in parse(system, sentences)]


@pytest.mark.parametrize("build", PARSERS)
def test_a_saved_parser_gives_trees_without_its_own_annotations(build, fit, toy, bracketed, tmp_path):
    fit(build(function_tags=True), toy).save(tmp_path / "model")
    new = "(S (NP-SBJ 정부/NNC+이/PCA) (VP (NP-OBJ 세금/NNC+을/PCA) (VP (VV 내리/VV+었/EPF+다/EFN))) ./SFN)"
    assert shown(load_system(tmp_path / "model"), [bracketed(new)]) == [new]


@pytest.mark.parametrize("build", PARSERS[::4])
def test_no_parse_and_too_long_get_a_flat_tree_and_are_counted(build, fit, toy, bracketed):
    system = fit(build(max_length=5), toy)
    gold = [bracketed("(S (X ./SFN) 정부/NNC)"), toy[1]]
    predicted = parse(system, gold)
    flat = ["(S ./SFN 정부/NNC)", "(S 세금/NNC+을/PCA 올리/VV+었/EPF+다/EFN ./SFN)"]
    assert [format_brackets(sentence.tree) for sentence in predicted] == flat
    assert system.diagnose(gold, predicted).items() >= {"no_parse": 1, "too_long": 1}.items()
    assert score_with(system.metrics, gold, predicted)["BracketR"] == round(200 / 7, 2)


def test_a_long_sentence_does_not_underflow(fit, bracketed):
    trees = [bracketed(f"(S 말{n}/NNC (S 글{n}/NNC (S 끝/NNC ./SFN)))") for n in range(400)]
    system = fit(LatentParser(cycles=1, min_count=1, split_iterations=1), trees)
    (parsed,) = parse(system, [bracketed(f"(S {' '.join(f'말{n}/NNC' for n in range(150))} ./SFN)")])
    assert format_brackets(parsed.tree).count("(S") == 150


def test_a_bracket_inside_a_word_cuts_the_word(fit, bracketed):
    trees = [bracketed("(NP (NP 서울/NPR) 에서/PAD)")] * 2
    (parsed,) = parse(fit(TreebankParser(whole_tokens=False), trees), [bracketed("(NP 서울/NPR+에서/PAD)")])
    assert [word.form for word in parsed.words] == [token.form for token in parsed.tree.tokens()] == ["서울", "에서"]
    assert parsed.text == "서울에서"


def test_a_bracket_inside_a_subtree_never_cuts_a_whole_token(fit, bracketed):
    system = fit(SpinalParser(heads="left"), [bracketed("(NP (NP 서울/NPR) 에서/PAD)")] * 2)
    assert shown(system, [bracketed("(NP 서울/NPR+에서/PAD)")]) == ["(NP 서울/NPR+에서/PAD)"]


def test_rare_morphemes_fall_into_bins_by_shape():
    seen = [("책", "NNC"), ("책", "NNC"), ("붓", "NNC"), ("1988", "NNU"), ("GDP", "NFW")]
    vocabulary = Vocabulary.count([Morpheme(*pair) for pair in seen], min_count=2, tagged=False)
    found = [vocabulary.terminal(Morpheme(form, "_")) for form in ("책", "붓", "먹", "7", "UN", "km")]
    assert found == ["책", "<unk korean>", "<unk korean>", "<unk number>", "<unk capitals>", "<unk korean>"]


@pytest.mark.parametrize(
    ("kept", "shows"), [("zero_pronouns", True), ("all", True), ("traces", False), ("none", False)]
)
def test_the_chosen_class_of_empty_elements_is_parsed(fit, toy, kept, shows):
    corpus = Corpus("toy", {"train": lambda: toy}).converted(mark_empty_elements)
    system = fit(TreebankParser(empty_elements=kept), corpus)
    predicted = parse(system, corpus["train"])
    assert ("(NP *pro*)" in format_brackets(predicted[1].tree)) == shows
    # Without the pronoun, S → VP competes with S → NP VP, and the object is taken for a subject.
    assert (score_with(system.metrics, toy, predicted)["F1"] == 100) == shows


def test_a_grammar_with_empty_elements_asks_for_their_places(fit, toy):
    with pytest.raises(GumunError, match="mark_empty_elements"):
        fit(TreebankParser(empty_elements="all"), toy)


def test_empty_elements_are_recovered_in_new_sentences(fit, sample, bracketed, tmp_path):
    fit(TreebankParser(empty_elements="recovered", gold_tags=True), sample).save(tmp_path / "model")
    system = load_system(tmp_path / "model")
    unmarked = [Sentence(sentence.words) for sentence in sample["dev"]]
    scores = score_with(system.metrics, sample["dev"], parse(system, unmarked))
    assert scores["EmptyF1"] > 30
    assert system.recovery.predict(bracketed("(NP 크/VJ+은/EAN 집/NNC+이/PCA)"), 1.5) == [(0, "*op*"), (0, "*T*")]


def test_without_gold_tags_no_step_reads_them(fit, sample, tmp_path):
    fit(TreebankParser(empty_elements="recovered"), sample).save(tmp_path / "model")
    system, gold = load_system(tmp_path / "model"), sample["dev"][:10]
    mistagged = [sentence.copy() for sentence in gold]
    for word in (word for sentence in mistagged for word in sentence.words):
        word.morphemes = [morpheme._replace(tag="IJ") for morpheme in word.morphemes]
    parsed = parse(system, mistagged)
    assert [sentence.tree for sentence in parsed] == [sentence.tree for sentence in parse(system, gold)]
    assert score_with(system.metrics, gold, parsed)["EmptyF1"] > 20
    assert system.diagnose(gold, parsed)["given"] == "morphemes, token boundaries"


@pytest.mark.parametrize(
    ("build", "length", "short", "long"),
    [
        (partial(SampledParser, score_every=2), "passes", 2, 4),
        (partial(LatentParser, split_iterations=3), "cycles", 1, 2),
    ],
)
def test_a_resumed_run_ends_as_an_unbroken_one(fit, sample, build, length, short, long):
    corpus = Corpus("part", {"train": lambda: sample["train"][:40], "dev": lambda: sample["dev"][:4]})
    fit(build(**{length: short}), corpus, "broken")
    points = []
    resumed = fit(build(**{length: long}), corpus, "broken", points.append)
    whole = fit(build(**{length: long}), corpus, "whole")
    assert len(points) == 1
    assert resumed.details == whole.details
    assert shown(resumed, corpus["dev"]) == shown(whole, corpus["dev"])


def test_folds_take_every_tenth_sentence():
    numbered = [Sentence([Word(1, str(number))]) for number in range(1, 26)]
    corpus = Corpus("toy", {"train": lambda: numbered[:20], "test": lambda: numbered[20:]})

    def numbers(fold, split):
        return [int(sentence.text) for sentence in in_folds(corpus, fold)[split]]

    assert (numbers(1, "dev"), numbers(1, "test"), numbers(10, "test")) == ([1, 11, 21], [2, 12, 22], [1, 11, 21])
    assert sorted(numbers(4, "train") + numbers(4, "dev") + numbers(4, "test")) == list(range(1, 26))
    with pytest.raises(GumunError, match="from 1 to 10"):
        in_folds(corpus, 0)


def test_corpus_figures(bracketed):
    texts = [
        *TREES,
        "(S (NP-OBJ-1 책/NNC) (S (NP-SBJ 나/NPN) (VP (NP-ADV 어제/NNC) (VP (NP-OBJ *T*-1) 사/VV))))",
        "(S (NP-SBJ 나/NPN) (VP (S (NP-SBJ *pro*) (VP (NP-OBJ 책/NNC) 읽/VV+고/ECS)) (VP 자/VV)))",
        "(S (VP (NP-SBJ 나/npp) (VP (NP-OBJ 책/ncn) 읽/pvg+고/ecs) 자/pvg+ㄴ다/ef) ./sf)",
        "(NP (NP 해/NNC) (NP 달/NNC) (NP 별/NNC))",
    ]
    figures = corpus_figures([bracketed(text).tree for text in texts])
    assert list(figures["word_order"].values()) == [1, 1, 1, 0]
    assert figures["commonest_flat_np_rules"] == {"NP → NP NP NP": 1}
    assert figures["empty_elements"] == {"*pro*": 2, "*T*": 1}


@pytest.mark.parametrize(
    ("build", "setting"),
    [
        (TreebankParser, {"empty_elements": "pro"}),
        (TreebankParser, {"max_length": 0}),
        (SpinalParser, {"heads": "middle"}),
        (SampledParser, {"stop": 1.0}),
        (LatentParser, {"decoder": "best"}),
        (LatentParser, {"cycles": 1000}),
        (LatentParser, {"merge_share": "half"}),
    ],
)
def test_a_bad_setting_is_named(build, setting):
    with pytest.raises(GumunError, match=f"model.{next(iter(setting))} must be"):
        build(**setting)


def test_a_corpus_without_phrase_trees_is_refused(fit):
    with pytest.raises(GumunError, match="has no phrase trees"):
        fit(TreebankParser(), [Sentence([Word(1, "비")])])


def test_a_latent_model_cannot_claim_any_number_of_symbols(fit, toy, tmp_path):
    fit(LatentParser(cycles=1), toy).save(folder := tmp_path / "model")
    record = json.loads((folder / "rules.json").read_text("utf-8"))
    record["symbols"] += map(str, range(5000))
    (folder / "rules.json").write_text(json.dumps(record), "utf-8")
    with pytest.raises(GumunError, match="at most 5,000 symbols"):
        load_system(folder)


@pytest.mark.parametrize("damage", ["rules", "sizes", "ancestors", "weights"])
def test_a_damaged_latent_model_is_refused(fit, toy, tmp_path, damage):
    fit(LatentParser(cycles=1), toy).save(folder := tmp_path / "model")
    if damage == "rules":
        record = json.loads((folder / "rules.json").read_text("utf-8"))
        record["rules"][0][0] = 999
        (folder / "rules.json").write_text(json.dumps(record), "utf-8")
    elif damage == "weights":
        (folder / "model.safetensors").write_bytes(b"cut")
    else:  # far more substates than there are weights for, or levels than there were cycles
        arrays = load_file(folder / "model.safetensors")
        claims = {"sizes": arrays["sizes"] * 100_000, "ancestors": arrays["ancestors"].repeat(100, axis=0)}
        save_file(arrays | {damage: claims[damage]}, folder / "model.safetensors")
    with pytest.raises(GumunError, match=r"model\.safetensors"):
        load_system(folder)
