import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gumun.conversion.kaist.converter import KAIST, convert_kaist
from gumun.conversion.kaist.derived import derive_tree
from gumun.conversion.treebanks import finish
from gumun.corpora.derived import kaist_derived
from gumun.treebank.brackets import format_brackets
from gumun.treebank.formats.phrase_files import sentence_of
from gumun.treebank.sentence import Sentence, Word, find_tree_fault


def arcs(tree):
    words = KAIST.convert([(1, tree)], "f").words
    return " ".join(f"{word.form}:{word.deprel}:{words[word.head - 1].form}" for word in words if word.head)


def test_coordination_of_nouns():
    tree = "(NP (NP 감/ncn+과/jcj) (NP 배/ncn) ,/sp (NP 귤/ncn) 및/maj (NP 밤/ncn))"
    assert arcs(tree) == "감과:conj:배 배:conj:귤 ,:punct:배 귤:conj:밤 및:cc:밤"


def test_coordination_of_predicates():
    tree = "(S (VP (NP 나/npp+는/jxt) (VP (VP 먹/pvg+고/ecc) (VP 자/pvg+ㄴ다/ef))) ./sf)"
    assert arcs(tree) == "나는:dislocated:잔다 먹고:conj:잔다 .:punct:잔다"


def test_su_issda_is_an_auxiliary_however_it_is_bracketed():
    expected = "내가:nsubj:갈 수:fixed:있다 있다:aux:갈 .:punct:갈"
    assert arcs("(S (VP (NP 내/npp+가/jcs) 가/pvg+ㄹ/etm) (AUXP 수/nbn 있/paa+다/ef) ./sf)") == expected
    assert arcs("(S (ADJP (NP 내/npp+가/jcs) (NP (VP 가/pvg+ㄹ/etm) 수/nbn) 있/paa+다/ef) ./sf)") == expected


def test_geosida_is_an_auxiliary_after_rieul_only():
    assert arcs("(VP (VP 가/pvg+ㄹ/etm) 것/nbn+이/jp+다/ef)") == "것이다:aux:갈"
    assert arcs("(VP (VP 사/pvg+ㄴ/etm) 것/nbn+이/jp+다/ef)") == "산:ccomp:것이다"


ROWS = """
그 그/mmd DET 3 det
감과 감/ncn+과/jcj CCONJ 3 conj
배를 배/ncn+를/jco NOUN 4 obj
살 사/pvg+ㄹ/etm VERB 0 root
수 수/nbn NOUN 6 fixed
있다 있/paa+다/ef ADJ 4 aux
. ./sf PUNCT 4 punct
"""


def test_a_derived_tree(sentence):
    assert format_brackets(derive_tree(sentence(ROWS), function_tags=True)) == (
        "(S (VP (NP-OBJ (MODP 그/mmd) (NP (NP 감/ncn+과/jcj) (NP 배/ncn+를/jco))) 사/pvg+ㄹ/etm)"
        " (AUXP 수/nbn 있/paa+다/ef) ./sf)"
    )


def test_a_derived_tree_without_function_tags_carries_no_label(sentence):
    blank = sentence(ROWS)
    for word in blank.words:
        word.upos = word.deprel = "_"
    assert derive_tree(blank) == derive_tree(sentence(ROWS))


@given(st.permutations(range(1, 9)), st.data())
def test_any_dependency_tree_gives_a_phrase_tree_in_word_order(order, data):
    tags = st.sampled_from(["ncn", "ncn+jcj", "pvg+etm", "px+ef", "sl", "sp", "mag", "jco", "nbn"])
    heads = {word: data.draw(st.sampled_from(order[:n])) if n else 0 for n, word in enumerate(order)}
    words = [Word(n, str(n), "수", xpos=data.draw(tags), head=heads[n]) for n in sorted(heads)]
    tree = derive_tree(Sentence(words))
    assert [token.form for token in tree.tokens()] == [word.form for word in words]
    assert find_tree_fault(convert_kaist(sentence_of(tree, tree.tokens(), None)).words) is None


def test_agreement_with_the_published_test_set(treebanks):
    pairs = []
    for gold in kaist_derived(function_tags=False)["test"]:
        ours = convert_kaist(sentence_of(gold.tree, gold.tree.tokens(), gold.place))
        pairs += zip(gold.words, ours.words, strict=True)
    assert sum(a.upos == b.upos for a, b in pairs) / len(pairs) >= 0.999
    assert sum((a.head, a.deprel) == (b.head, b.deprel) for a, b in pairs) / len(pairs) >= 0.95


@pytest.mark.parametrize("modern", [False, True])
def test_both_kinds_of_leaf_give_the_same_tree(modern):
    tree = "(S (VP (NP {}) (NP {}) (NP {}) (VP (VP {}) {})) (AUXP {} {}) {})"
    leaves = [
        ("경제적", "경제/ncn+적/xsn"), ("집에", "집/ncn+에/jca"), ("너에게", "너/npp+에게/jca"),
        ("가고", "가/pvg+고/ecx"), ("싶을", "싶/px+을/etm"), ("수", "수/nbn"), ("있다", "있/paa+다/ef"),
        (".", "./sf"),
    ]  # fmt: skip
    written = [f"({'+'.join(re.findall('[a-z]+', morphemes))} {form})" for form, morphemes in leaves]
    results = []
    for notation in ([morphemes for _, morphemes in leaves], written):
        (sentence,) = finish([KAIST.convert([(1, tree.format(*notation))], "f")], True, head_final=False, modern=modern)
        results.append([sentence.text, *((word.upos, word.head, word.deprel) for word in sentence.words)])
    assert results[0] == results[1]
    assert [deprel for *_, deprel in results[1][1:6]] == ["amod", "obl", "iobj", "root", "aux"]


def test_a_future_is_found_in_written_leaves_too():
    assert arcs("(VP (VP (pvg+etm 갈)) (nbn+jp+ef 겁니다))") == "겁니다:aux:갈"


def test_a_gloss_in_a_flat_phrase_belongs_to_the_word_before():
    tree = "(NP 기금/ncn -LRB-/sl IMF/f -RRB-/sr 총재/ncn)"
    assert arcs(tree) == "기금:compound:총재 (:punct:IMF IMF:appos:기금 ):punct:IMF"
