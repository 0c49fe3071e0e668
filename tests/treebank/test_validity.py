import random
import re
from collections import defaultdict
from itertools import product

import pytest

from gumun.korean.analysis import take_apart
from gumun.korean.morphemes import read_morphemes
from gumun.korean.unified_upos import find_upos
from gumun.treebank.sentence import Sentence, Word
from gumun.treebank.validity.checking import NAMES, Checker, find_faults, obeyed_constraints
from gumun.treebank.validity.morpheme_upos import upos_by_morphemes
from gumun.treebank.validity.plain import made_plain
from gumun.treebank.validity.tree import Tree

TAGS = "NOUN PROPN PRON NUM DET VERB ADJ ADV AUX ADP SCONJ CCONJ PART INTJ SYM X PUNCT"
LABELS = """det nummod advmod expl aux cop case mark cc punct conj flat fixed appos goeswith nsubj csubj nsubj:outer
nsubj:pass obj obj obj obl obl:tmod nmod clf orphan dep acl"""
STEMS = """학교/NNG 서울/NNP 나/NP 둘/NR 것/NNB 겸/NNB 두/MM 그/MM 및/MAJ 그리고/MAG 빨리/MAG 아/IC 적/XSN 들/XSN
제/XPN %/SW */SW ㅋㅋ/SW (/SS 3/SN A/SL 크/VA 먹/VV 지/VX 싶/VX 보/VX 하/XSV 하/XSA 이/VCP 아니/VCN 어/EC"""
OF_THE_VALIDATOR = set(NAMES) - {"upos-of-morphemes"}
VALID = """
나는 나/NP+는/JX PRON 3 nsubj
책을 책/NNG+을/JKO NOUN 3 obj
읽었다 읽/VV+었/EP+다/EF VERB 0 root
. ./SF PUNCT 3 punct
"""


def random_tree(draw, number):
    size, marks = draw.randint(2, 9), draw.choice([0, 0.5])
    order = draw.sample(range(1, size + 1), size)
    heads = {word: draw.choice(order[:at]) if at else 0 for at, word in enumerate(order)}
    words = []
    for at in range(1, size + 1):
        upos, label = (
            ("PUNCT", "punct") if draw.random() < marks else (draw.choice(TAGS.split()), draw.choice(LABELS.split()))
        )
        feats = draw.choice({"ADV": ["Polarity=Neg", "_"], "NOUN": ["ExtPos=AUX", "_"]}.get(upos, ["Typo=Yes", "_"]))
        if feats == "ExtPos=AUX" and label not in ("aux", "dep"):
            feats = "_"
        lemma, misc = (
            draw.choice(["이", "있", "보", "_"]),
            draw.choice(["_", "_", "SpaceAfter=No"]) if at < size else "_",
        )
        words.append(Word(at, "가", lemma, upos, "_", feats, heads[at], label if heads[at] else "root", misc=misc))
    built = Sentence(words)
    built.set_comment("sent_id", str(number))
    built.set_comment("text", built.text)
    return built


@pytest.fixture(scope="module")
def random_trees():
    draw = random.Random(1)
    return [random_tree(draw, number) for number in range(1200)]


def test_the_constraints_are_the_tests_of_the_validator(random_trees, validation_errors):
    wanted = defaultdict(set)
    log = validation_errors(random_trees, level=5)
    for number, test in re.findall(r"Sent (\d+)[^\]]*\]: \[L[35] [A-Z]+ ([\w-]+)\]", log):
        wanted[int(number)].add(re.sub("goeswith-(upos|lemma|feats)", "goeswith-tags", test))
    assert set().union(*wanted.values()) - {"pron-det-without-prontype"} == OF_THE_VALIDATOR
    for number, tree in enumerate(random_trees):
        found, expected = {fault.name for fault in find_faults(tree)}, wanted[number] & OF_THE_VALIDATOR
        # The validator forgives more around a goeswith that is itself at fault.
        forgiven = {"leaf-goeswith", "rel-upos-advmod", "goeswith-gap", "goeswith-nospace", "fixed-gap"}
        if not expected.isdisjoint({"goeswith-gap", "right-to-left-goeswith", "right-to-left-fixed", "goeswith-tags"}):
            found, expected = found - forgiven, expected - forgiven
        assert found == expected, [(word.head, word.deprel, word.upos) for word in tree.words]


def test_any_tree_can_be_made_plain_and_valid(random_trees):
    checker = Checker(OF_THE_VALIDATOR)
    for tree in map(Tree.of, random_trees):
        plain = made_plain(tree, checker.faults, lambda word, tags=tree.upos: tags[word].replace("AUX", "VERB"))
        assert not checker.faults(plain) and plain.heads.count(0) == 2
        assert all(
            len(list(zip(range(99), plain.path_up(word), strict=False))) < 99 for word in range(len(plain.heads))
        )


def test_a_treebank_is_held_to_all_but_the_constraints_that_it_breaks(sentence):
    trees = [Tree.of(sentence(rows)) for rows in (VALID, VALID.replace("3 obj", "3 nsubj"))]
    assert obeyed_constraints(trees[:1]) == list(NAMES)
    assert set(NAMES) - set(obeyed_constraints(trees)) == {"too-many-subjects"}


def test_a_few_tags_against_the_morphemes_are_tolerated(sentence):
    valid, odd = Tree.of(sentence(VALID)), Tree.of(sentence(VALID.replace("NOUN", "PROPN")))
    assert "upos-of-morphemes" in obeyed_constraints([valid] * 99 + [odd])
    assert "upos-of-morphemes" not in obeyed_constraints([valid] * 9 + [odd])


def test_a_treebank_without_tags_is_held_to_no_constraint_on_them(sentence):
    tree = Tree.of(sentence(re.sub("PRON|NOUN|VERB|PUNCT", "_", VALID)))
    assert "too-many-objects" in (names := obeyed_constraints([tree])) and not any("upos" in name for name in names)


def test_a_constraint_that_no_word_tests_is_not_taken_up(sentence):
    names = obeyed_constraints([Tree.of(sentence(VALID))], presumed=["leaf-cc"])
    assert {"leaf-cc", "too-many-objects"} <= set(names) and "fixed-without-extpos" not in names


def test_the_quick_upos_is_that_of_the_scheme():
    for first, second, ending in product(STEMS.split(), ["", *STEMS.split()], ["", "는/JX", "다/EF", "이/VCP ㄴ/ETM"]):
        morphemes = read_morphemes(f"{first} {second} {ending}")
        lemma, xpos = ("+".join(column) for column in list(zip(*morphemes, strict=True))[:2])
        assert upos_by_morphemes([lemma], [xpos]) == [find_upos(take_apart(tuple(morphemes)))], morphemes
