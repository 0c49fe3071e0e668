import pytest

from gumun.treebank.morphemes import Morpheme
from gumun.treebank.sentence import Sentence, Word


@pytest.fixture(scope="session")
def source():
    """From words such as `비가=비/ncn+가/jcs>2:nsubj`, of which a closing `_` glues one to the next."""

    def build(text, sent_id="1"):
        words = []
        for number, item in enumerate(text.split(), 1):
            item, _, arc = item.rpartition(">")
            form, _, analysis = item.partition("=")
            head, _, deprel = arc.removesuffix("_").partition(":")
            word = Word(number, form, head=int(head), deprel=deprel or "root", upos="X")
            word.morphemes = [Morpheme(*morpheme.rsplit("/", 1)) for morpheme in analysis.split("+")]
            word.space_after = not arc.endswith("_")
            words.append(word)
        return Sentence(words, [f"# sent_id = {sent_id}"])

    return build


@pytest.fixture(scope="session")
def brackets():
    """A tree as docs/unified.md draws it, without its punctuation."""

    def draw(sentence, word=None):
        word = word or next(word for word in sentence.words if not word.head)
        below = [draw(sentence, other) for other in sentence.words if other.head == word.id and other.upos != "PUNCT"]
        return f"({' '.join([word.deprel, word.form, *below])})"

    return draw
