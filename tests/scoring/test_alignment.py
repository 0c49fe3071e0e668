import pytest
from hypothesis import given
from hypothesis import strategies as st

from gumun.errors import GumunError
from gumun.scoring import breakdowns, morphemes, official
from gumun.scoring.alignment import judge
from gumun.treebank.sentence import MultiwordToken, Sentence, Word

TEXT = "가나다라마바사아자차"


@st.composite
def analyses(draw):
    """The same text, cut into words and sentences at random, with random tags and trees."""
    rows, form = [[]], ""
    for syllable in TEXT:
        form += syllable
        cut = "word" if syllable == TEXT[-1] else draw(st.sampled_from(["word", "word", "word", "none", "sentence"]))
        if cut != "none":
            rows[-1].append(form)
            form = ""
            rows += [[]] * (cut == "sentence")
    sentences = []
    for forms in rows:
        words = []
        for number, form in enumerate(forms, 1):
            head = 0 if number == len(forms) else draw(st.integers(number + 1, len(forms)))
            tag, label = draw(st.sampled_from(["NOUN", "VERB"])), draw(st.sampled_from(["acl", "acl:relcl", "obj"]))
            xpos = "+".join(draw(st.sampled_from(["ncn", "jcs"])) for _ in form)
            words.append(Word(number, form, "+".join(form), tag, xpos, head=head, deprel=label))
        sentences.append(Sentence(words))
    return sentences


@given(analyses(), analyses())
def test_counts_add_up_to_the_official_scores_whatever_the_tokens(gold, predicted):
    judged = judge(gold, predicted)
    expected = official.score_all(gold, predicted) | morphemes.score(gold, predicted)
    for metric in ("Words", "UPOS", "UAS", "LAS", "MorphemeF1"):
        credit, total = map(sum, zip(*(sentence.counts(metric) for sentence in judged), strict=True))
        assert 100 * credit / total == pytest.approx(expected[metric]), metric


@given(analyses(), analyses(), st.data())
def test_the_words_of_multiword_tokens_pair_as_in_the_official_scorer(gold, predicted, data):
    for sentence in (*gold, *predicted):
        if len(sentence.words) > 1 and data.draw(st.booleans()):
            first, second = sentence.words[:2]
            sentence.multiword_tokens.append(MultiwordToken(1, 2, (first.form + second.form, *"________")))
            second.form = data.draw(st.sampled_from([second.form, f"{second.form}ㄴ"]))
    judged, expected = judge(gold, predicted), official.score_all(gold, predicted)
    for metric in ("Words", "LAS"):
        credit, total = map(sum, zip(*(sentence.counts(metric) for sentence in judged), strict=True))
        assert 100 * credit / total == pytest.approx(expected[metric]), metric


@given(analyses(), analyses())
def test_every_breakdown_holds_each_word_once(gold, predicted):
    judged = judge(gold, predicted)
    words = sum(len(sentence.words) for sentence in gold)
    for breakdown in (breakdowns.by_arc_length, breakdowns.by_sentence_length, breakdowns.by_novelty):
        assert sum(map(len, breakdown(judged).values())) == words
    labels = breakdowns.by_label(judged, "LAS")
    assert sum(score.gold for score in labels) == words
    assert sum(score.predicted for score in labels) == sum(len(sentence.words) for sentence in predicted)
    assert all(score.right <= min(score.gold, score.predicted) for score in labels)


def test_arcs_fall_into_bins_by_their_gold_length():
    gold = [Sentence([Word(number, "집", head=13 * (number < 13)) for number in range(1, 14)])]
    sizes = {name: len(group) for name, group in breakdowns.by_arc_length(judge(gold, gold)).items()}
    assert sizes == {"1": 1, "2": 1, "3": 1, "4–6": 3, "7–10": 4, "11+": 2, "root": 1}


def test_another_text_is_refused():
    with pytest.raises(GumunError, match="do not spell the gold text"):
        judge([Sentence([Word(1, "집")])], [Sentence([Word(1, "길")])])
