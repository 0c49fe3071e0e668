import pytest

from gumun.errors import InputError
from gumun.reports.error_analysis import analyse
from gumun.scoring import score_with
from gumun.scoring.alignment import judge
from gumun.scoring.official import PARSING, score, score_all
from gumun.scoring.significance import paired_bootstrap
from gumun.treebank.conllu import format_conllu, write_conllu
from gumun.treebank.sentence import MultiwordToken, Sentence, Word

RIGHT = """
형이 형/ncn+이/jcs NOUN 3 nsubj
국을 국/ncn+을/jco NOUN 3 obj
끓인다 끓이/pvg+ㄴ다/ef VERB 0 root
. ./sf PUNCT 3 punct
"""
WRONG = RIGHT.replace("3 nsubj", "2 nsubj").replace("NOUN 3 obj", "ADV 3 obl")
# Its first word is one that gold does not have.
RECUT = "형이국을 형/ncn NOUN 2 nsubj\n끓인다 끓이/pvg+ㄴ다/ef VERB 0 root\n. ./sf PUNCT 2 punct"


def without(sentence, *columns):
    sentence = sentence.copy()
    for word in sentence.words:
        for column in columns:
            setattr(word, column, None if column == "head" else "_")
    return sentence


@pytest.fixture
def sides(sentence):
    """Gold and predicted sentences, of which every second has no gold tree."""
    gold = [sentence(RIGHT), without(sentence(RIGHT), "head", "deprel")] * 3
    predicted = [sentence(rows) for rows in (RIGHT, WRONG, WRONG, RECUT, RECUT, RIGHT)]
    for word in (word for one in predicted for word in one.words):
        word.probability = 0.9
    return gold, predicted


def test_tree_scores_are_those_of_the_sentences_with_a_tree(sides, sentence):
    gold, predicted = sides
    metrics = ["official", "calibration"]
    scores, of_trees = score_with(metrics, gold, predicted), score_with(metrics, gold[::2], predicted[::2])
    assert all(scores[name] == of_trees[name] < 100 for name in (*PARSING, "ArcECE"))
    assert scores["LAS"] == 69.57 and scores["GoldWithoutTree"] == 3 and "GoldWithoutTree" not in of_trees
    assert score_with(["attachment"], gold, predicted) == {"UAS": scores["UAS"], "GoldWithoutTree": 3}


def test_their_tags_still_count(sentence):
    gold = [sentence(RIGHT), without(sentence(RIGHT), "head", "deprel")]
    scores = score_with(["official", "units"], gold, [sentence(RIGHT), sentence(WRONG)])
    assert (scores["UPOS"], scores["LAS"], scores["UnitUAS"]) == (87.5, 100, 100)


def test_breakdowns_and_the_bootstrap_leave_them_out_too(sides):
    gold, predicted = sides
    whole, of_trees = analyse(gold, predicted), analyse(gold[::2], predicted[::2])
    assert whole.by_label() == of_trees.by_label() and whole.confusions() == of_trees.confusions()
    assert whole.by_arc_length() == of_trees.by_arc_length()
    assert whole.by_sentence_length().rows[0][-1] == of_trees.by_sentence_length().rows[0][-1]
    assert whole.worst_sentences() == of_trees.worst_sentences()

    def difference(gold, predicted):
        perfect = [gold[0]] * len(gold)
        return paired_bootstrap(*([one.counts("LAS") for one in judge(gold, side)] for side in (predicted, perfect)))

    assert difference(gold, predicted) == difference(gold[::2], predicted[::2])


def test_without_any_gold_tree_there_are_no_tree_scores(sides):
    gold, predicted = (side[1::2] for side in sides)
    scores = score_with(["official", "calibration"], gold, predicted)
    assert scores.keys().isdisjoint([*PARSING, "ArcECE"]) and scores["GoldWithoutTree"] == 3
    assert analyse(gold, predicted).available == ["Words", "UPOS", "Analyses"]


def test_a_sentence_that_the_system_left_unparsed_gets_no_credit(sentence):
    gold = [sentence("가 가/ncn NOUN 0 root\n나 나/ncn NOUN 1 dep")] * 2
    assert score_all(gold, [gold[0], without(gold[1], "head")])["UAS"] == 50


@pytest.mark.parametrize(
    ("column", "absent"),
    [
        ("upos", {"UPOS", "AllTags", "MLAS"}),
        ("xpos", {"XPOS", "AllTags"}),
        ("lemma", {"Lemmas", "BLEX"}),
        ("feats", {"UFeats"}),
        ("deprel", {"LAS", "CLAS", "MLAS", "BLEX"}),
    ],
)
def test_a_run_does_not_report_a_column_that_either_side_lacks(sentence, column, absent):
    full = sentence(RIGHT)
    full.words[0].feats = "Case=Nom"
    bare, names = without(full, column), score_all([full], [full]).keys()
    assert len(names) == 13
    for gold, predicted in ((bare, full), (full, bare), (bare, bare)):
        assert names - score([gold], [predicted]).keys() == absent
        assert score_all([gold], [predicted]).keys() == names


def test_features_that_the_scorer_ignores_and_tags_without_lemmas_are_no_annotation(sentence):
    gold = without(sentence(RIGHT), "lemma")
    gold.words[0].feats = "Typo=Yes"
    assert score_with(["official", "morphemes"], [gold], [gold]).keys().isdisjoint(["UFeats", "MorphemeF1"])


def test_the_command_gives_the_count(gumun, sides, tmp_path):
    write_conllu(sides[0], tmp_path / "gold.conllu")
    table = gumun("score", tmp_path / "gold.conllu", stdin="".join(map(format_conllu, sides[1]))).stdout
    assert table.split()[-2:] == ["GoldWithoutTree", "3"]


@pytest.mark.parametrize("scorer", [score_all, judge])
def test_a_multiword_token_has_a_limit(scorer):
    def token(length, *, multiword=True):
        words = [Word(n, "가", head=n - 1) for n in range(1, length + 1)]
        return [Sentence(words, multiword_tokens=[MultiwordToken(1, length, ("가" * length, *"_" * 8))] * multiword)]

    assert scorer(token(100), token(100))
    with pytest.raises(InputError, match="more than 100 words lie within a multiword token"):
        scorer(token(101, multiword=False), token(101))
