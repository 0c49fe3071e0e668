from gumun.conversion.order import to_head_final
from gumun.neural.learning.habits import drop_final_punctuation, learn_habits
from gumun.neural.predictor.habits import TreebankHabits
from gumun.treebank.sentence import columns_of

COORDINATED = """
사과와 사과/ncn+와/jcj NOUN 3 obj
배를 배/ncn+를/jco NOUN 1 conj
샀다 사/pvg+었/ep+다/ef VERB 0 root
. ./sf PUNCT 3 punct
"""


def in_ud_order(learned, **habits):
    TreebankHabits(head_final=True, stem_lemmas=False, **habits).restore_order(columns := columns_of([learned]))
    return columns.words(0, len(learned.words))


def test_output_is_in_the_order_of_the_treebank(sentence):
    gold = sentence(COORDINATED)
    assert learn_habits([gold], "auto").head_final
    assert not learn_habits([to_head_final(gold)], "auto").head_final


def test_a_moved_arc_is_as_likely_as_the_weakest_arc_under_it(sentence):
    learned = to_head_final(sentence(COORDINATED))
    for word, probability in zip(learned.words, (0.6, 0.9, 0.99, 1.0), strict=True):
        word.probability = probability
    words = in_ud_order(learned)
    assert [(word.head, word.probability) for word in words] == [(3, 0.6), (1, 0.6), (0, 0.99), (3, 1.0)]


def test_punctuation_that_crosses_an_arc_is_attached_again(sentence):
    learned = to_head_final(sentence(COORDINATED.replace("PUNCT 3", "PUNCT 2")))
    for word in learned.words:
        word.probability = 0.5
    assert in_ud_order(learned, reattach_punctuation=True)[-1].head == 3


def test_training_sometimes_sees_no_full_stop(sentence):
    lengths = [len(shown.words) for shown in drop_final_punctuation([sentence(COORDINATED)] * 100, 0.2, seed=1)]
    assert 10 < lengths.count(3) < 30 and set(lengths) == {3, 4}


def test_a_few_trees_keep_the_order_of_the_model_that_they_start_from(sentence):
    gold = sentence(COORDINATED)
    assert not learn_habits([gold], "auto", TreebankHabits(False, False)).head_final
    assert learn_habits([gold], "auto", TreebankHabits(True, False)).head_final
    assert not learn_habits([to_head_final(gold)], "auto", TreebankHabits(True, False)).head_final
