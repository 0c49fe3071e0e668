import pytest

from gumun.treebank.conllu import write_conllu

# Figure 1 of the paper, in the tags and the tree of head-final Kaist.
FIGURE_1 = """
아내가 아내/ncn+가/jcs NOUN 2 nsubj
산 사/pvg+ㄴ/etm VERB 5 acl
프랑스의 프랑스/nq+의/jcm PROPN 5 nmod
여행 여행/ncpa NOUN 5 compound
가방을 가방/ncn+을/jco NOUN 7 obj
친구에게 친구/ncn+에게/jca ADV 7 obl
보이고 보이/pvg+고/ecx VERB 0 root
싶다 싶/px+다/ef AUX 7 aux
. ./sf PUNCT 8 punct
"""
# The topic passes over the nearest verb, and the subject does not.
TOPIC = """
형은 형/ncn+은/jxt NOUN 5 dislocated
동생이 동생/ncn+이/jcs NOUN 3 nsubj
쓴 쓰/pvg+ㄴ/etm VERB 4 acl
글을 글/ncn+을/jco NOUN 5 obj
읽었다 읽/pvg+었/ep+다/ef VERB 0 root
"""
JAPANESE_TOPIC = """\
# S-ID:topic-1
* 4D
+ 4D
姉 あね 姉 名詞 6 普通名詞 1 * 0 * 0
は は は 助詞 9 副助詞 2 * 0 * 0
、 、 、 特殊 1 読点 2 * 0 * 0
* 2D
+ 2D
妻 つま 妻 名詞 6 普通名詞 1 * 0 * 0
が が が 助詞 9 格助詞 1 * 0 * 0
* 3D
+ 3D
買った かった 買う 動詞 2 * 0 子音動詞ワ行 12 タ形 10
* 4D
+ 4D
本 ほん 本 名詞 6 普通名詞 1 * 0 * 0
を を を 助詞 9 格助詞 1 * 0 * 0
* -1D
+ -1D
見た みた 見る 動詞 2 * 0 母音動詞 1 タ形 10
。 。 。 特殊 1 句点 1 * 0 * 0
EOS
"""


@pytest.fixture
def figure_1(sentence):
    return sentence(FIGURE_1)


@pytest.fixture
def topic(sentence):
    return sentence(TOPIC)


@pytest.fixture
def knp():
    return JAPANESE_TOPIC


@pytest.fixture
def small_treebanks(tmp_path, figure_1, topic):
    """The overrides that put data=ja_ko on a few invented sentences."""
    for split in ("train", "dev", "test"):
        write_conllu([figure_1, topic] * 3, tmp_path / "korean" / f"{split}.conllu")
    (tmp_path / "japanese.knp").write_text(JAPANESE_TOPIC * 20, "utf-8")
    return [f"data.root={tmp_path / 'korean'}", f"data.japanese={tmp_path / 'japanese.knp'}", "logger=none"]
