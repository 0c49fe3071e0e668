"""People's labels and the lexicon overrule Kiwi."""

from types import SimpleNamespace

import pytest

from gumun.korean.lexicon import Entry
from gumun.korean.morphemes import read_morphemes
from gumun.teaching.headwords import Label, agrees, held_out_examples, is_held_out, overruled, read_examples
from gumun.teaching.names import with_whole_names
from gumun.teaching.readings.collocations import collocation_sentences, shared_forms
from gumun.teaching.readings.corrections import Corrections, count_analyses, count_words
from gumun.teaching.readings.held_out import HeldOut
from gumun.teaching.readings.inflections import Inflections
from gumun.teaching.readings.misses import find_misses
from gumun.teaching.readings.slips import Slips
from gumun.teaching.readings.verb_choice import VerbChoice
from gumun.treebank.entities import Entity, label_entities
from gumun.treebank.sentence import Sentence, Word

WALK, HANG, GRIND = Entry("걷", "VV", "ㄷ"), Entry("걸", "VV", "ㄹ"), Entry("갈", "VV", "ㄹ")
LEXICON = [
    WALK,
    HANG,
    GRIND,
    Entry("가", "VV", "regular"),
    Entry("재밌", "VA", "regular"),
    Entry("먹", "VV", "regular"),
]
LEXICON += [Entry(noun, "NNG") for noun in ("길", "전화", "밥", "이", "경찰", "금융", "초등학교", "초등")]


def tagged(text):
    words = []
    for number, (form, _, analysis) in enumerate((item.partition("=") for item in text.split()), 1):
        words.append(word := Word(number, form))
        word.morphemes = read_morphemes(analysis.replace("+", " "))
    return Sentence(words)


TEXT = [
    *[tagged("길을=길/NNG+을/JKO 걷고=걷/VV+고/EC")] * 200,
    *[tagged("전화를=전화/NNG+를/JKO 걸고=걸/VV+고/EC")] * 200,
    *[tagged("밥은=밥/NNG+은/JX 먹어요=먹/VV+어요/EF"), tagged("먹는=먹/VV+는/ETM 밥=밥/NNG")] * 900,
    *[tagged("재밌게=재밌/VA+게/EC")] * 40,
    *[tagged("가고=가/VV+고/EC")] * 900,
]
WORDS = count_words(TEXT)
INFLECTIONS = Inflections(LEXICON, count_analyses(WORDS))


def corrected(text, names=()):
    verbs = VerbChoice(INFLECTIONS, WORDS)
    verbs.learn(TEXT)
    (sentence,) = Corrections(LEXICON, names, WORDS, verbs)([tagged(text)])
    return [word.lemma for word in sentence.words]


def test_the_forms_that_two_stems_share_follow_from_their_classes():
    shared = {form: {one.entry.form for one in own} for form, own in INFLECTIONS.rivals.items()}
    assert shared == {"걸어요": {"걷", "걸"}, "가는": {"가", "갈"}}


@pytest.mark.parametrize(
    ("given", "right"),
    [
        ("길을=길/NNG+을/JKO 걸어요=걸/VV+어요/EF", ["길+을", "걷+어요"]),
        ("전화를=전화/NNG+를/JKO 걸어요=걸/VV+어요/EF", ["전화+를", "걸+어요"]),
        ("밥을=밥/NNG+을/JKO 걸어요=걷/VV+어요/EF", ["밥+을", "걷+어요"]),  # nothing speaks against Kiwi
        ("재밋게=재밋/NNG+이/VCP+게/EC", ["재밌+게"]),
        ("으로=으/NNG+로/JKB 쇼츠를=쇼츠/NNG+를/JKO", ["_", "쇼츠+를"]),
    ],
)
def test_what_kiwi_misreads_is_put_right_or_not_taught(given, right):
    assert corrected(given) == right


def test_a_known_name_is_one_morpheme_unless_it_is_a_common_noun_too():
    given = "금융감독원이=금융/NNG+감독원/NNG+이/JKS 초등학교=초등/NNG+학교/NNG"
    assert corrected(given, {"금융감독원", "초등학교"}) == ["금융감독원+이", "초등+학교"]


@pytest.mark.parametrize(
    ("analysis", "entry", "expected"),
    [
        ("공부/NNG 하/XSV ㄴ/ETM", Entry("공부하", "VV", "여"), True),
        ("좋/VA 어/EC 하/VX 다/EF", Entry("좋아하", "VV", "여"), True),
        ("인간/NNG 성/XSN 이/JKS", Entry("인간성", "NNG"), True),
        ("항/NNG 의/JKG", Entry("항의", "NNG"), False),
        ("가장/MAG", Entry("가장", "NNG"), False),
        ("버리/VX 는/ETM", Entry("버리", "VV", "regular"), False),
    ],
)
def test_an_analysis_may_cut_its_headword_into_pieces(analysis, entry, expected):
    assert agrees(read_morphemes(analysis), entry) is expected


def test_a_headword_overrules_kiwi_on_its_own_word_alone():
    given = tagged("이를=이/NP+를/JKO 가는=가/VV+는/ETM 버릇=버릇/NNG")
    (sentence,) = overruled([given], {given.text: [Label(GRIND, 1, "가는")]}, INFLECTIONS)
    assert [(word.lemma, word.misc) for word in sentence.words] == [
        ("이+를", "_"),
        ("갈+는", "Headword=Yes"),
        ("버릇", "_"),
    ]


def test_held_out_examples_are_not_read_to_be_taught(tmp_path):
    texts = [f"{count}리를 걸어요" for count in range(40)]
    rows = "".join(f"걷\tVV\tㄷ\t{text}\t2\t걸어요\t걸/VV\n" for text in texts)
    header = "stem\ttag\tconjugation\texample\tword_index\tword\trivals\n"
    (tmp_path / "examples.tsv").write_text(header + rows, "utf-8")
    held_out, taught = held_out_examples(tmp_path), read_examples(tmp_path)
    assert held_out == set(filter(is_held_out, texts)) == set(texts) - set(taught)
    assert 5 <= len(held_out) <= 15
    assert set(map(tuple, taught.values())) == {(Label(WALK, 1, "걸어요"),)}


def test_a_sentence_is_held_out_however_it_is_spaced_or_cut():
    held_out = HeldOut(["배우들 연기가 정말 좋았다 다시 보고 싶다", "최고"])
    texts = ["배우들연기가 정말 좋았다", "최고", "다시 보고", "배우들 연기가 정말 나빴다"]
    assert [text in held_out for text in texts] == [True, True, False, False]


def test_a_name_that_people_labelled_is_one_morpheme():
    given = tagged("가은은=가/VV+은/ETM+은/JX 동부경찰서=동부/NNG+경찰서/NNG 경찰=경찰/NNG")
    label_entities(given.words, given.text, [Entity("", "PS", 0, 2), Entity("", "OG", 4, 9), Entity("", "OG", 10, 12)])
    (sentence,) = with_whole_names([given], INFLECTIONS, LEXICON)
    assert [(word.lemma, word.xpos) for word in sentence.words] == [
        ("가은+은", "NNP+JX"),
        ("동부경찰서", "NNP"),
        ("경찰", "NNG"),
    ]


def test_a_verb_is_inflected_into_the_forms_that_it_shares_and_keeps_its_nouns():
    made = list(collocation_sentences(TEXT, shared_forms(INFLECTIONS, WORDS), 90))
    assert {(one.words[0].form, one.words[1].form, one.words[1].lemma) for one in made} == {
        ("길을", "걸어요", "걷+어요"),
        ("전화를", "걸어요", "걸+어요"),
    }
    assert 18 <= len(made) <= 22


def test_an_object_may_come_after_its_verb():
    text = [*TEXT, *[tagged("칼을=칼/NNG+을/JKO 갈고=갈/VV+고/EC")] * 50]
    text.append(tagged("형이=형/NNG+이/JKS 문을=문/NNG+을/JKO 열었다=열/VV+었/EP+다/EF .=./SF"))
    made = collocation_sentences(text, shared_forms(INFLECTIONS, count_words(text)), 500)
    assert "형+이 갈+는 칼+을 열+었+다 ." in {" ".join(word.lemma for word in one.words) for one in made}


def slips():
    words = {("길이", "길+이", "NNG+JKS"): 9000, ("밥은", "밥+은", "NNG+JX"): 9000, ("차는", "차+는", "NNG+JX"): 900}
    words |= {("아는", "아+는", "NNG+JX"): 40, ("아는", "알+는", "VV+ETM"): 200, ("차는", "차+는", "VV+ETM"): 900}
    words |= {("아세요", "아+시+어요", "IC+EP+EF"): 60, ("아세요", "알+시+어요", "VV+EP+EF"): 20}
    words |= {("되서", "되+서", "VV+EC"): 20, ("돼서", "되+어서", "VV+EC"): 300, ("안고", "안+고", "VV+EC"): 90}
    words |= {("않고", "않+고", "VX+EC"): 900, ("치발기", "치+발기", "VV+NNG"): 5}
    words |= {("별점", "별+점", "MM+NNG"): 30, ("별점이", "별점+이", "NNG+JKS"): 20, ("이날", "이+날", "MM+NNG"): 30}
    return Slips(words, {"별점", "이날"})


@pytest.mark.parametrize(
    ("given", "right"),
    [
        ("아는 아+는 NNG+JX", "알/VV 는/ETM"),  # no other word has the noun
        ("아세요 아+시+어요 IC+EP+EF", "알/VV 시/EP 어요/EF"),
        ("되서 되+서 VV+EC", "되/VV 어서/EC"),
        ("별점 별+점 MM+NNG", "별점/NNG"),
        ("치발기 치+발기 VV+NNG", ""),
        ("차는 차+는 NNG+JX", None),
        ("안고 안+고 VV+EC", None),  # although it is a typo of 않고 too
        ("이날 이+날 MM+NNG", None),  # which Kiwi always cuts
    ],
)
def test_an_analysis_that_the_rest_of_the_text_speaks_against_is_mended(given, right):
    assert slips().mend(*given.split()) == (right if right is None else tuple(read_morphemes(right)))


def test_a_particle_that_hangs_on_a_symbol_is_no_noun():
    words = {("의", "의", "JKG"): 50, ("의", "의", "NNG"): 3}
    glued, apart = (tagged("%=%/SW 의=의/NNG") for _ in range(2))
    glued.words[0].space_after = False
    correct = Corrections([Entry("의", "NNG")], (), words, VerbChoice(INFLECTIONS, words))
    assert [sentence.words[1].xpos for sentence in correct([glued, apart])] == ["JKG", "NNG"]


def test_the_contracted_negative_copula_is_a_rival_of_to_know():
    words = count_words([tagged("아니야=아니/VCN+야/EF 먹냐=먹/VV+냐/EF")])
    rivals = Inflections([Entry("알", "VV", "ㄹ")], count_analyses(words)).rivals
    assert {one.entry.form for one in rivals["아냐"]} == {"알", "아니"}


def test_a_miss_is_another_first_morpheme_or_another_class_than_people_chose():
    taught, read = zip(
        ("걸어요=걷/VV+어요/EF", "걸어요=걸/VV+어요/EF"),
        ("논의=논의/NNG", "논의=논/NNG+의/JKG"),
        ("찾아보고=찾/VV+어/EC+보/VX+고/EC", "찾아보고=찾아보/VV+고/EC"),
        ("오늘=오늘/MAG", "오늘=오늘/NNG"),
        ("가장=가장/NNG", "가장=가장/MAG"),
        strict=True,
    )
    sentences = list(map(tagged, taught))
    sentences[-1].words[0].set_misc("Headword", "Yes")
    model = SimpleNamespace(predict=lambda _: list(map(tagged, read)))
    assert find_misses(sentences, model) == {"misses": [0, 1], "missed_headwords": [4]}
