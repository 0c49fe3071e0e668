"""Write two small treebanks with stems as lemmas and with FEATS, as some UD Korean treebanks have them.

python benchmarks/stem_lemmas.py DIR

Their trees are from Kaist's dev set, which the ready model was not trained on, and the features follow from the gold
morphemes by the rules below. DIR/related has the labels of 2018, and its splits share their texts. DIR/unrelated has
today's labels and a test set from other texts, so it has little to teach the ready model but the new columns.
"""

import random
import sys
from itertools import takewhile
from pathlib import Path

from gumun.corpora.ud import published
from gumun.treebank.conllu import write_conllu
from gumun.treebank.morphemes import Morpheme
from gumun.treebank.sentence import Sentence

TRAIN_SIZE = 700
BY_TAG = {
    "jcs": "Case=Nom",
    "jcc": "Case=Nom",
    "jco": "Case=Acc",
    "jcm": "Case=Gen",
    "ef": "Mood=Ind",
    "etm": "VerbForm=Part",
    "etn": "VerbForm=Ger",
    "ecs": "VerbForm=Conv",
    "nnc": "NumType=Card",
}
BY_MORPHEME = {
    "었/ep": "Tense=Past",
    "았/ep": "Tense=Past",
    "ㅆ/ep": "Tense=Past",
    "겠/ep": "Tense=Fut",
    "시/ep": "Polite=Elev",
    "들/xsn": "Number=Plur",
    "에/jca": "Case=Loc",
    "에서/jca": "Case=Loc",
    "에게/jca": "Case=Dat",
    "로/jca": "Case=Ins",
    "으로/jca": "Case=Ins",
}


def features(morphemes: list[Morpheme]) -> str:
    found = (BY_MORPHEME.get(str(morpheme)) or BY_TAG.get(morpheme.tag) for morpheme in morphemes)
    by_name = {feature.partition("=")[0]: feature for feature in found if feature}
    return "|".join(sorted(by_name.values(), key=str.lower)) or "_"


def with_stems(sentence: Sentence) -> Sentence:
    """The stem is all that comes before the first particle or ending: 공부하 for 공부했다."""
    for word in (sentence := sentence.copy()).words:
        morphemes = word.morphemes
        stem = [morphemes[0], *takewhile(lambda morpheme: morpheme.tag[0] not in "je", morphemes[1:])]
        word.lemma = "_" if word.upos == "PUNCT" else "".join(morpheme.form for morpheme in stem)
        word.feats = features(morphemes)
        word.misc = "_" if word.space_after else "SpaceAfter=No"
    return sentence


def write(trees: list[Sentence], dev_size: int, folder: Path) -> None:
    end = TRAIN_SIZE + dev_size
    for split, part in (("train", trees[:TRAIN_SIZE]), ("dev", trees[TRAIN_SIZE:end]), ("test", trees[end:])):
        write_conllu(map(with_stems, part), folder / f"{split}.conllu")


if __name__ == "__main__":
    write(published("kaist", "2.16")["dev"], 300, Path(sys.argv[1], "unrelated"))
    random.Random(0).shuffle(mixed := published("kaist", "2.2")["dev"][:1500])
    write(mixed, 200, Path(sys.argv[1], "related"))
