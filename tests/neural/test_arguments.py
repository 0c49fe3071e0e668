"""The nouns before a verb choose between the stems that its form allows."""

import numpy as np
import pytest

from gumun.errors import InputError
from gumun.korean.morphemes import read_morphemes
from gumun.neural.features.syllable_labels import label_syllables
from gumun.neural.predictor.decoders.arguments import Arguments, learn_arguments, read_arguments
from gumun.neural.predictor.decoders.morphemes import MorphemeDecoder
from gumun.treebank.sentence import Sentence, Word

# What the network is taken to say: a form's readings, with their scores.
READINGS = {
    "전화를": {"전화/NNG 를/JKO": 0},
    "전화도": {"전화/NNG 도/JX": 0},
    "길을": {"길/NNG 을/JKO": 0},
    "다시": {"다시/MAG": 0},
    "세": {"세/MM": 0},
    "번": {"번/NNB": 0},
    "받고": {"받/VV 고/EC": 0},
    "걸어": {"걷/VV 어/EF": 0, "걸/VV 어/EF": -1},
    "걸은": {"걸/NNG 은/JX": 0, "걷/VV 은/ETM": -1, "걸/VV 은/ETM": -2},
}
TABLE = ["걸 +4.0 전화 전화를", "걷 +4.0 길 길을"]


def last_morphemes(decoded, *texts, table=TABLE):
    """The first morpheme of each sentence's last word."""
    spelled = {
        form: [(label_syllables(form, read_morphemes(line)), score) for line, score in readings.items()]
        for form, readings in READINGS.items()
    }
    labels = sorted({label for readings in spelled.values() for own, _ in readings for label in own})
    sentences = [[Word(at, form) for at, form in enumerate(text.split(), 1)] for text in texts]
    words, rows = [word for sentence in sentences for word in sentence], []
    for word in words:
        rows.append(np.full((len(word.form), len(labels)), -50, np.float32))
        for own, score in reversed(spelled[word.form]):
            rows[-1][range(len(own)), [labels.index(label) for label in own]] = [score] + [0] * (len(own) - 1)
    lexicon = [morpheme for readings in READINGS.values() for line in readings for morpheme in line.split()]
    vocabulary = {"labels": [x.encode() for x in labels], "lexicon": lexicon, "sequences": [], "arguments": table}
    decoder = MorphemeDecoder(vocabulary | {"stems": [entry.partition("/")[0] for entry in lexicon]})
    return [
        str(one.words[-1].morphemes[0])
        for one in decoded(decoder, list(map(Sentence, sentences)), np.concatenate(rows))
    ]


@pytest.mark.parametrize(
    ("text", "stem"),
    [
        ("전화를 걸어", "걸/VV"),
        ("전화도 걸어", "걸/VV"),
        ("전화를 다시 다시 걸어", "걸/VV"),
        ("전화를 세 번 걸어", "걸/VV"),
        ("길을 걸어", "걷/VV"),
        ("전화를 받고 걸어", "걷/VV"),
        ("전화를 다시 다시 다시 걸어", "걷/VV"),
        ("전화를 걸은", "걸/NNG"),
    ],
)
def test_a_verb_gives_way_to_the_rival_that_takes_its_nouns(decoded, text, stem):
    assert last_morphemes(decoded, text) == [stem]


def test_without_a_table_the_network_decides(decoded):
    assert last_morphemes(decoded, "전화를 걸어", table=[]) == ["걷/VV"]


def test_each_sentence_has_only_its_own_nouns(decoded):
    texts = ["전화를", "걸어", "전화를 걸어", "전화를", "다시 걸어", "길을 다시 걸어", "전화도 다시 걸어"]
    assert last_morphemes(decoded, *texts) == ["전화/NNG", "걷/VV", "걸/VV", "전화/NNG", "걷/VV", "걷/VV", "걸/VV"]


def test_the_table_is_learned_from_the_forms_that_show_their_stem_and_survives_a_file(tmp_path):
    def sentence(noun, stem):
        words = [(f"{noun}를", f"{noun}+를", "NNG+JKO"), ("또", "또", "MAG"), (f"{stem}고", f"{stem}+고", "VV+EC")]
        return Sentence([Word(at, form, lemma=lemma, xpos=xpos) for at, (form, lemma, xpos) in enumerate(words, 1)])

    text = [sentence("전화", "걸")] * 20 + [sentence("거리", "걷")] * 20 + [sentence("사과", "먹")] * 120
    entries = learn_arguments([*text, sentence("시비", "걸")], {"걸", "걷"})
    # 전화 is seen 20 times with 걸, where chance would give 21 * 20 / 161.
    assert entries[1] == "걸 +2.0 전화 전화를 -2.5 거리 거리를 -4.0 사과 사과를"
    (path := tmp_path / "arguments.txt").write_text("\r\n\r\n".join(entries), "utf-8-sig")
    table = Arguments(read_arguments(path))
    assert table.stems == {"걸", "걷"}
    assert table.fit("걸", [("전화", 1.5), ("거리를", 1.0), ("시비", 1.0)]) == 0.5


@pytest.mark.parametrize("line", ["걸 전화", "걸 +많이 전화", "걸 +4.0"])
def test_a_line_that_is_no_entry_is_named(line, tmp_path):
    (path := tmp_path / "arguments.txt").write_text(f"걷 +4 길\n{line}\n", "utf-8")
    with pytest.raises(InputError, match=r"arguments\.txt.*2.*expected a stem and its nouns"):
        read_arguments(path)
