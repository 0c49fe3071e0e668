from gumun.experiments.evaluation.scores import score_split, with_raw_text
from gumun.treebank.sentence import Sentence, Word


class Memory:
    """A parser that is right on what it has seen, and elsewhere hangs the verb from its subject."""

    metrics, reads = ("official",), ()

    def segment(self, text):
        forms = text.split()
        return [Sentence([Word(1, first), Word(2, last)]) for first, last in zip(forms[::2], forms[1::2], strict=True)]

    def predict(self, sentences):
        return [clause(one.text, (2, 0) if one.text == "비가 온다" else (0, 1)) for one in sentences]

    def diagnose(self, gold, predicted):
        return {}


def clause(text, heads=(2, 0)):
    words = enumerate(zip(text.split(), heads, strict=True), 1)
    return Sentence([Word(at, form, head=head, deprel="nsubj" if head else "root") for at, (form, head) in words])


def test_scores_from_gold_tokens_and_from_raw_text_are_also_given_without_the_sentences_of_train():
    gold = [clause("비가 온다"), clause("새가 운다")]
    scores = score_split(Memory(), "gsd_test", gold, with_raw_text(Memory(), gold, Memory().predict(gold)), gold[:1])
    assert {name: found["LAS"] for name, found in scores.items()} == {
        "gsd_test": 50,
        "gsd_test_raw": 50,
        "gsd_test_unseen": 0,
        "gsd_test_raw_unseen": 0,
    }
