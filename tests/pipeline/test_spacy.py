import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import gumun

# spaCy imports torch, which takes longer than all these tests.
pytestmark = pytest.mark.slow
TEXT = " 아내가 산  가방을 보았다.\n\n비가 온다. "


@pytest.fixture(scope="module")
def spacy_nlp():
    from gumun import spacy_pipeline

    return spacy_pipeline.load()


def test_a_doc_has_the_whole_analysis(spacy_nlp):
    doc, own = spacy_nlp(TEXT), gumun.load("unified")(TEXT)
    assert [sentence.text.strip() for sentence in doc.sents] == ["아내가 산  가방을 보았다.", "비가 온다."]
    words = [(word, sentence) for sentence in own.sentences for word in sentence.words]
    for token, (word, sentence) in zip([token for token in doc if not token.is_space], words, strict=True):
        assert (token.idx, token.lemma_, token.pos_, token.tag_) == (word.start, word.lemma, word.upos, word.xpos)
        assert (str(token.morph) or "_", list(token._.morphemes)) == (word.feats, word.morphemes)
        head = sentence.words[word.head - 1] if word.head else word
        assert (token.head.idx, token.dep_) == (head.start, word.deprel if word.head else "ROOT")


@settings(max_examples=30)
@given(texts=st.lists(st.text("비가 온다.\n\t\u200b\xa0\u1112\u1161", max_size=12), max_size=3))
def test_the_text_is_unchanged(spacy_nlp, texts):
    found = spacy_nlp.pipe(zip(texts, range(3), strict=False), as_tuples=True)
    assert [(doc.text, number) for doc, number in found] == list(zip(texts, range(3), strict=False))


def test_the_matcher_and_displacy_work(spacy_nlp):
    from spacy import displacy
    from spacy.matcher import DependencyMatcher

    matcher = DependencyMatcher(spacy_nlp.vocab)
    verb = {"RIGHT_ID": "verb", "RIGHT_ATTRS": {"POS": "VERB"}}
    matcher.add("object", [[verb, {"LEFT_ID": "verb", "REL_OP": ">", "RIGHT_ID": "o", "RIGHT_ATTRS": {"DEP": "obj"}}]])
    doc = spacy_nlp(TEXT)
    assert [[doc[at].text for at in found] for _, found in matcher(doc)] == [["보았다", "가방을"]]
    assert "nsubj" in displacy.render(doc, jupyter=False)


def test_a_pipeline_and_its_docs_can_be_stored(spacy_nlp, tmp_path):
    import spacy
    from spacy.tokens import Doc

    spacy_nlp.to_disk(tmp_path)
    doc = spacy.load(tmp_path)(TEXT)
    again = Doc(doc.vocab).from_bytes(doc.to_bytes())
    assert [token.dep_ for token in again] == [token.dep_ for token in spacy_nlp(TEXT)]
    assert list(again[1]._.morphemes[0])[::2] == ["아내", 1]
