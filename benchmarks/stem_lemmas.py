"""Write a small treebank with stems as lemmas and with FEATS, as some UD Korean treebanks have them.

python benchmarks/stem_lemmas.py DIR

Its trees are from the dev set of Kaist 2.16, which the ready model was not trained on. The features follow from the
gold morphemes by the rules below.
"""

import sys
from itertools import takewhile
from pathlib import Path

from gumun.corpora.ud import published
from gumun.treebank.conllu import write_conllu
from gumun.treebank.morphemes import Morpheme
from gumun.treebank.sentence import Sentence

SPLITS = {"train": slice(0, 700), "dev": slice(700, 1000), "test": slice(1000, None)}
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


if __name__ == "__main__":
    trees = published("kaist", "2.16")["dev"]
    for split, part in SPLITS.items():
        write_conllu(map(with_stems, trees[part]), Path(sys.argv[1], f"{split}.conllu"))
