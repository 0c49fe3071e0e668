"""What the label rules and the guessers may ask about a content word in a head-final tree."""

from dataclasses import dataclass

from gumun.conversion.unified.reasons import ReasonedTree
from gumun.korean.analysis import Analysis, take_apart
from gumun.korean.marks import SEPARATORS
from gumun.korean.unified_upos import NOMINALS
from gumun.treebank.sentence import Word

_NOTHING = take_apart(())
# The sources differ over whether a role's label tells a noun from a clause, so the scheme asks only for the role.
ROLES = {
    **dict.fromkeys(["nsubj", "nsubj:outer", "csubj"], "subject"),
    **dict.fromkeys(["obj", "ccomp"], "object"),
    **dict.fromkeys(["obl", "iobj", "advcl", "advmod", "nmod", "mark"], "adverbial"),
}
# The subtypes that the scheme has. Any other says what only one treebank says: nsubj:pass, obl:tmod.
_SUBTYPES = frozenset({"acl:relcl", "compound:lvc", "nmod:poss", "nsubj:outer"})


@dataclass(slots=True)
class Clauses:
    """A tree with the analysis of each content word, and the source's labels."""

    tree: ReasonedTree
    analyses: dict[int, Analysis]
    source_labels: dict[int, str]
    glossed: set[int]  # the words in brackets

    def arc(self, word: Word) -> "Arc":
        head = self.tree.head_of(word)
        own, of_head = self.analyses.get(word.id, _NOTHING), self.analyses.get(head.id, _NOTHING)
        return Arc(self, word, own, head, of_head, self.source_labels.get(word.id, ""))

    def arcs(self) -> list["Arc"]:
        return [self.arc(word) for word in self.tree.words if word.id in self.analyses]

    def below(self, word: Word) -> list["Arc"]:
        return [self.arc(dependent) for dependent in self.tree.dependents(word) if dependent.id in self.analyses]


@dataclass(slots=True)
class Arc:
    clauses: Clauses
    word: Word
    own: Analysis
    head: Word
    of_head: Analysis
    source_label: str

    @property
    def said(self) -> str:
        """The label that people gave, if they gave one."""
        return self.source_label if self.source_label in _SUBTYPES else self.source_label.partition(":")[0]

    @property
    def role(self) -> str:
        """`subject`, `object` or `adverbial`, if people said so."""
        return ROLES.get(self.said, "")

    @property
    def is_adnominal(self) -> bool:
        return self.own.ending.tag == "ETM"

    @property
    def ending(self) -> str:
        return self.own.ending.form

    @property
    def is_nominal(self) -> bool:
        return self.word.upos in NOMINALS and not self.own.is_predicate

    @property
    def dependents(self) -> list["Arc"]:
        return self.clauses.below(self.word)

    @property
    def siblings(self) -> list["Arc"]:
        return [arc for arc in self.clauses.below(self.head) if arc.word is not self.word]

    @property
    def between(self) -> list[Word]:
        return self.clauses.tree.words[self.word.id : max(self.head.id - 1, 0)]

    @property
    def next_form(self) -> str:
        """The form of the token after the word, its function words, its gloss and any closing marks."""
        clauses = self.clauses
        for word in clauses.tree.words[self.word.id :]:
            in_gloss = word.id in clauses.glossed and self.word.id not in clauses.glossed
            if not in_gloss and (word.id in clauses.analyses or word.form in SEPARATORS):
                return word.form
        return ""

    @property
    def is_adjacent(self) -> bool:
        """No content word stands between the word and its head."""
        return self.head.id > self.word.id and not any(word.id in self.clauses.analyses for word in self.between)

    @property
    def on_noun(self) -> bool:
        """The head is a noun, with or without the copula: 학생이 and 학생이다, but not 공부하다."""
        stem = self.of_head.stem
        tags = [morpheme.tag for morpheme in stem]
        if "VCP" in tags:
            return take_apart(stem[: tags.index("VCP")]).is_predicate is False and tags[0] != "VCP"
        return self.head.upos in NOMINALS and not self.of_head.is_predicate

    @property
    def on_predicate(self) -> bool:
        """A noun is a predicate too where it ends a headline or has a subject or object: 사건을 조사 중이다."""
        if self.of_head.is_predicate or self.head.upos not in NOMINALS or not self.head.head:
            return True
        is_clause = self.clauses.source_labels.get(self.head.id) == "advcl" and self.of_head.is_bare
        if is_clause and self.own.case == "JKB":
            return True
        return any(arc.own.case in ("JKS", "JKO") or arc.role in ("subject", "object") for arc in self.siblings)

    @property
    def is_topic(self) -> bool:
        return self.is_nominal and not self.own.case and bool(self.own.particles)

    @property
    def may_be_subject(self) -> bool:
        return self.own.case == "JKS" or (self.is_topic and self.role in ("", "subject"))

    @property
    def has_arguments(self) -> bool:
        before = [arc for arc in self.dependents if arc.word.id < self.word.id]
        return any(arc.is_nominal or arc.own.ending.tag == "ETN" for arc in before)
