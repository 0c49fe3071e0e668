import pytest

from gumun.korean.lexicon.inflections import is_inflection, is_respelled


@pytest.mark.parametrize(
    ("stem", "conjugation", "ending", "real", "unreal"),
    [
        ("걷", "ㄷ", "ㄴ/ETM", "걸은", "걷은 건"),
        ("걸", "ㄹ", "은/etm", "건", "걸은"),
        ("묻", "regular", "어/EC", "묻어", "물어"),
        ("낫", "ㅅ", "아/EC", "나아", "낫아 나"),
        ("나", "regular", "아/EC", "나", "나아"),
        ("지", "regular", "면/EC", "지면", "지으면"),
        ("살", "ㄹ", "고/EC", "살고 살구", "사고"),
        ("공부하", "여", "였/EP", "공부했 공부하였", "공부핬"),
        ("배우", "regular", "어서/EC", "배워서 배우어서", "배우서"),
        ("이르", "러", "어/EC", "이르러", "일러"),
        ("가", "regular", "시/EP", "가시 가셨", "가으시"),
        ("아니", "regular", "야/EF", "아니야 아냐", "아야"),
    ],
)
def test_a_class_gives_some_spellings_and_not_others(stem, conjugation, ending, real, unreal):
    spellings = f"{real} {unreal}".split()
    assert [one for one in spellings if is_inflection(one, stem, conjugation, *ending.split("/"))] == real.split()


def test_a_spelling_by_sound_is_told_from_another_conjugation():
    assert is_respelled("머거", "먹") and is_respelled("잇다", "있") and is_respelled("만낫", "만나")
    assert not is_respelled("달아", "닫") and not is_respelled("걸은", "걸")
