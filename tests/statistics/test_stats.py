import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gumun.cli.commands.stats import stats
from gumun.corpora.survey import survey
from gumun.errors import InputError
from gumun.reports.papers.chun_2018 import paper_statistics
from gumun.treebank.conllu import write_conllu
from gumun.treebank.statistics import count_nonprojective_arcs, find_overlaps


@pytest.fixture
def treebank(sentence, tmp_path):
    sov = sentence("내가 나/NP PRON 3 nsubj\n떡을 떡/NNG NOUN 3 obj\n샀다 사/VV VERB 0 root\n. ./SF PUNCT 3 punct")
    osv = sentence("큰 크/VA ADJ 3 amod\n어제 어제/NNG NOUN 5 obl:tmod\n떡을 떡/NNG NOUN 5 obj\n"
                   "내가 나/NP PRON 5 nsubj\n샀다 사/VV VERB 0 root")  # fmt: skip
    write_conllu([sov, sov, osv], tmp_path / "자료" / "train.conllu")
    write_conllu([sov], tmp_path / "자료" / "test.conllu")
    return str(tmp_path / "자료")


def test_json(treebank, gumun):
    record = json.loads(gumun("stats", treebank, "--json").stdout)
    [counts] = record["treebanks"]
    assert (counts["sentences"], counts["words"], counts["duplicates"]) == (4, 17, 2)
    assert (counts["upos"]["NOUN"], counts["deprels"]["obl"]) == (5, 1)
    assert counts["word_order"] == {"OSV": 1, "SOV": 3}
    assert counts["nonprojective"] == {"sentences": 1, "arcs": 1}
    assert counts["head_direction"]["punct"] == {"head_final": 0, "head_first": 3}
    assert record["overlaps"] == [
        {"part": "자료 train", "other": "자료 train", "sentences": 1},
        {"part": "자료 test", "other": "자료 train", "sentences": 1},
    ]


def test_tables_and_plots(treebank, tmp_path):
    files = [f"{treebank}/train.conllu", f"{treebank}/test.conllu"]
    stats(files, paper=True, plots=tmp_path / "plots", plot_format="svg", output=str(tmp_path / "stats.md"))
    table = (tmp_path / "stats.md").read_text("utf-8")
    assert "| Sentences | 3 | 1 | 6339 | 5010 | 27363 |" in table
    assert "| test.conllu | train.conllu | 1 |" in table
    assert "nsubj" in (tmp_path / "plots" / "deprels.svg").read_text("utf-8")


def test_named_columns_and_their_distance(treebank, capsys):
    stats([f"전={treebank}/train.conllu", f"전 통일={treebank}/test.conllu"], format_name="markdown")
    tables = capsys.readouterr().out
    assert "|  | 전 | 전 통일 |" in tables
    # Of 13 words, an ADJ and a fourth NOUN are what the test file's shares lack.
    assert f"| 전 통일 | {100 * (1 / 13 + 4 / 13 - 1 / 4):.2f} |" in tables


def test_an_empty_file_is_refused(tmp_path):
    (tmp_path / "empty.conllu").touch()
    with pytest.raises(InputError, match="holds no sentence"):
        survey([str(tmp_path / "empty.conllu")])


@given(st.data(), st.permutations(range(1, 9)))
def test_nonprojective_arcs_against_the_definition(data, order):
    heads = [0] * 9
    for done, word in enumerate(order[1:], 1):
        heads[word] = data.draw(st.sampled_from(order[:done]))

    def is_below(word, head):
        return word == head or (word != 0 and is_below(heads[word], head))

    crossing = [w for w in order if not all(is_below(b, heads[w]) for b in range(min(w, heads[w]), max(w, heads[w])))]
    assert count_nonprojective_arcs(heads) == len(crossing)


def test_the_papers_columns_add_up_to_its_totals():
    totals = [(column.upos.total(), column.deprels.total()) for column in paper_statistics()]
    assert totals == [(80392, 80392), (132041, 132041), (350090, 350090)]


def test_gsd_has_the_duplicates_that_the_paper_counts(treebanks):
    [gsd] = survey(["gsd"])
    assert gsd.duplicates == 195
    assert ("gsd test", "gsd train", 113) in find_overlaps([gsd])
