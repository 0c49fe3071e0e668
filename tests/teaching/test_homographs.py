from gumun.teaching.readings.homographs import (
    Reading,
    count_readings,
    find_homographs,
    find_rival_verbs,
    homograph_sentences,
)
from gumun.treebank.sentence import Sentence, Word

SPELLINGS = {"싣ㄴ": "실은", "싣고": "싣고", "읽ㄴ": "읽은", "읽고": "읽고", "가늘ㄴ": "가는", "작ㄴ": "작은"}


def spell(morphemes):
    joined = "".join(morpheme.form for morpheme in morphemes)
    return SPELLINGS.get(joined, joined)


def analysed(text):
    columns = [word.split("/") for word in text.split()]
    return Sentence([Word(at, form, lemma=lemma, xpos=xpos) for at, (form, lemma, xpos) in enumerate(columns, 1)])


TEXT = [
    *[analysed("짐을/짐+을/NNG+JKO 싣고/싣+고/VV+EC")] * 10,
    *[analysed("읽은/읽+ㄴ/VV+ETM 책이/책+이/NNG+JKS 많다/많+다/VA+EF")] * 10,
    *[analysed("실은/실은/MAG 많다/많+다/VA+EF")] * 3,
    *[analysed("조용한/조용하+ㄴ/VA+ETM"), analysed("조용한/조용+하+ㄴ/XR+XSA+ETM")] * 3,
]


def test_a_reading_that_the_text_lacks_is_expected_from_its_stem_and_its_ending():
    found = find_homographs(count_readings(TEXT), spell)
    assert found == {Reading("실은", "실은", "MAG"): 3, Reading("실은", "싣+ㄴ", "VV+ETM"): 5}


def test_the_stem_gives_what_comes_before_and_the_ending_what_comes_after():
    made = list(homograph_sentences(lambda: TEXT, spell, 1000))
    assert {" ".join(word.lemma for word in sentence.words) for sentence in made} == {
        "짐+을 싣+ㄴ 책+이 많+다",
        "싣+ㄴ 짐+이 많+다",
        "실은 많+다",
    }
    assert "짐을 실은 책이 많다" in {sentence.text for sentence in made}


def test_no_more_words_are_made_than_were_asked_for():
    assert [len(sentence.words) for sentence in homograph_sentences(lambda: TEXT, spell, 10)] == [4, 4]


def test_a_form_that_hides_its_stem_is_taught_though_it_has_no_rival():
    made = homograph_sentences(lambda: TEXT[:20], spell, 1000)
    assert {word.lemma for sentence in made for word in sentence.words if word.form == "실은"} == {"싣+ㄴ"}


def test_rival_verbs_share_a_form_but_not_their_stem():
    words = "걸어/걷+어/VV+EF 걸어/걸+어/VV+EF 가/가+어/VV+EF 가/가+어/VV+EC 새/새/NNG 새/사+이/VV+EF"
    assert {one.lemma for one in find_rival_verbs(count_readings([analysed(words)]))} == {"걷+어", "걸+어"}


def test_an_adjective_modifies_the_noun_that_was_its_subject():
    text = [
        *[analysed("허리가/허리+가/NNG+JKS 가늘다/가늘+다/VA+EF")] * 10,
        *[analysed("가는/가늘+ㄴ/VA+ETM"), analysed("가는/가+는/VV+ETM")] * 3,
        *[analysed("작은/작+ㄴ/VA+ETM 나무를/나무+를/NNG+JKO 보다/보+다/VV+EF")] * 10,
    ]
    made = [sentence for sentence in homograph_sentences(lambda: text, spell, 1000) if len(sentence.words) > 1]
    assert {(one.text, one.words[0].lemma, one.get_comment("made")) for one in made} == {
        ("가는 허리를 보다", "가늘+ㄴ", "homograph")
    }
