"""From tokens to analyses: the steps that every sentence takes, on every engine."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

from gumun.neural.predictor import asides, names, spelling
from gumun.neural.predictor.asides import Aside
from gumun.neural.predictor.batch import Batch
from gumun.neural.predictor.constrained import Arcs, decode_under_constraints
from gumun.neural.predictor.decoders.arcs import ArcDecoder
from gumun.neural.predictor.decoders.entities import EntityDecoder
from gumun.neural.predictor.marks import Mark, allowed_upos
from gumun.neural.predictor.model import Model
from gumun.neural.predictor.pieces import Pieces, decode_in_pieces
from gumun.neural.predictor.rivals import Rules
from gumun.neural.predictor.word_rules import UNIFIED
from gumun.text.segmentation import is_symbol
from gumun.treebank.entities import Part
from gumun.treebank.sentence import Sentence


@dataclass
class Work:
    """The sentences under way. What the steps tell each other is keyed by a word's place in the batch."""

    model: Model
    batch: Batch
    read: dict[int, str] = field(default_factory=dict)  # what the network reads in the place of an odd word
    marks: dict[int, Mark] = field(default_factory=dict)
    asides: dict[int, Aside] = field(default_factory=dict)
    given_names: dict[int, Sequence[Part]] = field(default_factory=dict)
    pieces: Pieces | None = None
    learned: Arcs = field(default_factory=lambda: ([], [], []))  # the arcs before they are turned to UD's order

    @property
    def particles(self) -> list[int]:
        """Those that are read as a part of the mark before them."""
        return [at for at, aside in self.asides.items() if aside.deprel == "case"]

    @property
    def is_parsed(self) -> bool:
        return self.batch["probability"][0] is not None


def set_given_names_apart(work: Work) -> None:
    if work.model.find(EntityDecoder):
        work.given_names = names.take_given(work.batch)


def respell_odd_words(work: Work) -> None:
    forms, marks = work.batch["form"], work.model.marks
    for at in spelling.odd_words(forms):
        if marks and (mark := marks.find(forms[at])):
            work.marks[at], work.read[at] = mark, mark.read
        else:
            work.read[at] = spelling.as_read(forms[at], work.model.habits.as_written)


def set_asides_apart(work: Work) -> None:
    if work.model.marks and work.model.marks.hides_asides:
        work.asides = asides.find(work.batch, work.marks)
    for at in work.particles:
        work.read[at - 1] += work.batch["form"][at]


def run_network(work: Work) -> None:
    forms = list(work.batch["form"])
    for at, read in work.read.items():
        forms[at] = read
    work.pieces = decode_in_pieces(work.batch, forms, work.asides, work.model.decode)


def restore_spelling(work: Work) -> None:
    for at in work.read.keys() - work.marks.keys():
        spelling.restore_word(work.batch, at, work.read[at], work.model.habits.as_written)


def restore_names(work: Work) -> None:
    if work.model.find(EntityDecoder):
        names.restore(work.batch, work.read, work.marks, work.asides)
        names.put_back(work.batch, work.given_names)


def tag_marks(work: Work) -> None:
    if marks := work.model.marks:
        for at in (particles := work.particles):
            marks.tag_particles(work.batch, at, len(work.marks[at - 1].read))
        for at, mark in work.marks.items():
            marks.tag(work.batch, at, mark)
        for at in work.asides.keys() - work.marks.keys() - set(particles):
            marks.tag_as_number(work.batch, at)


def attach_asides(work: Work) -> None:
    if work.asides and work.model.find(ArcDecoder):
        asides.attach(work.batch, work.asides)


def follow_habits_of_trees(work: Work) -> None:
    if work.is_parsed:
        work.model.habits.label_roots(batch := work.batch)
        work.learned = list(batch["head"]), list(batch["deprel"]), list(batch["probability"])
        work.model.habits.restore_order(batch)


def obey_constraints(work: Work) -> None:
    def upos(at: int) -> Collection[str] | None:
        if at in work.marks:
            return allowed_upos(work.marks[at], work.batch["upos"][at])
        return (work.batch["upos"][at],) if at in work.asides or is_symbol(work.read.get(at, "")) else None

    def keeps_morphemes(at: int) -> bool:
        return upos(at) is not None or at in work.marks or work.read.get(at) not in (None, work.batch["form"][at])

    if work.pieces and (checker := work.model.checker):
        rules = Rules(upos, keeps_morphemes, keeps_head=lambda at: work.asides[at].head is not None)
        habits = work.model.habits
        named = names.by_sentence(work.batch) if habits.word_rule == UNIFIED and habits.head_final else {}
        decode_under_constraints(work.batch, work.learned, work.pieces, rules, habits, checker, named)


def follow_habits_of_words(work: Work) -> None:
    work.model.habits.fill_features_and_lemmas(work.batch)


def calibrate(work: Work) -> None:
    if work.is_parsed:
        work.batch["probability"] = work.model.calibration(work.batch["probability"]).tolist()


STEPS = (
    set_given_names_apart,  # a sentence that comes with named entities in MISC will keep them
    respell_odd_words,  # “ is read as ", ＡＢ as AB, and an endless word by its two ends
    set_asides_apart,  # the network does not see the 가. and the ㅋㅋ of 가. 책을 읽었다 ㅋㅋ
    run_network,  # each head's decoder fills its columns
    restore_spelling,  # the morphemes get the letters and the spans of the word as typed
    restore_names,  # and so do the named entities
    tag_marks,  # by their shape, unless the network's tags may stand
    attach_asides,
    follow_habits_of_trees,  # conj, flat and fixed are turned to UD's order, and roots get the treebank's label
    obey_constraints,  # an analysis that breaks one, or goes against a name, gives way to the likeliest that does not
    follow_habits_of_words,  # FEATS and an auxiliary's LEMMA, where they follow from the morphemes
    calibrate,  # the probability of an arc becomes the share of such arcs that were right on dev
)


def predict(model: Model, sentences: Sequence[Sentence]) -> list[Sentence]:
    """Analysed copies, which make their words when those are read."""
    work = Work(model, batch := Batch.of(sentences))
    for step in STEPS if batch.firsts[-1] else ():
        step(work)
    predicted = Sentence.deferred(batch, batch.comments)
    for given, sentence, tree in zip(sentences, predicted, batch.trees, strict=True):
        sentence.multiword_tokens, sentence.place, sentence.tree = list(given.multiword_tokens), given.place, tree
        for token, word in zip(tree.tokens(), sentence.words, strict=False) if tree else ():
            token.form, token.morphemes = word.form, word.morphemes
    return predicted
