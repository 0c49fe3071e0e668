from hypothesis import given
from hypothesis import strategies as st

from gumun.conversion.order import to_head_final, to_ud_order
from gumun.treebank.editing.direction import REORDERED
from gumun.treebank.sentence import Sentence, Word, find_tree_fault


def arcs(sentence):
    return [(word.head, word.deprel) for word in sentence.words]


@st.composite
def trees(draw):
    order = draw(st.permutations(range(1, draw(st.integers(1, 12)) + 1)))
    words = [Word(order[0], "말", head=0, deprel="root")]
    for done, number in enumerate(order[1:], 1):
        deprel = draw(st.sampled_from(["conj", "flat", "flat:name", "fixed", "obj", "punct"]))
        words.append(Word(number, "말", head=draw(st.sampled_from(order[:done])), deprel=deprel))
    return Sentence(sorted(words, key=lambda word: word.id))


def test_conjuncts_keep_their_dependents_and_a_fixed_expression_shares_them(sentence):
    head_final = sentence("""
        사과와 사과/ncn+와/jcj CCONJ 3 conj
        단 달/paa+ㄴ/etm ADJ 3 amod
        배와 배/ncn+와/jcj CCONJ 4 conj
        감을 감/ncn+을/jco NOUN 5 obj
        살 사/pvg+ㄹ/etm VERB 0 root
        수 수/nbn NOUN 7 fixed
        있다 있/paa+다/ef ADJ 5 aux
        . ./sf PUNCT 7 punct
    """)
    ud = to_ud_order(head_final)
    assert arcs(ud) == [
        (5, "obj"), (3, "amod"), (1, "conj"), (1, "conj"), (0, "root"), (5, "aux"), (6, "fixed"), (6, "punct"),
    ]  # fmt: skip
    assert arcs(to_head_final(ud)) == arcs(head_final) != arcs(ud)


@given(trees())
def test_any_tree_gives_a_tree_that_points_one_way(tree):
    for convert, head_first in ((to_ud_order, True), (to_head_final, False)):
        words = convert(tree).words
        assert find_tree_fault(words) is None
        assert [word.deprel for word in words if word.head == 0] == ["root"]
        assert all((word.head < word.id) == head_first for word in words if word.deprel.split(":")[0] in REORDERED)
