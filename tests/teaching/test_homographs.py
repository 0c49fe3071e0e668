from gumun.teaching.homographs import Reading, count_readings, find_homographs, find_rival_stems, homograph_sentences
from gumun.treebank.sentence import Sentence, Word

SPELLINGS = {"싣ㄴ": "실은", "싣고": "싣고", "읽ㄴ": "읽은", "읽고": "읽고"}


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
        "실은 많+다",
    }
    assert made[0].text == "짐을 실은 책이 많다"


def test_no_more_words_are_made_than_were_asked_for():
    assert [len(sentence.words) for sentence in homograph_sentences(lambda: TEXT, spell, 10)] == [4, 4]


def test_a_form_that_hides_its_stem_is_taught_though_it_has_no_rival():
    made = homograph_sentences(lambda: TEXT[:20], spell, 1000)
    assert {(sentence.text, sentence.words[1].lemma) for sentence in made} == {("짐을 실은 책이 많다", "싣+ㄴ")}


def test_rival_stems_are_verbs_that_share_a_form_and_are_not_one_verb_cut_in_two_places():
    words = "걸어/걷+어/VV+EF 걸어/걸+어/VV+EF 보셔/보+시+어/VV+EP+EF 보셔/보시+어/VV+EF 새/새/NNG 새/사+이/VV+EF"
    assert find_rival_stems(count_readings([analysed(words)] * 3), spell) == {"걷", "걸"}
