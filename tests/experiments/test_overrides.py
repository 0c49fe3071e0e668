import pytest
from hydra.core.override_parser.overrides_parser import OverridesParser

from gumun.experiments.launch import launch
from gumun.experiments.overrides import for_hydra


def parse(*arguments):
    return OverridesParser.create().parse_override(for_hydra(arguments)[0])


@pytest.mark.parametrize("value", ["/자료/트리뱅크", "내 자료 (2판), 새것", "it's", "C:\\자료\\", "2024", "a=b"])
def test_a_folder_name_arrives_as_typed(value):
    assert parse(f"data.root={value}").value() == value


def test_a_release_is_not_a_number():
    assert parse("data.release=2.10").value() == "2.10"


def test_a_sweep_over_korean_names():
    assert list(parse("data.root=가,나", "--multirun").sweep_string_iterator()) == ["'가'", "'나'"]


def test_other_values_keep_their_types():
    assert [parse(f"key={value}").value() for value in ("3", "null", "[a,b]", "[가,나]")] == [
        3,
        None,
        ["a", "b"],
        ["가", "나"],
    ]


def test_a_sweep_that_a_config_starts_parts_its_releases(tmp_path):
    releases, overrides = [], ["sweep=seeds", "seed=1", "data=gsd", "data.release=2.2,2.10"]
    launch("train", lambda config: releases.append(config.data.release), [*overrides, f"hydra.sweep.dir={tmp_path}"])
    assert releases == ["2.2", "2.10"]
    assert list(parse("data.release=choice(2.2, 2.10)", "-m").sweep_string_iterator()) == ["'2.2'", "'2.10'"]
