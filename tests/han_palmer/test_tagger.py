import pytest

from gumun.classical.han_palmer.system import HanPalmerTagger
from gumun.corpora.corpus import Corpus
from gumun.corpora.ud import published
from gumun.errors import GumunError
from gumun.scoring.morphemes import score
from gumun.system import hide_answers, load_system
from gumun.treebank.morphemes import Morpheme
from gumun.treebank.sentence import Sentence, Word

TREEBANK = """
제가=제/NPN+가/PCA 관측=관측/NNC 사항을=사항/NNC+을/PCA 보고했습니다=보고하/VV+었/EPF+습니다/EFN .=./SFN
누가=누구/NPN+가/PCA 권한을=권한/NNC+을/PCA 얻었습니까=얻/VV+었/EPF+습니까/EFN ?=?/SFN
학도=학도/NNC 대표가=대표/NNC+가/PCA 바다=바다/NNC 사진도=사진/NNC+도/PAU 찍는다=찍/VV+는다/EFN .=./SFN
"""
TO_THE_LETTER = {"affixes": False, "match": "longest", "split": "longest"}


def analysed(line):
    words = []
    for number, item in enumerate(line.split(), 1):
        form, analysis = item.split("=")
        words.append(Word(number, form))
        words[-1].morphemes = [Morpheme(*morpheme.split("/")) for morpheme in analysis.split("+")]
    return Sentence(words)


def trained(more="", **settings):
    tagger = HanPalmerTagger(**settings)
    tagger.fit(Corpus("invented", {"train": lambda: map(analysed, (TREEBANK + more).strip().splitlines())}), None)
    return tagger


def tag(tagger, text):
    return " ".join("+".join(map(str, w.morphemes)) for s in tagger.predict(tagger.segment(text)) for w in s.words)


@pytest.mark.parametrize("settings", [TO_THE_LETTER, {}])
def test_the_unknown_verb_of_example_12(settings):
    expected = "제/NPN+가/PCA 관측/NNC 사항/NNC+을/PCA 잊/VV+었/EPF+습니다/EFN ./SFN"
    assert tag(trained(**settings), "제가 관측 사항을 잊었습니다.") == expected


def test_a_listed_noun_is_not_retagged():
    assert tag(trained(**TO_THE_LETTER), "학도 권한도") == "학도/NNC 권한/NNC+도/PAU"


def test_diagnosis_counts_words_before_and_after_the_update():
    gold = [analysed("누가=누구/NPN+가/PCA 관측=관측/NNC 사항을=사항/NNC+을/PCA 잊었습니다=잊/VV+었/EPF+습니다/EFN")]
    figures = trained(**TO_THE_LETTER).diagnose(gold, gold)
    assert figures["unknown_words"] == 25
    assert (figures["tag_accuracy_before_update"], figures["tag_accuracy_after_update"]) == (75, 100)


@pytest.mark.parametrize(
    ("word", "kind", "mended"),
    [
        ("정직하지=정직하/VJ+지/ECS", "tagging", True),
        ("피울=피우/VV+ㄹ/EAN", "spelling_recovery", False),
        ("부대로=부대/NNC+로/PAD", "ambiguity", True),
        ("포도=포도/NNC", "missing_common_noun", False),
        ("훈련이군=훈련/NNC+이/CO+군/EFN", "missing_template", False),
        ("소대에까지=소대/NNC+에까지/PAD", "missing_inflection", False),
    ],
)
def test_the_errors_of_table_viii_and_those_that_the_special_cases_mend(word, kind, mended):
    more = "부대=부대/NNC 법대로=법/NNC+대로/PAD 차로=차/NNC+로/PAD 역까지=역/NNC+까지/PAD"
    more += " 먹지=먹/VV+지/ECS 정직하다=정직하/VJ+다/EFN"
    gold = [analysed(word)]
    errors = trained(more, **TO_THE_LETTER).diagnose(gold, gold)["errors"]
    assert {name: count for name, count in errors.items() if count} == {kind: 1}
    plus = trained(more, **TO_THE_LETTER | {"split": "special_cases"})
    assert (tag(plus, word.partition("=")[0]) == word.partition("=")[2]) == mended


def test_a_saved_tagger_keeps_its_settings_and_answers(tmp_path):
    tagger = trained(**TO_THE_LETTER)
    tagger.save(tmp_path / "model")
    loaded = load_system(tmp_path / "model")
    assert loaded.settings == tagger.settings
    assert tag(loaded, "누가 숙제를 잊었습니까?") == tag(tagger, "누가 숙제를 잊었습니까?")


def test_a_very_long_word_is_kept_whole():
    assert tag(trained(), "가" * 100_000 + "을") == "가" * 100_000 + "/NNC+을/PCA"


def test_mistakes_are_named():
    with pytest.raises(GumunError, match="match must be longest, shortest or stems"):
        HanPalmerTagger(match="best")
    with pytest.raises(GumunError, match="no training word with morphemes"):
        HanPalmerTagger().fit(Corpus("bare", {"train": lambda: [Sentence([Word(1, "책")])]}), None)


def test_the_stem_dictionary_helps_on_kaist(treebanks):
    sentences = published("kaist")["dev"]
    train, held_out = sentences[:1200], sentences[-100:]
    scores = []
    for tagger in (HanPalmerTagger(**TO_THE_LETTER), HanPalmerTagger()):
        tagger.fit(Corpus("kaist", {"train": lambda: train}), None)
        scores.append(score(held_out, tagger.predict(list(map(hide_answers, held_out))))["MorphemeF1"])
    assert 60 < scores[0] < scores[1] - 5
