import pytest

from gumun.conversion.unified.morphology.morphemes import unified_tag
from gumun.dictionary.tags import model_tag
from gumun.korean.tagsets import TAG_SETS, TAGS, common_tag, is_bound, pkt_tag, sejong_tag


@pytest.mark.parametrize(
    ("tags", "common", "sejong"),
    [
        ("jco JKO", "PCA", "JKO"),
        ("jcs PCA 助詞-格助詞", "PCA", "JKS"),
        ("pvg VV VV-I 動詞-タ形", "VV", "VV"),
        ("ecx EC EAU", "ECS", "EC"),
        ("nq NNP 名詞-地名", "NPR", "NNP"),
        ("nbu NNB NNBC NNX", "NNX", "NNB"),
        ("sl SSO SLQ", "SLQ", "SS"),
        ("su SY SSY W_URL", "SSY", "SW"),
        ("NOUN A JJ", None, None),
    ],
)
def test_the_names_of_all_sets_meet_in_one_tag(tags, common, sejong):
    assert {(common_tag(tag), sejong_tag(tag)) for tag in tags.split()} == {(common, sejong)}


def test_no_name_has_two_meanings():
    for row in TAGS:
        assert {common_tag(tag) for tag in f"{row.common} {row.kaist} {row.juman} {row.analysers}".split()} == {
            row.common
        }
        assert {sejong_tag(tag) for tag in f"{row.kaist} {row.analysers}".split()} <= {row.sejong.split()[0]}


def test_pkt_and_the_unified_scheme_draw_lines_of_their_own():
    assert [pkt_tag(tag) for tag in ("ecx", "ecs", "EC", "jcv")] == ["EAU", "ECS", "ECS", "PCA"]
    assert [unified_tag(tag) for tag in ("MMN", "NA", "f", "SL", "動詞")] == ["MM", "NNG", "NNG", "SL", None]


def test_bound_morphemes_are_known_in_every_set():
    assert all(map(is_bound, ["jca", "JKB", "PAD", "EAU", "jp", "XSN", "xsa", "XSM"]))
    assert not any(map(is_bound, ["xp", "mag", "MAG", "NNB", "VX", "JJ", ""]))


@pytest.mark.parametrize(
    ("given", "tag_set", "expected"),
    [
        ("JKO", "KAIST", "jco"),
        ("jco", "Sejong", "JKO"),
        ("nnbc", "KAIST", "nbn"),
        ("기호", "Sejong", "SW"),
        ("UN", "PKT", None),
    ],
)
def test_a_dictionarys_tag_becomes_the_models_nearest(given, tag_set, expected):
    assert model_tag(given, TAG_SETS[tag_set]) == expected
