"""The corpus analytics of Chun et al. (2018), section 6.1: the paper's figures, not ours."""

from collections import Counter

from gumun.treebank.statistics import Statistics

_NAMES = ("GKT", "PKT", "KTB")
_SENTENCES = (6339, 5010, 27363)
_TABLE_3 = {
    "ADJ": (2760, 3431, 14223),
    "ADP": (1791, 1251, 1498),
    "ADV": (11361, 15174, 49204),
    "AUX": (74, 2263, 12906),
    "CCONJ": (223, 2453, 19368),
    "DET": (573, 685, 4824),
    "INTJ": (3, 0, 56),
    "NOUN": (32345, 46866, 105193),
    "NUM": (847, 7931, 4848),
    "PART": (31, 464, 268),
    "PRON": (682, 857, 7712),
    "PROPN": (490, 12257, 12366),
    "PUNCT": (10440, 13428, 38925),
    "SCONJ": (0, 9780, 18466),
    "SYM": (328, 376, 260),
    "VERB": (18431, 13855, 59273),
    "X": (13, 970, 700),
}
_TABLE_4 = {
    "acl": (3198, 1488, 21468),
    "advcl": (4515, 11636, 20487),
    "advmod": (8810, 2964, 19102),
    "amod": (1566, 1595, 16584),
    "appos": (1544, 1182, 1059),
    "aux": (64, 4807, 18935),
    "case": (1624, 1548, 1343),
    "cc": (223, 785, 5234),
    "ccomp": (651, 9858, 15655),
    "clf": (0, 0, 1),
    "compound": (0, 28908, 24696),
    "conj": (3863, 9960, 20774),
    "cop": (102, 418, 303),
    "csubj": (21, 8014, 1202),
    "dep": (2437, 609, 3019),
    "det": (3077, 685, 4824),
    "discourse": (0, 0, 47),
    "dislocated": (0, 0, 20964),
    "fixed": (13, 528, 3186),
    "flat": (12252, 18, 803),
    "iobj": (108, 222, 967),
    "mark": (372, 1003, 799),
    "nmod": (1761, 5555, 22045),
    "nsubj": (8290, 4012, 17444),
    "nummod": (489, 154, 3295),
    "obj": (5801, 9823, 23605),
    "obl": (2784, 3357, 11577),
    "punct": (10494, 13073, 39016),
    "root": (6332, 5036, 27363),
    "vocative": (0, 0, 15),
    "xcomp": (1, 4803, 4278),
}


def paper_statistics() -> list[Statistics]:
    return [
        Statistics(
            f"{name} (paper)",
            _SENTENCES[column],
            upos=Counter({tag: counts[column] for tag, counts in _TABLE_3.items()}),
            deprels=Counter({label: counts[column] for label, counts in _TABLE_4.items()}),
        )
        for column, name in enumerate(_NAMES)
    ]
