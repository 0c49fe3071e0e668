import json
from functools import partial

import pytest

import gumun
from benchmarks.peers import accuracy, words
from benchmarks.peers.systems.gumun import analyse_with
from gumun.errors import InputError
from gumun.teaching.headwords import is_held_out


def giving(**analysis):
    return lambda texts: [analysis] * len(texts)


def write_cases(path, answers):
    path.write_text("".join(json.dumps({"text": "", "morphemes": one}) + "\n" for one in answers))
    return path


@pytest.mark.parametrize("found", [[("걷", "pvg"), ("가장", "mag")], [("걷", "VV-I"), ("가장", "MAG")]])
def test_homographs_are_compared_across_tag_sets_in_both_shapes_of_answer(found, tmp_path):
    answers = [[["걷", "VV"], ["어", "EC"]], [["걸", "VV"]], ["가장", "MAG"], [["가장", "NNG"]]]
    cases = write_cases(tmp_path / "cases", answers)
    assert words.homographs(giving(morphemes=found), cases, "choose") == {"homographs": 100, "homographs_nested": 50}
    assert words.homographs(giving(morphemes=found), cases, "report") == {"homographs": 0, "homographs_nested": 0}


def test_an_empty_half_is_named(tmp_path):
    with pytest.raises(InputError, match="no line in the half report"):
        words.homographs(giving(), write_cases(tmp_path / "cases", [["가장", "MAG"]]), "report")


def test_spaces_count_only_between_letters():
    def analyse(texts):
        assert texts == ["비가,많이왔다고한다."]
        return [{"spaced": "비가 , 많이 왔다 고한다 ."}]

    assert words.spaces(analyse, ["비가, 많이 왔다고 한다."]) == 50


def test_only_held_out_examples_with_a_rival_stem_are_read(tmp_path):
    texts = [f"{number}번 길을  걸어 봤다." for number in range(20)]
    held_out, taught = next(filter(is_held_out, texts)), next(text for text in texts if not is_held_out(text))
    rows = [
        ("stem", "tag", "example", "word_index", "rivals"),
        ("걷", "VV", held_out, "3", "걷/VX 걸/VV"),
        ("걷", "VV", taught, "3", "걸/VV"),
        ("걷", "VV", held_out, "", "걸/VV"),
        ("보", "VV", held_out, "4", "보/VX 보/VA"),
        ("길", "NNG", held_out, "2", "긷/VV"),
    ]
    (tmp_path / "examples.tsv").write_text("".join("\t".join(row) + "\n" for row in rows), "utf-8")
    start = held_out.index("걸어")
    assert words.rival_verbs(tmp_path) == [(held_out, range(start, start + 2), "걷")]


@pytest.mark.parametrize(("stem", "score"), [("말하", 100), ("말", 100), ("걷", 0), ("하", 0)])
def test_the_stem_must_start_its_own_word(stem, score):
    found = giving(morphemes=[("걷", "VV"), ("“", "SS"), ("말", "NNG"), ("하", "XSV")], starts=[0, 3, 4, 5])
    assert words.headword_stems(found, [words.Example("걷고 “말해", range(3, 6), stem)]) == score


@pytest.mark.parametrize("system", ["gumun", "kiwi"])
def test_both_systems_say_where_their_morphemes_and_spaces_are(system):
    if system == "kiwi":
        pytest.importorskip("kiwipiepy")
    analyse = accuracy.open_kiwi() if system == "kiwi" else partial(analyse_with, gumun.load("unified"))
    assert words.headword_stems(analyse, [words.Example("비가 왔다. 밥을 먹었다.", range(10, 14), "먹")]) == 100
    assert words.spaces(analyse, ["동생이 학교에서 점심을 먹었다."]) == 100
