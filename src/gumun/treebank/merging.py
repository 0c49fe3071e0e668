"""A model's analysis of given tokens, beside the annotation that they came with."""

from collections.abc import Collection

from gumun.treebank import entities
from gumun.treebank.sentence import Sentence, Word

# What MISC and the comments say of an analysis, and so goes with it.
_MORPHEMES_IN_MISC = frozenset({"OrigLemma", "LTranslit", "PrevUDLemma", "Polarity"})
_ANALYSIS_IN_MISC = frozenset({"ArcProb", "OrigDeprel", "Rule", "ModelLabelled", entities.KEY})
_ANALYSIS_IN_COMMENTS = frozenset(
    {"phrase_tree", "flat_tree", "scheme", "readings", "pieces", "log_probability", "gaps"}
)


def cleared(sentence: Sentence, keep: Collection[str] = ()) -> Sentence:
    """A copy with its tokens, and the comments and MISC that are no analysis. `keep`: any of `morphemes` and `upos`."""
    dropped = _ANALYSIS_IN_MISC if "morphemes" in keep else _ANALYSIS_IN_MISC | _MORPHEMES_IN_MISC
    words = []
    for given in sentence.words:
        misc = "|".join([item for item in given.misc.split("|") if item.partition("=")[0] not in dropped]) or "_"
        word = Word(given.id, given.form, upos=given.upos if "upos" in keep else "_", misc=misc)
        if "morphemes" in keep:
            word.lemma, word.xpos = given.lemma, given.xpos
        words.append(word)
    comments = [line for line in sentence.comments if line[1:].partition("=")[0].strip() not in _ANALYSIS_IN_COMMENTS]
    return Sentence(words, comments, list(sentence.multiword_tokens), place=sentence.place)


def merge(sentence: Sentence, predicted: Sentence, *, feats: bool = False) -> None:
    """Write the prediction into the sentence. With `feats`, the model predicts FEATS, so its `_` is an answer too."""
    for word, new in zip(sentence.words, predicted.words, strict=True):
        if new.xpos != "_" or new.lemma != "_":
            lemma, xpos = word.lemma if new.lemma == "_" else new.lemma, word.xpos if new.xpos == "_" else new.xpos
            original = new.get_misc("OrigLemma")
            word.set_morphemes(new.located_morphemes, lemma, xpos)
            word.set_misc("OrigLemma", original)
        if new.upos != "_":
            word.upos = new.upos
        if feats or new.feats != "_":
            word.feats = new.feats
        if new.head is not None:
            word.head, word.deprel, word.probability = new.head, new.deprel, new.probability
        if new.deps != "_":
            word.deps = new.deps
        for item in new.misc.split("|") if new is not word and new.misc != "_" else ():
            key, _, value = item.partition("=")
            if key != "SpaceAfter":
                word.set_misc(key, value)
    sentence.tree = predicted.tree
