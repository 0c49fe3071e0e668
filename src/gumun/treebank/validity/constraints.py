"""The constraints on a tree. All but the last are tests of UD's validator, from its levels 3 and 5, by their names.

A fault comes with the decisions that it rests on: while they all stand, so does the fault. The first is the one that
should give way where there is no time to weigh them.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from gumun.korean.word_classes import UD_AUXILIARIES
from gumun.treebank.validity.tree import Tree, universal

HEAD, LABEL, UPOS, MORPHEMES = range(4)
Decision = tuple[int, int]  # a word, and one of the four above
Grounds = Sequence[Decision]

COPULA = "이"
# The only UPOS that may bear these labels of modifiers.
BEARERS = {"det": "DET PRON", "nummod": "NUM NOUN SYM", "advmod": "ADV ADJ CCONJ DET PART SYM"}
NOMINAL_ROLES = ("nsubj", "obj", "iobj", "obl", "vocative", "dislocated", "expl", "nmod")
_ELLIPTIC_ROLES = ("conj", "parataxis", "root", "csubj", "ccomp", "advcl", "acl", "reparandum")


class Arc(NamedTuple):
    """What is known of a word at a glance. Most words need no second look."""

    upos: str
    deprel: str
    head_deprel: str
    upos_by_morphemes: str
    # The two labels without their subtypes.
    label: str
    head_label: str


class Constraint(NamedTuple):
    name: str
    suspects: Callable[[Arc], object]
    # For a suspect word: what its fault rests on, or nothing if it has none.
    grounds: Callable[[Tree, int], Grounds]
    example: str
    # The columns without which a treebank cannot show that it obeys it.
    reads: tuple[str, ...] = ()
    # The share of its words in which a treebank may break it and still be held to it.
    tolerance: float = 0.0


def _arcs(*words: int) -> list[Decision]:
    return [(word, part) for word in words for part in (LABEL, HEAD)]


def _label_and_tag(_: Tree, word: int) -> Grounds:
    return (word, LABEL), (word, UPOS)


def _bearers(label: str, tags: str, example: str, *, barred: bool = False) -> Constraint:
    """A label that only these UPOS may bear, or all but these. ExtPos stands for the UPOS: 수 in 갈 수 있다."""
    listed = frozenset(tags.split())

    def grounds(tree: Tree, word: int) -> Grounds:
        if ((tree.feature(word, "ExtPos") or tree.upos[word]) in listed) != barred:
            return ()
        has_parts = tree.deprels[word + 1 : word + 2] == ["goeswith"] and tree.heads[word + 1] == word
        return () if label == "advmod" and has_parts else _label_and_tag(tree, word)

    def suspects(arc: Arc) -> bool:
        return arc.label == label and arc.upos != "_" and (arc.upos in listed) == barred

    return Constraint(f"rel-upos-{label}", suspects, grounds, example, ("upos",))


def _name_in_fixed(tree: Tree, word: int) -> Grounds:
    head = tree.heads[word]
    if (tree.feature(word, "ExtPos") or tree.upos[word]) == "PROPN":
        return _label_and_tag(tree, word)
    return [*_arcs(word), (head, UPOS)] if (tree.feature(head, "ExtPos") or tree.upos[head]) == "PROPN" else ()


def _left_to_right(label: str, example: str) -> Constraint:
    def grounds(tree: Tree, word: int) -> Grounds:
        return _arcs(word) if tree.heads[word] > word else ()

    return Constraint(f"right-to-left-{label}", lambda arc: arc.label == label, grounds, example)


def _only_one(name: str, fills: Callable[[str], bool], example: str) -> Constraint:
    def grounds(tree: Tree, word: int) -> Grounds:
        if "Subject=Outer" in tree.misc[word] and fills("nsubj"):
            return ()
        first = tree.fillers[name].setdefault(tree.heads[word], word)
        return _arcs(first, word) if first != word else ()

    return Constraint(name, lambda arc: fills(arc.deprel), grounds, example)


def _is_inner_subject(deprel: str) -> bool:
    return "subj" in universal(deprel) and deprel not in ("nsubj:outer", "csubj:outer")


def _oblique_of_noun(tree: Tree, word: int) -> Grounds:
    head = tree.heads[word]
    if tree.upos[head] not in ("NOUN", "PROPN", "PRON") or tree.labelled(head, "cop", "nsubj", "csubj"):
        return ()
    return [*_arcs(word), *_label_and_tag(tree, head), *[(other, LABEL) for other in tree.dependents(head)]]


def _leaf(labels: str, dependents: str, example: str) -> Constraint:
    """Function words with these labels have only those dependents. A negation may hang from any but a mark."""
    heads, allowed = labels.split(), frozenset(dependents.split())

    def grounds(tree: Tree, word: int) -> Grounds:
        head, label = tree.heads[word], tree.label(word)
        negates = label == "advmod" and tree.upos[word] in ("PART", "ADV") and tree.feature(word, "Polarity") == "Neg"
        if negates and labels != "punct":
            return ()
        if labels == "det" and label in ("appos", "acl", "nmod") and tree.feature(head, "Poss") == "Yes":
            return ()
        return [*_arcs(word), (head, LABEL)]

    def suspects(arc: Arc) -> bool:
        return arc.head_label in heads and arc.label not in allowed

    return Constraint(f"leaf-{'-'.join(heads)}", suspects, grounds, example)


def _gap_in(label: str, passed: str = "") -> Callable[[Tree, int], Grounds]:
    def grounds(tree: Tree, word: int) -> Grounds:
        head = tree.heads[word]
        for other in range(word - 1, head, -1):
            if (tree.heads[other], tree.label(other)) == (head, label):
                return ()  # the rest is that word's to answer for
            if tree.label(other) != passed:
                return _arcs(word, other)
        return ()

    return grounds


def _head_lacks(feature: str) -> Callable[[Tree, int], Grounds]:
    def grounds(tree: Tree, word: int) -> Grounds:
        head = tree.heads[word]
        return () if tree.feature(head, feature) else [*_arcs(word), *_label_and_tag(tree, head)]

    return grounds


def _analysed_part(tree: Tree, word: int) -> Grounds:
    is_blank = tree.upos[word] == "X" and tree.lemma_and_feats(word) == ("_", "_")
    return () if is_blank else _label_and_tag(tree, word)


def _mark_over_gap(tree: Tree, mark: int) -> Grounds:
    heads, head = tree.heads, tree.heads[mark]
    if -2 < head - mark < 2 or not heads[head]:
        return ()
    low, high = (head, mark) if head < mark else (mark, head)
    # Any word between them leaves the span by some arc, unless it is below one of the two.
    for word in range(low + 1, high):
        if not low <= heads[word] <= high and head not in (path := list(tree.path_up(word))):
            return [*_arcs(mark), *[(one, HEAD) for one in path]]
    return ()


def _mark_in_gap(tree: Tree, mark: int) -> Grounds:
    """An arc from between the mark and its head to beyond the mark is crossed, unless it is from an ancestor."""
    heads, head = tree.heads, tree.heads[mark]
    if not head or -2 < head - mark < 2 or not 1 < mark < len(heads) - 1:
        return ()
    outermost = tree.outermost(last=head < mark)
    for inner in range(head + 1, mark) if head < mark else range(mark + 1, head):
        far, above = outermost.get(inner, inner), heads[inner]
        if (far > mark or above > mark) if head < mark else (far < mark or above < mark):
            path = list(tree.path_up(head))
            for word in (inner, *tree.dependents(inner)):
                if (word - mark) * (heads[word] - mark) < 0 and heads[word] and heads[word] not in path:
                    return [*_arcs(mark), *[(one, HEAD) for one in (word, *path)]]
    return ()


def _lemma_outside(lemmas: Sequence[str], part: int) -> Callable[[Tree, int], Grounds]:
    def grounds(tree: Tree, word: int) -> Grounds:
        if tree.lemma_and_feats(word)[0] in (*lemmas, "_"):
            return ()
        return [(word, one) for one in dict.fromkeys((part, UPOS, MORPHEMES))]

    return grounds


def may_agree(upos: str, by_morphemes: str, xpos: str) -> bool:
    """Whether any label lets a word have this UPOS. The tree makes an AUX, and only its shape tells a SYM."""
    if by_morphemes in ("", upos) or upos == "_":
        return True
    if upos == "AUX":
        return by_morphemes in ("VERB", "ADJ")
    if upos == "PART":  # a stranded copula that is no `cop`: "간다"인데
        return xpos.startswith(("VCP", "XSN"))
    return upos in ("SYM", "PUNCT") and (xpos == "SW" or (upos == "SYM" and xpos.startswith(("SW", "SL", "SN"))))


def _is_auxiliary_verb(arc: Arc) -> bool:
    return (arc.upos, arc.label) == ("AUX", "aux") and may_agree("AUX", arc.upos_by_morphemes, "")


def _against_morphemes(tree: Tree, word: int) -> Grounds:
    upos, label = tree.upos[word], tree.label(word)
    if not may_agree(upos, tree.by_morphemes[word], tree.xpos[word]):
        return () if label == "goeswith" else ((word, UPOS), (word, MORPHEMES))
    is_copula = label == "cop" and "VCP" in tree.xpos[word]
    fits = {"AUX": is_copula, "PART": label in ("case", "mark")}.get(upos, True)
    return () if fits else ((word, UPOS), (word, MORPHEMES), (word, LABEL))


_CONTENT_TAGS = "PROPN ADJ PRON DET NUM AUX"
_OF_ANY_LEAF = "goeswith reparandum conj punct"

# Each example shows a tree that breaks the constraint.
CONSTRAINTS = (
    _bearers("det", BEARERS["det"], "다른/ADJ as the det of 사람"),
    _bearers("nummod", BEARERS["nummod"], "몇/DET as the nummod of 개"),
    _bearers("advmod", BEARERS["advmod"], "오늘/NOUN as the advmod of 간다"),
    _bearers("expl", "PRON DET PART", "것/NOUN as an expl"),
    _bearers("aux", "AUX", "버렸다/VERB as the aux of 먹어"),
    _bearers("cop", "AUX PRON DET SYM", "라고/ADP as the cop of '봄'"),
    _bearers("case", _CONTENT_TAGS, "이/DET as the case of '봄'", barred=True),
    _bearers("mark", f"{_CONTENT_TAGS} NOUN INTJ", '이라는/AUX as the mark of "간다"', barred=True),
    _bearers("cc", f"{_CONTENT_TAGS} NOUN VERB INTJ", "겸/NOUN as the cc of 서재", barred=True),
    _bearers("punct", "PUNCT", "%/SYM as a punct"),
    Constraint(
        "upos-rel-punct",
        lambda arc: arc.upos == "PUNCT" and arc.label != "punct" and arc.head_deprel,
        _label_and_tag,
        "~/PUNCT as the compound of 5시",
        ("upos",),
    ),
    Constraint("rel-upos-fixed", lambda arc: arc.label == "fixed", _name_in_fixed, "서울 as fixed", ("upos",)),
    _left_to_right("conj", "사과와 as the conj of 배를"),
    _left_to_right("flat", "김 as the flat of 철수"),
    _left_to_right("fixed", "수 as the fixed of 있다"),
    _left_to_right("appos", "수도 as the appos of 서울"),
    _left_to_right("goeswith", "학교 as the goeswith of 에"),
    _only_one("too-many-subjects", _is_inner_subject, "코끼리가 and 코가 as the nsubj of 길다"),
    _only_one("too-many-objects", lambda deprel: universal(deprel) == "obj", "책을 and 권을 as the obj of 샀다"),
    Constraint(
        "obl-should-be-nmod",
        lambda arc: arc.label == "obl" and arc.head_label in NOMINAL_ROLES,
        _oblique_of_noun,
        "서울에서 as the obl of the subject 생활이",
        ("upos",),
    ),
    Constraint(
        "orphan-parent",
        lambda arc: arc.label == "orphan" and arc.head_label not in _ELLIPTIC_ROLES,
        lambda tree, word: [*_arcs(word), (tree.heads[word], LABEL)],
        "배를 as the orphan of the subject 너는",
    ),
    _leaf("mark case", f"{_OF_ANY_LEAF} fixed cc advmod obl", "그가 as the nsubj of the mark 고"),
    _leaf("aux cop", f"{_OF_ANY_LEAF} fixed cc", "밥을 as the obj of the aux 싶다"),
    _leaf(
        "det",
        f"{_OF_ANY_LEAF} fixed cc advmod obl det case clf flat compound discourse parataxis",
        "내가 as the nsubj of the det 그런",
    ),
    _leaf("clf", f"{_OF_ANY_LEAF} fixed cc advmod obl", "두 as the nummod of the clf 권"),
    _leaf("cc", f"{_OF_ANY_LEAF} fixed", "원유 as the nmod of the cc 및"),
    _leaf("fixed", _OF_ANY_LEAF, "나는 as the nsubj of 있다 in 갈 수 있다"),
    _leaf("goeswith", "", "큰 as the acl of 에 in 큰 학교 에"),
    _leaf("punct", "punct", "주석 as the dep of a bracket"),
    Constraint(
        "fixed-without-extpos", lambda arc: arc.label == "fixed", _head_lacks("ExtPos"), "갈수 with a fixed 있다"
    ),
    Constraint("fixed-gap", lambda arc: arc.label == "fixed", _gap_in("fixed", "punct"), "수 and 있다 in 수 가끔 있다"),
    Constraint("goeswith-gap", lambda arc: arc.label == "goeswith", _gap_in("goeswith"), "학교 and 에 in 학교 앞 에"),
    Constraint(
        "goeswith-nospace",
        lambda arc: arc.label == "goeswith",
        lambda tree, word: [(word, LABEL)] if "SpaceAfter=No" in tree.misc[word - 1] else (),
        "을 as the goeswith of '봄'",
    ),
    Constraint(
        "goeswith-missing-typo", lambda arc: arc.label == "goeswith", _head_lacks("Typo"), "학교 에, no Typo=Yes"
    ),
    # The validator's goeswith-upos, goeswith-lemma and goeswith-feats.
    Constraint("goeswith-tags", lambda arc: arc.label == "goeswith", _analysed_part, "에/ADP in 학교 에", ("upos",)),
    Constraint("punct-is-nonproj", lambda arc: arc.label == "punct", _mark_over_gap, "the comma of 나는 밥을, on 나는"),
    Constraint(
        "punct-causes-nonproj", lambda arc: arc.label == "punct", _mark_in_gap, "the comma of 나는 큰, 집 on 나는"
    ),
    Constraint(
        "aux-lemma", lambda arc: arc.upos == "AUX", _lemma_outside(UD_AUXILIARIES, UPOS), "보다/AUX", ("upos", "lemmas")
    ),
    Constraint(
        "cop-lemma",
        lambda arc: arc.label == "cop",
        _lemma_outside([COPULA], LABEL),
        "있다 as a cop",
        ("upos", "lemmas"),
    ),
    # The unified scheme's own. It keeps the few tags that people gave against the morphemes.
    Constraint(
        "upos-of-morphemes",
        lambda arc: arc.upos_by_morphemes not in ("", arc.upos) and not _is_auxiliary_verb(arc),
        _against_morphemes,
        "결국/MAG as a NOUN",
        ("upos", "xpos"),
        tolerance=0.01,
    ),
)
