import shutil

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gumun.conversion.pkt.converter import PKT
from gumun.conversion.pkt.published import join_published
from gumun.conversion.pkt.traces import map_traces
from gumun.corpora.pkt import SAMPLE_FOLDER, pkt
from gumun.errors import InputError
from gumun.treebank.brackets import format_brackets, parse_tree
from gumun.treebank.phrase import Empty
from gumun.treebank.sentence import find_tree_fault


def convert(tree, **options):
    return PKT.convert([(1, tree)], "f", **options)


def arcs(tree):
    words = convert(tree).words
    return " ".join(f"{word.form}:{word.deprel}:{words[word.head - 1].form}" for word in words if word.head)


def upos(tree):
    return " ".join(word.upos for word in convert(tree).words)


FIGURE_3 = """(S (NP-SBJ (S (WHNP-1 *op*) (S (NP-SBJ *pro*) (VP (NP-ADV 어제/NNC) (VP (NP-OBJ *T*-1) 사/VV+은/EAN))))
(NP 아이폰/NPR+은/PAU)) (ADJP (NP-COMP 어디/NPN+에/PAD) (VJ *?*)) ?/SFN)""".replace("\n", " ")


def test_figures_3_and_4():
    tree = parse_tree([(1, FIGURE_3)], "f")
    figure_4 = FIGURE_3.replace("(WHNP-1 *op*) ", "").replace("*T*-1", "(WHNP-1 *op*)")
    assert format_brackets(map_traces(tree)) == figure_4
    assert format_brackets(tree) == FIGURE_3
    assert arcs(FIGURE_3) == "어제:obl:산 산:acl:아이폰은 아이폰은:nsubj:어디에 ?:punct:어디에"


def test_a_trace_makes_a_crossing_arc():
    tree = """(S (NP-OBJ-1 책/NNC+을/PCA) (S (NP-SBJ 나/NPN+은/PAU) (VP (S-COMP (NP-SBJ 형/NNC+이/PCA)
        (VP (NP-OBJ *T*-1) 읽/VV+었/EPF+다/EFN+고/PAD)) 믿/VV+는다/EFN)))"""
    assert arcs(tree) == "책을:obj:읽었다고 나는:nsubj:믿는다 형이:nsubj:읽었다고 읽었다고:ccomp:믿는다"


def test_an_index_used_twice_goes_to_the_nearer_antecedent():
    clause = "(S (NP-OBJ-1 {}/NNC) (VP (NP-OBJ *T*-1) {}))"
    tree = f"(S {clause.format('밥', '먹/VV+고/ECS')} {clause.format('물', '마시/VV+는다/EFN')})"
    assert arcs(tree) == "밥:obj:먹고 먹고:conj:마신다 물:obj:마신다"


def test_gapping():
    tree = """(S (S (NP-SBJ 형/NNC+은/PAU) (VP (NP-OBJ 밥/NNC+을/PCA) (VV *?*))) ,/SCM
        (S (NP-SBJ 나/NPN+은/PAU) (VP (NP-OBJ 빵/NNC+을/PCA) 먹/VV+는다/EFN)))"""
    assert arcs(tree) == "형은:orphan:밥을 밥을:conj:먹는다 ,:punct:밥을 나는:nsubj:먹는다 빵을:obj:먹는다"


def test_each_conjunct_hangs_from_the_next():
    tree = "(NP (NP 호박/NNC+과/PCJ) (NP 양파/NNC) ,/SCM (NP 무/NNC) 및/ADC (NP 오이/NNC))"
    assert arcs(tree) == "호박과:conj:양파 양파:conj:무 ,:punct:양파 무:conj:오이 및:cc:오이"


def test_auxiliaries_and_counters():
    tree = "(VP (VP (NP-ADV 6/NNU 개월/NNX 동안/NNC) 쉬/VV+을/EAN) (VX 수/NNX 있/VJ+다/EFN))"
    assert arcs(tree) == "6:nummod:개월 개월:compound:동안 동안:obl:쉴 수:fixed:있다 있다:aux:쉴"


def test_two_subjects():
    tree = "(S (NP-SBJ 형/NNC+은/PAU) (S (NP-SBJ 키/NNC+이/PCA) (VP (ADVP 빠르/VJ+게/ECS) 크/VV+는다/EFN)))"
    assert arcs(tree) == "형은:nsubj:outer:큰다 키가:nsubj:큰다 빠르게:advcl:큰다"


def test_dan_is_a_determiner_or_an_adjective():
    assert upos("(NP 이/DAN 헌/DAN 옷/NNC)") == "DET ADJ NOUN"


def test_ecs_joins_verb_phrases_or_clauses():
    assert upos("(VP (VP 먹/VV+고/ECS) (VP 자/VV+는다/EFN))") == "CCONJ VERB"
    assert upos("(S (S (NP-SBJ *pro*) (VP 먹/VV+고/ECS)) (S (NP-SBJ *pro*) (VP 자/VV+는다/EFN)))") == "SCONJ VERB"


def test_explain_names_the_head_rule_and_the_label_rule():
    words = convert("(S (NP-SBJ 비/NNC+이/PCA) (VP 오/VV+는다/EFN))", explain=True).words
    assert [word.get_misc("Rule") for word in words] == ["head:S:VP,subject", "root"]


def test_another_treebanks_tags_are_refused():
    with pytest.raises(InputError, match="ncn, which is no PKT tag"):
        convert("(NP 비/ncn)")


LEAVES = [
    "집/NNC+과/PCJ", "3/NNU", "명/NNX", "가/VV+고/ECS", ",/SCM", "및/ADC", "은/PAU", "*T*-1", "*T*-2", "*?*", "*pro*",
    "-LRB-/SLQ", "-RRB-/SRQ", "∼/SSY", "△/SSY", "제/XPF", "약/DAN", "존/NPR", "등/NNX", "의/PAN", "하/VX+을/EAN",
    "이/CO", "1/LST",
]  # fmt: skip
LABELS = st.sampled_from(["S", "VP", "NP", "NP-OBJ-1", "S-2", "VX", "PRN", "ADJP-1", "NP", "ADVP", "LV"])


def bracket(children):
    return st.builds(
        lambda label, parts: f"({label} {' '.join(parts)})", LABELS, st.lists(children, min_size=1, max_size=4)
    )


@given(bracket(st.recursive(st.sampled_from(LEAVES), bracket, max_leaves=14)))
def test_any_phrase_tree_gives_one_dependency_tree(tree):
    assert find_tree_fault(convert(f"(S {tree} ./SFN)").words) is None


@pytest.mark.parametrize("options", [{}, {"head_final": True}, {"modernize": True}])
def test_the_sample_is_valid_ud(options, validation_errors):
    corpus = pkt(**options)
    sentences = [sentence for split in ("train", "dev", "test") for sentence in corpus[split]]
    assert corpus.sample
    assert len(sentences) >= 200
    assert validation_errors(sentences) == ""
    assert all([t.form for t in s.tree.tokens()] == [w.form for w in s.words] for s in sentences)
    assert {n.kind for s in sentences for n in s.tree.walk() if isinstance(n, Empty)} == {"*pro*", "*op*", "*T*", "*?*"}
    rightward = {word.head > word.id for s in sentences for word in s.words if word.deprel == "conj"}
    assert rightward == {"head_final" in options}


def test_a_licensed_copy_is_split_by_file(tmp_path):
    for name in ("302000", "317000", "320000"):
        text = (SAMPLE_FOLDER / f"{name}.fid").read_text("utf-8")
        (tmp_path / f"{name}.fid").write_text(text, "euc-kr", newline="\r\n")
    shutil.copy(tmp_path / "317000.fid", tmp_path / "318000.fid")
    corpus = pkt(str(tmp_path))
    assert not corpus.sample
    assert corpus["dev"] == pkt()["dev"]
    assert {sentence.sent_id[:6] for sentence in corpus["train"]} == {"302000"}


RAIN = ";;3020001:{}: 비가 온다~.\n(S (NP-SBJ 비/NNC+이/PCA) (VP 오/VV+는다/EFN) ./SFN)\n"


def published_tree(*rows):
    row = "{}\t#TOKEN#\t#LEMMA#\t{}\t_\t{}\t{}\t_\t_\t#MORPHEMS#\n"
    return "".join(row.format(number, *text.split()) for number, text in enumerate(rows, 1)) + "\n"


GOOD = published_tree("NOUN 2 csubj", "VERB 0 root", "PUNCT 2 punct")


def join(folder, trees, **options):
    (folder / "302000.fid").write_text(RAIN.format(1) + RAIN.format(2), "euc-kr")
    (folder / "302000.fid.conllu").write_text(trees, "utf-8")
    return list(join_published([folder], folder, **options))


def test_published_trees_take_the_users_words(tmp_path, validation_errors):
    first, second = join(tmp_path, GOOD + published_tree("NOUN 2 nsubj", "VERB 0 root", "PUNCT 0 root"))
    assert [(word.form, word.lemma, word.deprel) for word in first.words[:1]] == [("비가", "비+이", "csubj")]
    assert [word.head for word in second.words] == [2, 0, 2]
    assert validation_errors([first, second]) == ""
    assert pkt(str(tmp_path), published=str(tmp_path))["train"] == [first, second]


@pytest.mark.parametrize(
    ("trees", "cause"),
    [
        (GOOD + published_tree("VERB 0 root"), "3020001:2 .* has 3 words"),
        (GOOD + published_tree("PUNCT 3 punct", "NOUN 3 obj", "VERB 0 root"), "3020001:2 .* does not match"),
        (GOOD, "3020001:2 .* has no published tree"),
        (GOOD * 3, "conllu:9: this tree has no sentence"),
    ],
)
def test_a_mismatch_names_the_sentence(tmp_path, trees, cause):
    with pytest.raises(InputError, match=cause):
        join(tmp_path, trees)


APART = "(S (NP (S (NP-SBJ 균형/NNC) (ADJP 있/VJ+는/EAN)) (NP 발전/NNC)) ./SFN)"
TOGETHER = "(S (NP (ADJP 균형/NNC+있/VJ+는/EAN) (NP 발전/NNC)) ./SFN)"
THREE = published_tree("ADJ 2 amod", "NOUN 0 root", "PUNCT 2 punct")
FOUR = published_tree("NOUN 2 csubj", "ADJ 3 acl", "NOUN 0 root", "PUNCT 3 punct")


def joined_arcs(folder, tree, rows):
    (folder / "302000.fid").write_text(tree, "euc-kr")
    (folder / "302000.fid.conllu").write_text(rows, "utf-8")
    (sentence,) = join_published([folder], folder, explain=True)
    assert [token.form for token in sentence.tree.tokens()] == [word.form for word in sentence.words]
    return " ".join(f"{word.form}:{word.upos}:{word.head}:{word.deprel}" for word in sentence.words)


@pytest.mark.parametrize("comment", ["# text = {} 발전.", "# {} 발전 .", "# sent_id = 1\n# ;;3020001:1: {} 발전 ~."])
def test_published_tokens_may_differ_by_a_space(tmp_path, comment):
    joined = joined_arcs(tmp_path, APART, comment.format("균형있는") + "\n" + THREE)
    assert joined == "균형:NOUN:2:nsubj 있는:ADJ:3:amod 발전:NOUN:0:root .:PUNCT:3:punct"
    joined = joined_arcs(tmp_path, TOGETHER, comment.format("균형 있는") + "\n" + FOUR)
    assert joined == "균형있는:ADJ:2:acl 발전:NOUN:0:root .:PUNCT:2:punct"


def test_a_split_and_a_join_do_not_cancel_out(tmp_path):
    tree = "(NP 균형/NNC+있/VJ+는/EAN 지역/NNC 발전/NNC)"
    rows = "# text = 균형 있는 지역발전\n" + published_tree("NOUN 2 nsubj", "ADJ 3 acl", "NOUN 0 root")
    assert joined_arcs(tmp_path, tree, rows) == "균형있는:ADJ:3:acl 지역:NOUN:3:compound 발전:NOUN:0:root"


def test_other_words_are_not_taken_for_other_spacing(tmp_path):
    with pytest.raises(InputError, match=r"has 4 words, but its published tree .* has 3"):
        joined_arcs(tmp_path, APART, "# text = 균형잡힌 발전.\n" + THREE)
