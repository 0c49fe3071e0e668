import gzip
from itertools import chain, repeat

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gumun.conversion.modernize import modernize
from gumun.conversion.source import convert_files
from gumun.conversion.treebanks import SOURCES
from gumun.errors import InputError
from gumun.inputs.options import ReadOptions
from gumun.inputs.reading import read_file
from gumun.text.lines import read_lines, split_lines
from gumun.treebank.conllu import parse_conllu, split_blocks
from gumun.treebank.formats import any_trees
from gumun.treebank.formats.bunsetsu import parse_knp
from gumun.treebank.formats.phrase_files import split_trees
from gumun.treebank.notation.penn import split_penn_trees
from gumun.treebank.sentence import Sentence, Word
from gumun.treebank.statistics import count_nonprojective_arcs


def chain_of(length):
    return "".join(f"{n}\t말\t_\t_\t_\t_\t{n - 1}\tflat\t_\t_\n" for n in range(1, length + 1)) + "\n"


def test_a_line_has_a_limit_in_every_reader(tmp_path):
    (path := tmp_path / "a.conllu.gz").write_bytes(gzip.compress(b"#\n" + b"#" * 2_000_001 + b"\n"))
    with path.open("rb") as stream:
        for reader in (
            read_lines(path),
            any_trees.read_trees(path),
            read_file(stream, str(path), ReadOptions()).conllu,
        ):
            with pytest.raises(InputError, match=r"a\.conllu\.gz:2: the line is longer than 2,000,000 characters"):
                list(reader)


def test_a_small_limit_holds_in_the_middle_of_a_chunk():
    with pytest.raises(InputError, match="a:3: the line is longer than 4"):
        list(split_lines(["a\nabcd\nabcde\na\n"], "a", 4))


@pytest.mark.parametrize(
    ("split", "first", "again"),
    [
        (split_blocks, "# a", "# a"),
        (split_blocks, "1\t말", "2\t말"),
        (split_trees, "(S", " (NP 말/NNC)"),
        (split_penn_trees, "(S", " (NN a)"),
        (parse_knp, "# S-ID:1", "* -1D"),
    ],
)
@pytest.mark.parametrize(("padding", "limit"), [(0, "100,000 lines"), (1000, "2,000,000 characters")])
def test_an_endless_sentence_is_refused(split, first, again, padding, limit):
    lines = chain([first], repeat(again + "a" * padding, 100_010 if not padding else 2_010))
    with pytest.raises(InputError, match=rf"a:\d+: the sentence that starts on line 1 is longer than {limit}"):
        list(split(lines, "a"))


def test_the_format_is_found_without_holding_many_long_lines():
    assert len(any_trees._opening(repeat("#" * 1_000_000))) == 2


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (["1\ta" + "\u0315\u0300" * 501 + "\t_" * 8], "a:1: a letter has more than 1,000 combining marks"),
        ([f"{id}\ta" + "\t_" * 8 for id in ("1-2", "1", "2-3")], "a:3: the multiword token 2-3 overlaps"),
    ],
)
def test_rows_that_cannot_be_compared_are_refused(rows, message):
    with pytest.raises(InputError, match=message):
        list(parse_conllu(rows, "a"))


def test_conversion_can_skip_a_sentence_past_its_limits(tmp_path):
    (path := tmp_path / "a.conllu").write_text(
        chain_of(1001) + "#" * 100_000 + "\n" + chain_of(1) + chain_of(1000), "utf-8"
    )
    causes = []
    (kept,) = convert_files(SOURCES["ud"], [path], reject=lambda block, error: causes.append(error.cause))
    assert len(kept.words) == 1000 and "has 1,001 words" in causes[0] and "up to 100,000" in causes[1]
    with pytest.raises(InputError, match="has 1,001 words"):
        modernize(Sentence([Word(n, "말", head=n - 1) for n in range(1, 1002)]))


@given(st.permutations(range(1, 13)), st.randoms())
def test_nonprojective_arcs_agree_with_their_definition(order, random):
    heads = [0] * 13
    for at, word in enumerate(order[1:], 1):
        heads[word] = random.choice(order[:at])

    def is_below(word, head):
        return word == head or (word != 0 and is_below(heads[word], head))

    arcs = [(word, head) for word, head in enumerate(heads) if head]
    crossing = sum(any(not is_below(n, head) for n in range(min(word, head), max(word, head))) for word, head in arcs)
    assert count_nonprojective_arcs(heads) == crossing
