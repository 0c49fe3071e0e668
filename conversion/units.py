"""Korean trees as phrasal units, with common tags and every head to the right (Kanayama et al. 2014).

As in the paper's Figure 1, 보이고 depends on 싶다 and keeps its own arguments.
"""

from collections import defaultdict

from gumun.conversion.order import to_head_final
from gumun.errors import InputError, check_choice
from gumun.korean.allomorphs import common_morpheme
from gumun.korean.marks import is_unit_symbol
from gumun.korean.tagsets import NOUNS, common_tag
from gumun.treebank.eojeols import group_eojeol, is_punctuation
from gumun.treebank.morphemes import Morpheme
from gumun.treebank.sentence import Sentence, Word

# `eojeol`: a unit holds its marks, as a bunsetsu does. `paper`: every token of the treebank is a unit, the full stop is
# the root (Figure 1), and each noun of a compound hangs from the next (Figure 4).
UNIT_FORMS = ("eojeol", "paper")
_INSIDE_COMPOUND = ("compound", "nummod", "flat")


def to_units(sentence: Sentence, form: str = "eojeol") -> Sentence:
    """The unit tree of a sentence in UD or head-final order, whose tags are PKT's, KAIST's or Sejong's."""
    check_choice("data.units", form, UNIT_FORMS)
    for word in sentence.words:
        if word.head is None or not word.morphemes:
            raise InputError(sentence.place, f"word {word.id} needs a HEAD, and morpheme tags in XPOS")
    sentence = to_head_final(sentence)
    if form == "paper":
        groups, heads = [[word] for word in sentence.words], _heads_of_tokens(sentence.words)
    else:
        groups = group_eojeol(sentence.words)
        heads = _heads_of_groups(sentence.words, groups)
    units = []
    for number, (group, head) in enumerate(zip(groups, heads, strict=True), 1):
        unit = Word(number, "".join(word.form for word in group), head=head, deprel="dep" if head else "root")
        morphemes = [common_morpheme(morpheme) for word in group for morpheme in word.morphemes]
        unit.morphemes = [morpheme._replace(form=morpheme.form.replace("+", "＋")) for morpheme in morphemes]
        units.append(unit)
    converted = Sentence(units, place=sentence.place)
    converted.set_comment("sent_id", sentence.sent_id)
    converted.set_comment("text", converted.text)
    return converted


def _heads_of_tokens(words: list[Word]) -> list[int]:
    """A mark hangs from the next token, and so does the last word. The paper shows no mark but the full stop."""
    for word in words:
        first, *others = word.morphemes
        if common_tag(first.tag) == "SSY" and is_unit_symbol(first.form[0]):  # the % of 30 % is a counter, not a mark
            word.morphemes = [Morpheme(first.form, "NNX"), *others]
    heads = [*range(2, len(words) + 1), 0]
    content = [word for word in words if not is_punctuation(word)]
    among_content = _heads_of_groups(words, [[word] for word in content]) if content else []
    for word, head in zip(content[:-1], among_content, strict=False):
        if not _starts_compound(word, words[word.id]):
            heads[word.id - 1] = content[head - 1].id
    return heads


def _starts_compound(word: Word, following: Word) -> bool:
    nouns = NOUNS | {"XSF", "XPF"}
    joins_nouns = common_tag(word.morphemes[-1].tag) in nouns and common_tag(following.morphemes[0].tag) in nouns
    return joins_nouns and word.deprel in _INSIDE_COMPOUND and (word.head or 0) > word.id


def _heads_of_groups(words: list[Word], groups: list[list[Word]]) -> list[int]:
    """Each unit's head, counted from 1. The unit's highest word, punctuation aside, gives it its arc."""
    number_of = {word.id: number for number, group in enumerate(groups, 1) for word in group}
    punctuation = {word.id for word in words if is_punctuation(word)}
    below: defaultdict[int, list[Word]] = defaultdict(list)
    for word in words:
        below[word.head or 0].append(word)
    parents, content = [0] * len(groups), [group[0] for group in groups]
    placed = set()
    queue = [(word, 0) for word in below[0]]
    for word, parent in queue:
        if word.id not in punctuation:
            if (number := number_of[word.id]) not in placed:
                placed.add(number)
                parents[number - 1], content[number - 1] = parent, word
            parent = number
        queue += [(dependent, parent) for dependent in below[word.id]]
    return _turn_right(parents, [word.deprel for word in content])


def _turn_right(parents: list[int], relations: list[str]) -> list[int]:
    """Chain a unit and its dependents on the right, and let the last of them take over its head.

    읽을 < 있다 > 수 becomes 읽을 > 수 > 있다. The unit's other dependents stay with it.
    """
    size = len(parents)
    following: defaultdict[int, list[int]] = defaultdict(list)
    for number, parent in enumerate(parents, 1):
        if 0 < parent < number:
            following[parent].append(number)
    last = list(range(size + 1))
    heads = [0] * (size + 1)
    for number in range(size, 0, -1):
        for dependent in following[number]:
            entry = dependent
            # The 수 of 수 있다 is part of the auxiliary, and the verb leads into it.
            while entry - 1 > last[number] and parents[entry - 2] == entry and _is_fixed(relations, entry, dependent):
                entry -= 1
            heads[last[number]], last[number] = entry, last[dependent]
    for number, parent in enumerate(parents, 1):
        if parent > number:
            heads[last[number]] = parent
    # Only a crossing arc of the source can leave a unit without a head on its right.
    return [head if head > number else number + 1 for number, head in enumerate(heads[1:-1], 1)] + [0]


def _is_fixed(relations: list[str], entry: int, dependent: int) -> bool:
    return relations[entry - 2] == "fixed" or relations[dependent - 1] == "aux"
