import pytest

from gumun.corpora.brackets import brackets
from gumun.corpora.ud import own_files, published
from gumun.errors import InputError
from gumun.treebank.conllu import write_conllu

KAIST = "비가 비/ncn+가/jcs NOUN 2 nsubj\n온다 오/pvg+ㄴ다/ef VERB 0 root"
SEJONG = "비가 비/NNG+가/JKS NOUN 2 nsubj\n온다 오/VV+ㄴ다/EF VERB 0 root"


@pytest.fixture
def write(tmp_path, sentence):
    def files(**rows):
        for name, listed in rows.items():
            write_conllu(map(sentence, listed), tmp_path / f"{name.replace('_', '/')}.conllu")
        return str(tmp_path)

    return files


def tagged(tags):
    return "\n".join(f"w w/{tag} X {at} {'dep' if at else 'root'}" for at, tag in enumerate(tags.split()))


@pytest.mark.parametrize("other", ["b_train", "a_test"])
def test_two_tag_sets_are_refused_as_train_is_read(write, other):
    root = write(a_train=[KAIST] * 2, **{other: [SEJONG]})
    for corpus in (own_files(root), published("kaist", root=root)):
        with pytest.raises(InputError, match=r"Sejong tags, but .*a/train.conllu:1 has KAIST.*schemes=each.*unify"):
            corpus["train"]


def test_so_are_two_in_one_file(write):
    with pytest.raises(InputError, match=r"train.conllu:\d+: has Sejong tags"):
        own_files(write(train=[KAIST, KAIST, SEJONG]))["train"]


def test_so_are_those_of_other_languages(write):
    root = write(train=[tagged("DT JJ NN VBD IN NNP")] * 20, dev=[tagged("ART ADJA NE VVFIN APPR ADV")] * 10)
    with pytest.raises(InputError, match="tags such as ART"):
        own_files(root)["train"]


def test_so_are_those_of_phrase_trees(tmp_path):
    (tmp_path / "train.mrg").write_text("(S (NP 비/ncn+가/jcs) (VP 오/pvg+ㄴ다/ef))\n", "utf-8")
    (tmp_path / "test.mrg").write_text("(S (NP 비/NNG+가/JKS) (VP 오/VV+ㄴ다/EF))\n", "utf-8")
    with pytest.raises(InputError, match="cannot mix"):
        brackets(str(tmp_path))["train"]


def test_both_ways_out_work(write):
    root = write(a_train=[KAIST], b_train=[SEJONG])
    assert len(own_files(root, schemes="each")["b_train"]) == 1
    assert [one.words[0].xpos for one in own_files(root, unify=True)["train"]] == ["NNG+JKS"] * 2


@pytest.mark.parametrize(
    ("train", "dev"),
    [
        (KAIST, tagged("ii sf su")),
        (SEJONG, tagged("VV VX XSV")),
        (SEJONG, tagged("NNBC SSO SSC SY")),
        (KAIST, tagged("_ _ _")),
        (tagged("DT JJ NN VBD IN"), tagged("NNP UH SYM LS FW")),
    ],
)
def test_a_small_file_with_rare_tags_or_none_passes(write, train, dev):
    assert len(own_files(write(train=[train] * 40, dev=[dev] * 3))["train"]) == 40


def test_a_fault_in_a_split_that_is_not_read_stops_nothing(write, tmp_path):
    (tmp_path / "test.conllu").write_text("1\t비\n", "utf-8")
    assert len(own_files(write(train=[KAIST]))["train"]) == 1
