import pytest

import gumun
from gumun.bulk import Format
from gumun.bulk.batches import Batch
from gumun.bulk.jobs import Job
from gumun.scoring.official import score_all
from gumun.treebank.conllu import format_conllu, parse_conllu, split_blocks
from gumun.treebank.merging import cleared, merge
from gumun.treebank.sentence import Sentence, Word

GOLD = """# sent_id = a
# scheme = unified
# phrase_tree = (S 비/ncn+가/jcs 오/pvg+ㄴ다/ef)
# phrase_tree = (S 비가/_ 온다/_)
# checked by = 지수
1\t비가\t비+가\tNOUN\tncn+jcs\tCase=Nom\t2\tnsubj\t2:nsubj\tGloss=rain
2\t온다\t오\tVERB\tpvg+ef\tMood=Ind\t0\troot\t0:root\tOrigLemma=오+ㄴ다|LTranslit=o|OrigDeprel=aux|Rule=root|SpaceAfter=No
2.1\t온다\t_\t_\t_\t_\t_\t_\t2:conj\t_
"""


def gold():
    return list(parse_conllu(GOLD.splitlines()))


@pytest.fixture(scope="module")
def kaist():
    return gumun.load("kaist")


def test_only_the_prediction_and_the_users_notes_are_left(kaist):
    (sentence,) = kaist.annotate(gold())
    assert {(word.feats, word.deps) for word in sentence.words} == {("_", "_")} and not sentence.empty_nodes
    assert sentence.comments == ["# sent_id = a", "# checked by = 지수", "# text = 비가 온다"]
    assert [word.misc.partition("|ArcProb")[0] for word in sentence.words] == ["Gloss=rain", "SpaceAfter=No"]
    scores = score_all(gold(), [sentence])
    assert (scores["UAS"], scores["UFeats"], scores["AllTags"], scores["MLAS"]) == (100, 0, 0, 0)


def test_the_rest_stays_on_request(kaist, caplog):
    (sentence,) = kaist.annotate(gold(), clear=False)
    assert (sentence.words[0].feats, sentence.words[0].deps, len(sentence.empty_nodes)) == ("Case=Nom", "2:nsubj", 1)
    assert not caplog.text


def test_a_job_clears_too(kaist):
    (written,) = Job(kaist, Format.conllu)(Batch(0, "a", conllu=list(split_blocks(GOLD.splitlines())))).parts
    assert written.sentences == [format_conllu(next(kaist.annotate(gold())))]


def test_a_taggers_output_has_no_gold_tree():
    (given,) = gold()
    tagged = Sentence([Word(1, "비가", upos="X", misc="Entity=B"), Word(2, "온다", upos="X")])
    merge(bare := cleared(given), tagged)
    assert bare.words == [
        Word(1, "비가", upos="X", misc="Gloss=rain|Entity=B"),
        Word(2, "온다", upos="X", misc="SpaceAfter=No"),
    ]
