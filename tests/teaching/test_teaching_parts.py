"""The parts of `make ready` that need no teacher."""

import gzip
import random

import pytest

from gumun.teaching import text
from gumun.teaching.kiwi import close_sentence
from gumun.teaching.made.typos import misspell
from gumun.teaching.selection import TREES, WORDS, choose
from gumun.teaching.treebank_spelling import TreebankSpelling
from gumun.teaching.treebanks import find_whole_verbs
from gumun.treebank.conllu import write_conllu
from gumun.treebank.morphemes import Morpheme
from gumun.treebank.sentence import Sentence, Word


def analyses(words):
    return [[Morpheme(*morpheme.split("/")) for morpheme in word.split("+")] for word in words.split()]


def tagged(words):
    built = []
    for number, item in enumerate(words.split(), 1):
        form, _, analysis = item.partition("=")
        built.append(word := Word(number, form))
        (word.morphemes,) = analyses(analysis)
    return Sentence(built)


def test_the_last_lines_of_a_file_are_never_taught(tmp_path, monkeypatch):
    monkeypatch.setattr(text, "SHARD_WORDS", 10)
    (tmp_path / "web").mkdir()
    lines = [f"{number}번이  왔다." for number in range(40)]
    (tmp_path / "web/news.txt.gz").write_bytes(gzip.compress("\r\n".join(lines).encode("cp949")))
    ((genre, file),) = text.text_files(tmp_path).items()
    shards = list(text.shards(file))
    assert (genre, len(shards)) == ("web_news", 6)
    assert [line for shard in shards for line in shard] == [f"{number}번이 왔다." for number in range(30)]
    assert list(text.shards(file, most_words=23)) == [*shards[:2], shards[2][:2]]
    assert list(text.shards(file, most_words=20)) == shards[:2]


def test_a_spelling_spells_and_tags_new_words_as_its_treebank_would():
    seen = [
        ("잡/VV+었/EP+다/EF", "잡/pvg+았/ep+다/ef"),
        ("먹/VV+었/EP+다/EF", "먹/pvg+었/ep+다/ef"),
        ("먹/VV+고/EC 싶/VX+다/EF", "먹/pvg+고/ecx 싶/px+다/ef"),
        ("먹/VV+고/EC 잡/VV+다/EF", "먹/pvg+고/ecc 잡/pvg+다/ef"),
    ]
    spelling = TreebankSpelling.learn([(analyses(unified), analyses(own)) for unified, own in seen] * 2)
    assert spelling.translate(analyses("막/VV+었/EP+다/EF")) == analyses("막/pvg+았/ep+다/ef")
    assert spelling.translate(analyses("접/VV+고/EC 싶/VX+다/EF")) == analyses("접/pvg+고/ecx 싶/px+다/ef")
    assert spelling.translate(analyses("아/IC")) == [[]]


def test_a_checked_spelling_leaves_to_the_treebank_what_it_would_cut_or_tag_otherwise():
    seen = [
        ("인간/NNG+성/XSN+을/JKO", "인간성/ncn+을/jco"),
        ("인간/NNG+을/JKO 학생/NNG+들/XSN", "인간/ncn+을/jco 학생/ncn+들/xsn"),
        ("학생/NNG+운동/NNG+을/JKO", "학생/ncn+운동/ncn+을/jco"),
    ]
    pairs = [(analyses(unified), analyses(own)) for unified, own in seen] * 2
    given = analyses("인간/NNG+성/XSN 상품/NNG+성/XSN 학생/NNG+운동/NNG 상품/NNG+들/XSN+을/JKO")
    assert all(TreebankSpelling.learn(pairs).translate(given))
    kept = analyses("학생/ncn+운동/ncn 상품/ncn+들/xsn+을/jco")
    assert TreebankSpelling.learn(pairs).checked_on(pairs).translate(given) == [[], [], *kept]


def test_a_short_verb_is_taught_although_the_treebank_wavers_on_its_ending():
    seen = [(f"{verb}/VV+ㄴ다/EF", f"{verb}/pvg+ㄴ다/{tag}") for verb in ("살", "만들") for tag in ("ef", "ef", "ecs")]
    pairs = [(analyses(unified), analyses(own)) for unified, own in seen]
    found = TreebankSpelling.learn(pairs).checked_on(pairs).translate(analyses("살/VV+ㄴ다/EF 만들/VV+ㄴ다/EF"))
    assert found == [*analyses("살/pvg+ㄴ다/ef"), []]


@pytest.mark.parametrize(
    ("word", "typos"),
    [
        ("만났다=만나/VV+었/EP+다/EF", {"만낫다", "만났당", "만났닼", "만났닷"}),
        ("많이=많이/MAG", {"마니"}),
        ("먹고=먹/VV+고/EC", {"먹구"}),
        ("창고=창고/NNG", {"창고"}),
    ],
)
def test_a_word_is_misspelled_as_people_do_it(word, typos):
    draw = random.Random(0)
    assert {misspell(tagged(word).words[0], draw) for _ in range(60)} == typos


def test_trees_come_from_every_genre_and_ambiguous_words_are_taught_first(tmp_path):
    plain = tagged("비가=비/NNG+가/JKS 오늘=오늘/NNG 많이=많이/MAG 온다=오/VV+ㄴ다/EF")
    walk, call = tagged("걸어요=걷/VV+어요/EF"), tagged("걸어요=걸/VV+어요/EF")
    write_conllu([plain] * 900, tmp_path / "news.conllu")
    write_conllu([walk, call] * 10 + [plain] * 300, tmp_path / "chat.conllu")
    chosen = choose({name: [tmp_path / f"{name}.conllu"] for name in ("news", "chat")}, 600, 100)
    words = {name: 4 * len(lessons[TREES]) for name, lessons in chosen.items()}
    assert 500 < sum(words.values()) < 700 and 1.2 < words["news"] / words["chat"] < 2.5
    assert set(range(20)) <= set(chosen["chat"][WORDS][:25])
    for lessons in chosen.values():
        numbers = [*lessons[TREES], *lessons[WORDS]]
        assert len(numbers) == len(set(numbers))


def test_a_verb_stays_whole_if_the_treebank_mostly_leaves_it_so():
    analyses = [
        ("알려진", "알려지+ㄴ", "pvg+etm", 3),
        ("알려졌다", "알리+어+지+었+다", "pvg+ecx+px+ep+ef", 9),
        ("떨어진", "떨어지+ㄴ", "pvg+etm", 9),
        ("떨어진", "떨+어+지+ㄴ", "pvg+ecx+px+etm", 1),
    ]
    words = [Word(1, form, lemma, xpos=xpos) for form, lemma, xpos, count in analyses for _ in range(count)]
    assert find_whole_verbs(words) == ["떨어지"]


@pytest.mark.parametrize(
    ("rows", "tags"),
    [
        ("불+을/NNG+JKO 끄+어/VV+EC", "VV+EF"),
        ("뭐/NP 먹+니/VV+EC ?/SF _/_", "VV+EF"),
        ("뭐/NP 먹+니/VV+EC ,/SP", "VV+EC"),
        ("비+가/NNG+JKS 오+면/VV+EC", "VV+EC"),
        ("꼭/MAG 가+어/VV+EC 보+기/VX+ETN", "VV+EC"),
    ],
)
def test_an_ending_that_closes_a_sentence_is_final(rows, tags):
    words = [Word(1, "x", row.split("/")[0], xpos=row.split("/")[1]) for row in rows.split()]
    closed = close_sentence([word.morphemes for word in words])
    assert "+".join(morpheme.tag for morpheme in closed[1]) == tags
