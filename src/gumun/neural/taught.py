"""Sentences that a stronger model has labelled, to train on beside the treebank: `model.taught`."""

from collections.abc import Collection, Iterable, Mapping, Sequence

from gumun.errors import GumunError, InputError, Place
from gumun.text.files import list_files
from gumun.treebank.conllu import read_conllu
from gumun.treebank.sentence import Sentence


def read_taught(paths: Mapping[str, str], scheme: str, schemes: Collection[str]) -> list[Sentence]:
    if unknown := sorted(paths.keys() - set(schemes)):
        raise GumunError(f"model.taught names {', '.join(unknown)}, but the data has only {', '.join(schemes)}")
    if scheme not in paths:
        return []
    sentences = [s for file in list_files([str(paths[scheme])], (".conllu",)) for s in read_conllu(file)]
    if not sentences:
        raise InputError(Place(str(paths[scheme])), "holds no sentence")
    return sentences


def new_text(taught: Iterable[Sequence[Sentence]], gold: Iterable[Sequence[Sentence]]) -> list[Sentence]:
    """The taught sentences that no treebank has. A second labelling must not make a rare word look frequent."""

    def letters(sentence: Sentence) -> str:
        return "".join([word.form for word in sentence.words])

    known = {letters(sentence) for sentences in gold for sentence in sentences}
    return [sentence for sentences in taught for sentence in sentences if letters(sentence) not in known]
