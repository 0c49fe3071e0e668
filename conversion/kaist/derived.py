"""Phrase trees derived from head-final Kaist dependencies, by projecting each head.

The categories are those of the KAIST treebank. They and the brackets follow from heads and morpheme tags alone, so
without function tags a derived tree tells nothing of UPOS or DEPREL.
"""

from gumun.conversion.engine import check_tags
from gumun.conversion.kaist.tags import UPOS_OF
from gumun.errors import InputError
from gumun.treebank.brackets import format_brackets
from gumun.treebank.phrase import Phrase, Token
from gumun.treebank.sentence import Sentence, Word

# The last morpheme that has a row gives the category: 순치/ncpa+되/xsv+ㄹ/etm is a VP.
CATEGORIES = {
    **dict.fromkeys(("ncn", "ncpa", "ncps", "nq", "nbn", "nbu", "npp", "npd", "nnc", "nno", "f"), "NP"),
    **dict.fromkeys(("pvg", "pvd", "px", "xsv", "jp"), "VP"),
    **dict.fromkeys(("paa", "pad", "xsm"), "ADJP"),
    **dict.fromkeys(("mag", "mad", "maj", "xsa"), "ADVP"),
    **dict.fromkeys(("mma", "mmd"), "MODP"),
    "ii": "IP",
}
# Those of PKT, and TPC for topics, which Kaist does not resolve. Kaist's csubj is the complement of 되다 and 아니다.
FUNCTION_TAGS = {
    "nsubj": "SBJ",
    "obj": "OBJ",
    **dict.fromkeys(("iobj", "csubj", "ccomp", "xcomp"), "COMP"),
    **dict.fromkeys(("obl", "advcl", "advmod"), "ADV"),
    "dislocated": "TPC",
    "vocative": "VOC",
}
COORDINATORS = ("jcj", "ecc", "maj", "sp")
Node = Phrase | Token


def derive_tree(sentence: Sentence, *, function_tags: bool = False) -> Phrase:
    """Each word heads a phrase with its dependents to the left, inside one that adds those to the right.

    (S (VP (NP-SBJ 값이) (ADVP-ADV 더) 오를) (AUXP 수 있다) .) An arc that crosses another is lifted until it does not.
    """
    words = sentence.words
    if not sentence.has_heads:
        raise InputError(sentence.place, "a phrase tree can be derived only from a sentence with heads")
    heads = _projective([0, *(word.head or 0 for word in words)])
    dependents = _dependents(heads)
    built: dict[int, Node] = {}
    edges = list(range(len(heads)))
    for number in reversed(_top_down(dependents)[1:]):
        word = words[number - 1]
        right = [dependent for dependent in dependents[number] if dependent > number]
        left = [
            (built[dependent], words[edges[dependent] - 1].xpos.endswith(COORDINATORS))
            for dependent in dependents[number]
            if dependent < number
        ]
        edges[number] = edges[right[-1]] if right else number
        node = built[number] = _project(word, heads[number], left, [built[dependent] for dependent in right])
        if function_tags and isinstance(node, Phrase) and (tag := FUNCTION_TAGS.get(word.deprel.partition(":")[0])):
            node.functions = (tag,)
    root = built[dependents[0][0]]
    assert isinstance(root, Phrase)
    return root


def format_derived(sentence: Sentence) -> str:
    """The sentence and its derived tree with function tags, as the KAIST reader takes them."""
    check_tags(sentence, UPOS_OF, "KAIST")
    return f"; {sentence.text}\n{format_brackets(derive_tree(sentence, function_tags=True))}\n\n"


def _category(word: Word, head: int) -> str | None:
    tags = word.xpos.split("+")
    if 0 < head < word.id:
        if tags[0] == "jp":
            return None
        if tags[0] == "px" or (tags[0] in ("paa", "nbn") and any(tag[0] == "e" for tag in tags)):
            return "AUXP"
    return next((CATEGORIES[tag] for tag in reversed(tags) if tag in CATEGORIES), None)


def _project(word: Word, head: int, left: list[tuple[Node, bool]], right: list[Node]) -> Node:
    token = Token(word.morphemes, word.form, word.space_after)
    category = _category(word, head)
    if category is None and head and not left and not right:
        return token
    category = category or "X"
    if category == "AUXP":  # 수 있다 is one flat auxiliary
        parts = [node.children[0] if isinstance(node, Phrase) and len(node.children) == 1 else node for node, _ in left]
        return Phrase(category, [*parts, token, *right])
    opening = 0
    while right and opening < len(left) and _opens_quotation(left[opening][0]):
        opening += 1
    core = _add_modifiers(category, token, left[opening:])
    if not right and head:
        return core
    return Phrase(category if head else "S", [*(node for node, _ in left[:opening]), core, *right])


def _add_modifiers(category: str, token: Token, left: list[tuple[Node, bool]]) -> Phrase:
    """One flat phrase, except that a conjunct has only its head for a sister, as Algorithm 1 expects."""
    # Table 2 prefers a phrase to an adverb as the head of an ADVP.
    layer: list[Node] = [Phrase(category, [token]) if category == "ADVP" and left else token]
    for node, is_conjunct in reversed(left):
        if is_conjunct:
            layer = [Phrase(category, [node, _close(category, layer)])]
        else:
            layer.append(node)
    return _close(category, layer)


def _close(category: str, right_to_left: list[Node]) -> Phrase:
    only = right_to_left[0]
    return (
        only if len(right_to_left) == 1 and isinstance(only, Phrase) else Phrase(category, [*reversed(right_to_left)])
    )


def _opens_quotation(node: Node) -> bool:
    return isinstance(node, Token) and bool(node.morphemes) and node.morphemes[0].tag == "sl"


def _dependents(heads: list[int]) -> list[list[int]]:
    dependents: list[list[int]] = [[] for _ in heads]
    for number in range(1, len(heads)):
        dependents[heads[number]].append(number)
    return dependents


def _top_down(dependents: list[list[int]]) -> list[int]:
    order = [0]
    for number in order:
        order.extend(dependents[number])
    return order


def _projective(heads: list[int]) -> list[int]:
    """Lift each word that something outside its head's subtree parts from that head."""
    dependents = _dependents(heads)
    first, last = list(range(len(heads))), list(range(len(heads)))
    for head in reversed(_top_down(dependents)[1:]):
        by_first = {first[dependent]: dependent for dependent in dependents[head]}
        by_last = {last[dependent]: dependent for dependent in dependents[head]}
        while first[head] - 1 in by_last:
            first[head] = first[by_last[first[head] - 1]]
        while last[head] + 1 in by_first:
            last[head] = last[by_first[last[head] + 1]]
        for dependent in dependents[head]:
            if not first[head] <= dependent <= last[head]:
                heads[dependent] = heads[head]
                dependents[heads[head]].append(dependent)
    return heads
