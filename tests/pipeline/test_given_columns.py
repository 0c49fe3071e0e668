import gumun
from gumun.treebank.conllu import parse_conllu
from gumun.treebank.merging import cleared, left_over, merge
from gumun.treebank.sentence import Sentence, Word

GOLD = """# sent_id = a
1\t비가\t비+가\tNOUN\tncn+jcs\tCase=Nom\t2\tnsubj\t2:nsubj\tGloss=rain
2\t온다\t오\tVERB\tpvg+ef\tMood=Ind\t0\troot\t0:root\tOrigLemma=오+ㄴ다
2.1\t온다\t_\t_\t_\t_\t_\t_\t2:conj\t_
"""


def gold():
    return list(parse_conllu(GOLD.splitlines()))


def test_what_the_model_does_not_predict_stays_and_is_said_once(caplog):
    nlp = gumun.load()
    first, _ = [*nlp.annotate(gold()), *nlp.annotate(gold())]
    assert (first.words[0].feats, first.words[0].deps, len(first.empty_nodes)) == ("Case=Nom", "2:nsubj", 1)
    assert caplog.text.count("FEATS, DEPS, empty nodes") == 1


def test_clear_leaves_only_the_prediction_and_the_users_notes(nlp, caplog):
    (sentence,) = nlp.annotate(gold(), clear=True)
    assert {(word.feats, word.deps) for word in sentence.words} == {("_", "_")} and not sentence.empty_nodes
    assert (sentence.sent_id, sentence.words[0].get_misc("Gloss"), sentence.words[0].head) == ("a", "rain", 2)
    assert not caplog.text


def test_a_tagger_leaves_the_gold_tree_over():
    (given,) = gold()
    tagged = Sentence([Word(1, "비가", upos="X", misc="Entity=B"), Word(2, "온다", upos="X")])
    assert left_over(given, tagged) == ["LEMMA", "XPOS", "FEATS", "HEAD", "DEPREL", "DEPS", "empty nodes"]
    merge(bare := cleared(given), tagged)
    assert bare.words == [Word(1, "비가", upos="X", misc="Gloss=rain|Entity=B"), Word(2, "온다", upos="X")]
