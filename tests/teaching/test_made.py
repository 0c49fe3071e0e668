import random

import pytest

from gumun.korean.lexicon import Entry
from gumun.neural.features.syllable_labels import label_syllables
from gumun.teaching.made import RULES, is_doubtful, made_sentences, mend_tree
from gumun.teaching.made.draft import Node, spelled
from gumun.teaching.made.typos import aspirated, linked, yeo_for_wieo
from gumun.treebank.editing.direction import Turning
from gumun.treebank.morphemes import Morpheme
from gumun.treebank.sentence import Sentence, Word, find_tree_fault
from gumun.treebank.validity.checking import find_faults


def tree(text):
    """Each word is `morphemes:head:deprel`, and is spelled from its morphemes."""
    words = []
    for number, item in enumerate(text.split(), 1):
        line, head, deprel = item.split(":", 2)
        node = Node.of(line.replace("+", " "), deprel)
        words.append(word := Word(number, node.form, upos=node.upos, head=int(head), deprel=deprel))
        word.morphemes = [Morpheme(*morpheme.split("/")) for morpheme in node.line.split()]
        word.upos = "AUX" if deprel == "aux" else word.upos
    return Sentence(words)


KNOWN = [
    tree(text)
    for text in [
        "나/NP+는/JX:3:nsubj 국수/NNG+를/JKO:3:obj 먹/VV+었/EP+다/EF:0:root ./SF:3:punct",
        "동생/NNG+이/JKS:4:nsubj 뜨겁/VA+ㄴ/ETM:3:amod 만두/NNG+를/JKO:4:obj 먹/VV+ㄴ다/EF:0:root ./SF:4:punct",
        "친구/NNG+가/JKS:3:nsubj 학교/NNG+에/JKB:3:obl 가/VV+었/EP+어/EF:0:root ./SF:3:punct",
        "그/NP+의/JKG:2:nmod:poss 직업/NNG+은/JX:3:nsubj 화가/NNG+이/VCP+다/EF:0:root ./SF:3:punct",
        "가방/NNG+에/JKB:3:obl 우산/NNG+을/JKO:3:obj 넣/VV+었/EP+어요/EF:0:root ./SF:3:punct",
        "두/MM:2:nummod 사람/NNG+이/JKS:4:nsubj 파일/NNG+을/JKO:4:obj 저장/NNG+하/XSV+었/EP+다/EF:0:root",
        "비/NNG+가/JKS:2:nsubj 오/VV+어서/EC:4:advcl 날짜/NNG+가/JKS:4:nsubj 바뀌/VV+었/EP+다/EF:0:root ./SF:4:punct",
        "형/NNG+과/JKB:2:obl 가/VV+ㄹ/ETM:0:root 것/NNB+이/VCP+다/EF:2:aux ./SF:2:punct",
        "방/NNG+이/JKS:2:nsubj 깨끗하/VA+고/EC:0:root 넓/VA+어요/EF:2:conj ./SF:3:punct",
    ]
]
LEXICON = [Entry(noun, "NNG") for noun in ("등산로", "치과", "나뭇잎", "연필", "오리")]


@pytest.fixture(scope="module")
def made():
    return [sentence for seed in range(3) for sentence in made_sentences(KNOWN, 50_000, seed, LEXICON)]


def arcs(sentence):
    """`word/deprel>head` for each but the marks."""
    forms = ["", *(word.form for word in sentence.words)]
    return [f"{w.form}/{w.deprel}>{forms[w.head]}" for w in sentence.words if w.deprel != "punct"]


def by_rule(made, name):
    return [sentence for sentence in made if sentence.get_comment("made").split(",")[0] == name]


def test_every_rule_makes_sentences_and_signs_them(made):
    assert {name for s in made for name in s.get_comment("made").split(",")} == {rule.name for rule in RULES.rules}


def test_the_trees_are_valid_and_every_syllable_has_a_label(made):
    for sentence in made:
        assert find_tree_fault(sentence.words) is None
        assert find_faults(sentence) == []
        assert all(label_syllables(word.form, word.morphemes) for word in sentence.words)


def test_the_arcs_survive_the_order_that_the_network_learns(made):
    for sentence in made:
        heads, deprels = [0, *(w.head for w in sentence.words)], ["", *(w.deprel for w in sentence.words)]
        turning = Turning(list(heads), list(deprels))
        turning.head_last()
        turning.head_first()
        assert (turning.heads, turning.deprels) == (heads, deprels), sentence.text


@pytest.mark.parametrize(
    ("rule", "part", "expected"),
    [
        ("address-first", "님, 가방에", "/vocative>넣었어요"),
        ("address-last", "갔어, ", "/vocative>갔어"),
        ("person-as-subject", "학교에 갔어", "/nsubj>갔어"),
        ("person-as-modifier", "직업은", "/compound>직업은"),
        ("answer", "네 가방에", "네/discourse>넣었어요"),
        ("inner-filler", "친구가 음 학교에", "음/discourse>갔어"),
        ("four", "네 사람이", "네/nummod>사람이"),
        ("bare-object", "우산 넣었어요", "우산/obj>넣었어요"),
        ("bare-goal-or-time", "학교 갔어", "학교/obl>갔어"),
        ("bare-speaker", "저 국수를 먹었어요", "저/nsubj>먹었어요"),
        ("two-objects", "만두하고 국수", "만두하고/obj>먹었"),
        ("edaga", "가방에다가", "가방에다가/obl>넣었어요"),
        ("not-done", "파일 저장이 ", "저장이/nsubj>"),
        ("not-becoming", "못 됐", "/xcomp>됐"),
        ("spaced-copula", "화가 입니다", "입니다/cop>화가"),
        ("note-style", "만두를 먹음", "먹음/root>"),
        ("quoted-before-hago", "갔어 하고", "갔어/ccomp>하고"),
        ("thought-before-sipda", "다 싶어서", "싶어서/aux>"),
        ("like-a-particle-in-compound", "등산로 ", "등산로/compound>"),
        ("quoted-syllable", "’을", "을/case>"),
    ],
)
def test_a_made_sentence_has_the_arc_that_its_rule_teaches(made, rule, part, expected):
    found = [sentence for sentence in by_rule(made, rule) if part in sentence.text]
    assert found
    assert all(any(expected in arc for arc in arcs(sentence)) for sentence in found)


@pytest.mark.parametrize(
    ("form", "analysis"),
    [
        ("머거써요", "먹/VV 었/EP 어요/EF"),
        ("우사늘", "우산/NNG 을/JKO"),
        ("바꼈어요", "바뀌/VV 었/EP 어요/EF"),
        ("거를", "거/NNB 를/JKO"),
        ("걸", "거/NNB ㄹ/JKO"),
        ("거예요", "거/NNB 이/VCP 에요/EF"),
        ("나뭇잎을", "나뭇잎/NNG 을/JKO"),
    ],
)
def test_a_changed_word_keeps_its_morphemes(made, form, analysis):
    assert {" ".join(map(str, w.morphemes)) for s in made for w in s.words if w.form == form} == {analysis}


def test_words_without_a_space_between_them_stay_two(made):
    (sentence, *_) = [s for s in by_rule(made, "joined-geot") if "뜨거운걸" in s.text]
    (word,) = [word for word in sentence.words if word.form == "뜨거운"]
    assert (word.space_after, word.get_misc("CorrectSpaceAfter")) == (False, "Yes")


def test_the_seed_decides_and_the_given_trees_stay():
    before = [sentence.copy() for sentence in KNOWN]
    one, again, other = ([s.text for s in made_sentences(KNOWN, 300, seed)] for seed in (1, 1, 2))
    assert one == again != other
    assert before == KNOWN
    assert 300 <= sum(len(s.words) for s in made_sentences(KNOWN, 300, 1)) < 320


@pytest.mark.parametrize("sentences", [[], [Sentence([])], [Sentence([Word(1, "비"), Word(2, "온다")])]])
def test_nothing_is_made_without_a_tree(sentences):
    assert list(made_sentences(sentences, 100, 0)) == []


def test_any_few_trees_will_do():
    draw = random.Random(0)
    for seed in range(8):
        assert list(made_sentences(draw.sample(KNOWN, 1 + seed % 2), 400, seed))


@pytest.mark.parametrize(
    ("line", "form"),
    [
        ("되/VV 어요/EF", "돼요"),
        ("학교/NNG 이/VCP 에요/EF", "학교예요"),
        ("책/NNG 이/VCP 야/EF", "책이야"),
        ("거/NNB 이/VCP 지/EF", "거지"),
        ("연필/NNG 으로/JKB", "연필로"),
        ("지수/NNP 아/JKV", "지수야"),
        ("만들/VV ㅁ/EF", "만듦"),
    ],
)
def test_a_word_is_spelled_as_in_talk(line, form):
    assert spelled(line)[0] == form


def test_spelling_by_sound():
    assert [linked(form) for form in ("앉았어요", "같이", "많은", "강아지", "했거든요")] == [
        "안자써요", "가치", "마는", "강아지", "했거든요",
    ]  # fmt: skip
    assert (aspirated("싫다"), yeo_for_wieo("할퀴었다"), yeo_for_wieo("뀌어")) == ("실타", "할켰다", "뀌어")


def test_one_label_serves_a_particle_whatever_consonant_it_borrows():
    book, night = (
        label_syllables(form, [Morpheme(noun, "NNG"), Morpheme("이", "JKS")])
        for form, noun in [("채기", "책"), ("바미", "밤")]
    )
    assert book[1] == night[1]


@pytest.mark.parametrize(
    ("parsed", "mended"),
    [
        ("음/IC:2:compound 우산/NNG+이/JKS:3:nsubj 없/VA+어/EF:0:root", "음/discourse>없어"),
        ("민수/NNP+야/JKV:2:nsubj 오/VV+면/EC:3:advcl 먹/VV+자/EF:0:root", "민수야/vocative>먹자"),
        ("아/IC:2:ccomp 하/VV+고/EC:0:root 놀라/VV+었/EP+다/EF:2:conj", "아/ccomp>하고"),
    ],
)
def test_morphemes_overrule_a_parser_where_they_are_certain(parsed, mended):
    mend_tree(sentence := tree(parsed))
    assert arcs(sentence)[0] == mended
    assert not is_doubtful(sentence)


@pytest.mark.parametrize(
    ("parsed", "doubtful"),
    [
        ("기사/NNG+님/XSN:2:compound 문/NNG:3:obj 열/VV+어요/EF:0:root", True),
        ("기사/NNG+님/XSN+이/JKS:3:nsubj 문/NNG:3:obj 열/VV+어요/EF:0:root", False),
        ("결제/NNG+가/JKC:3:xcomp 안/MAG:3:advmod 되/VV+어요/EF:0:root", True),
        ("결제/NNG+가/JKS:3:nsubj 안/MAG:3:advmod 되/VV+어요/EF:0:root", False),
        ("나/NP:2:compound 집/NNG+에/JKB:3:obl 가/VV+어/EF:0:root", True),
    ],
)
def test_a_tree_that_may_contradict_the_made_ones_is_doubtful(parsed, doubtful):
    assert is_doubtful(tree(parsed)) == doubtful
