"""A model's analysis of given tokens, beside the annotation that they came with."""

from collections.abc import Collection

from gumun.treebank.sentence import Sentence, Word

# What MISC and the comments say of an analysis, and so goes when that is cleared.
_ANALYSIS_IN_MISC = ("OrigLemma", "ArcProb")
_ANALYSIS_IN_COMMENTS = ("phrase_tree",)
_COLUMNS = {"LEMMA": "lemma", "UPOS": "upos", "XPOS": "xpos", "FEATS": "feats", "DEPREL": "deprel", "DEPS": "deps"}


def cleared(sentence: Sentence, keep: Collection[str] = ()) -> Sentence:
    """A copy with its tokens, comments and MISC alone. `keep` holds any of `morphemes` and `upos`."""
    words = []
    for given in sentence.words:
        word = Word(given.id, given.form, upos=given.upos if "upos" in keep else "_", misc=given.misc)
        for key in _ANALYSIS_IN_MISC:
            word.set_misc(key, None)
        if "morphemes" in keep:
            word.lemma, word.xpos = given.lemma, given.xpos
            word.set_misc("OrigLemma", given.get_misc("OrigLemma"))
        words.append(word)
    copy = Sentence(words, list(sentence.comments), list(sentence.multiword_tokens), place=sentence.place)
    for key in _ANALYSIS_IN_COMMENTS:
        copy.set_comment(key, None)
    return copy


def left_over(given: Sentence, predicted: Sentence) -> list[str]:
    """The names of what the given sentence has and the prediction does not replace."""
    names = [
        name
        for name, column in _COLUMNS.items()
        if any(getattr(word, column) != "_" for word in given.words)
        and all(getattr(word, column) == "_" for word in predicted.words)
    ]
    if "DEPREL" in names:
        names.insert(names.index("DEPREL"), "HEAD")
    return names + ["empty nodes"] * bool(given.empty_nodes)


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
