import pytest

from gumun.korean.particles import are_particles, may_follow_noun


@pytest.mark.parametrize(
    "text", ["를", "은", "까지", "에서부터는", "에게", "로서의", "랑", "이라고", "님", "님이", "님께서는"]
)
def test_a_run_of_particles_is_known(text):
    assert are_particles(text) and may_follow_noun(text)


@pytest.mark.parametrize("text", ["", "진짜", "이거", "가방", "이님", "님님", "들", "였다", "를 ", "에서" * 200 + "!"])
def test_anything_else_is_no_run_of_particles(text):
    assert not are_particles(text)


def test_suffixes_the_copula_and_light_verbs_may_follow_a_noun_too():
    assert all(map(may_follow_noun, ["들에게", "적인", "다", "였다", "하고싶다", "됩니다", "한테도"]))
    assert not any(map(may_follow_noun, ["스트", "연구소", "물"]))
