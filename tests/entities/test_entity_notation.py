"""Entities in MISC, in KLUE-NER's files, and before the scorer."""

import gzip
import json
import unicodedata
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gumun.corpora.klue import klue_ner, klue_ner_texts
from gumun.errors import InputError
from gumun.scoring import score_with
from gumun.treebank.conllu import format_conllu, parse_conllu, write_conllu
from gumun.treebank.entities import Entity, is_labelled, label_entities
from gumun.treebank.formats.klue_ner import parse_klue_ner
from gumun.treebank.sentence import Sentence, Word


@pytest.fixture
def labelled(marked):
    def build(line, tokens=None):
        text, entities = marked(line)
        sentence = Sentence([Word(at, form) for at, form in enumerate((tokens or text).split(), 1)])
        label_entities(sentence.words, text, entities)
        return sentence

    return build


def test_a_word_has_a_tag_for_each_entity_that_it_has_a_part_in(labelled):
    sentence = labelled("<조 바이든:PS>은 <한:LC><미:LC> 회담에 왔다")
    assert sentence.column("misc") == ["NER=B-PS", "NER=I-PS:0-3", "NER=B-LC:0-1,B-LC:1-2", "_", "_"]
    assert sentence.entities == [("조 바이든", "PS", 0, 5), ("한", "LC", 7, 8), ("미", "LC", 8, 9)]


def test_a_sentence_without_entities_is_told_from_one_without_labels(labelled):
    sentence = labelled("비가 온다")
    assert (sentence.column("misc"), sentence.entities) == (["NER=O", "_"], [])
    assert is_labelled(sentence.words) and not is_labelled([Word(1, "비가", misc="OWNER=me")])


def test_entities_survive_conllu_and_the_validator(sentence, marked, validation_errors):
    parsed = sentence(
        "조 조/NNP PROPN 3 nsubj\n바이든이 바이든/NNP+이/JKS PROPN 1 flat\n왔다 오/VV+았다/EF VERB 0 root"
    )
    label_entities(parsed.words, *marked("<조 바이든:PS>이 왔다"))
    (again,) = parse_conllu(format_conllu(parsed).splitlines(), "<test>")
    assert (again.entities, validation_errors([again])) == ([("조 바이든", "PS", 0, 5)], "")


def test_the_text_may_be_spaced_and_composed_otherwise_than_the_words(marked):
    words = [Word(1, "서울"), Word(2, "시청에", misc="NER=B-OG|Note=kept")]
    label_entities(words, *marked(unicodedata.normalize("NFD", "\x7f <서울시 청:LC>에")))
    assert [word.misc for word in words] == ["NER=B-LC", "Note=kept|NER=I-LC:0-2"]
    with pytest.raises(ValueError, match="do not spell the text"):
        label_entities(words, "부산 시청에", [])


@given(
    st.text("가나다a1", min_size=1, max_size=12), st.sets(st.integers(0, 12)), st.sets(st.integers(0, 12)), st.data()
)
def test_any_spans_come_back_from_any_tokens(text, cuts, edges, data):
    cuts, edges = (sorted({0, len(text), *[at for at in places if at < len(text)]}) for places in (cuts, edges))
    spans = [(data.draw(st.sampled_from(["", "PS", "LC"])), *span) for span in pairwise(edges)]
    entities = [Entity(text[start:end], label, start, end) for label, start, end in spans if label]
    words = [Word(at, text[a:b], misc="SpaceAfter=No") for at, (a, b) in enumerate(pairwise(cuts), 1)]
    label_entities(words, text, entities)
    assert Sentence(words).entities == entities


@pytest.mark.parametrize(("item", "cause"), [("PS", "no tag such as"), ("B-PS:1-9", "within the word's 2 characters")])
def test_a_bad_item_is_refused_with_its_place(item, cause):
    (sentence,) = parse_conllu(["", f"1\t민수\t_\t_\t_\t_\t_\t_\t_\tNER={item}"], "names.conllu")
    with pytest.raises(InputError, match=rf"names.conllu:2: word 1 \(민수\).*{cause}"):
        sentence.entities  # noqa: B018


def test_klue_files_give_text_and_spans(as_klue):
    lines = as_klue(["#1은< 3개:QT>, <조 바이든:PS>", "비"]).splitlines()
    assert [one[:3] for one in parse_klue_ner(lines, "dev.tsv")] == [
        ("made-0", "#1은 3개, 조 바이든", [("3개", "QT", 4, 6), ("조 바이든", "PS", 8, 13)]),
        ("made-1", "비", []),
    ]
    with pytest.raises(InputError, match=r"dev.tsv:2: expected one character"):
        list(parse_klue_ner(["비\tO", "서울\tB-LC"], "dev.tsv"))


def test_a_part_of_train_is_for_choosing_and_the_published_dev_for_reporting(as_klue, tmp_path):
    (tmp_path / "x-train.tsv.gz").write_bytes(gzip.compress(as_klue(f"<{n}개:QT>다." for n in range(200)).encode()))
    (tmp_path / "x_dev.tsv").write_text(as_klue(["(<서울:LC>)에 산다."]), "utf-8")
    corpus = klue_ner(str(tmp_path))
    assert len(corpus["train"]) + len(corpus["dev"]) == 200 and 3 < len(corpus["dev"]) < 20
    assert [one.text for one in klue_ner_texts("dev", str(tmp_path))] == [one.text for one in corpus["dev"]]
    assert [(one.text, one.entities) for one in corpus["test"]] == [("(서울)에 산다.", [("서울", "LC", 1, 3)])]


def test_the_scorer_needs_the_label_and_both_edges_but_not_the_tokens(labelled):
    gold = [labelled("<조 바이든:PS>은 <미국:LC>에"), labelled("<서울:LC>과 <부산:LC>")]
    found = [labelled("<조 바이든:PS>은 <미국에:LC> <서울:LC>과 <부산:OG>", "조바이든 은 미국 에 서울과 부산")]
    assert score_with(["entities"], gold, found) == {
        "EntityP": 50, "EntityR": 50, "EntityF1": 50, "EntityMacroF1": 46.67,
        "EntityF1_LC": 40, "EntityF1_OG": 0, "EntityF1_PS": 100,
    }  # fmt: skip
    assert score_with(["entities"], [Sentence([Word(1, "비")])], [labelled("<비:PS>")]) == {}


def test_gumun_score_takes_klues_file_as_gold(gumun, as_klue, labelled, tmp_path):
    (tmp_path / "dev.tsv.gz").write_bytes(gzip.compress(as_klue(["<서울:LC>에서 <부산:LC>까지"]).encode()))
    write_conllu([labelled("<서울:LC>에서 부산까지")], tmp_path / "found.conllu")
    scores = json.loads(gumun("score", "dev.tsv.gz", "found.conllu", "--json", cwd=tmp_path).stdout)
    assert (scores["EntityP"], scores["EntityR"], "Tokens" in scores) == (100, 50, False)
