"""The morphemes behind an XPOS such as pvg+ep+ef, where LEMMA does not spell them, as a trained model finds them.

With them, fine-tuning goes on training the model's tags syllable by syllable, and keeps what it knows of them.
"""

from collections.abc import Iterator, Sequence

import numpy as np
import torch

from gumun.neural.features.layout import cut_into_batches
from gumun.neural.features.syllable_labels import COPY, Label, Letter, conditions
from gumun.neural.heads.morphemes import MorphemeHead, gold_labels
from gumun.neural.network import Network
from gumun.neural.predictor.decoders.spelling_out import Speller
from gumun.runtime.progress import progress_bar
from gumun.text.letters import code_points
from gumun.treebank.sentence import Sentence

Choices = Sequence[tuple[float, Label]]  # for one syllable, best first
_CHOICES = 48
_BATCH_WORDS = 1000
# In nats, for each tag of a label that the model lacks.
_NEW_LABEL_COST = 30.0
_MOST_TAGS = 3
# Stands for a morpheme that has no syllable of its own. Only its tag is ever written.
_UNSPELLED = "∅"


@torch.inference_mode()
def complete_morphemes(sentences: Sequence[Sentence], base: Network, head: MorphemeHead, scheme: int) -> list[Sentence]:
    """Copies whose OrigLemma has the likeliest morphemes with the gold tags."""
    copies, labels = [sentence.copy() for sentence in sentences], head.decoder.labels
    rising = sorted(copies, key=lambda sentence: len(sentence.words))
    batches = [rising[batch] for batch in cut_into_batches([len(one.words) for one in rising], _BATCH_WORDS)]
    for batch in progress_bar(batches, "Finding morphemes", "batch"):
        encoding = base.encoder(list(map(base.encoder.prepare, batch)), scheme)
        gains, ranked = head(encoding).log_softmax(dim=1).topk(min(_CHOICES, len(labels)))
        rows = zip(gains.tolist(), ranked.tolist(), strict=True)
        for word in (word for sentence in batch for word in sentence.words):
            choices = [[(gain, labels[at]) for gain, at in zip(*next(rows), strict=True)] for _ in word.form]
            if word.xpos == "_" or (word.get_misc("OrigLemma") and gold_labels(word)):
                continue
            if path := best_path(word.form, word.xpos.split("+"), choices):
                codes = code_points(word.form).astype(np.int64)
                spelled = Speller(path).spell(codes, np.arange(len(path)), np.array([len(path)]))
                word.set_misc("OrigLemma", "+".join(spelled.each_form()))
    return copies


def best_path(form: str, tags: Sequence[str], choices: Sequence[Choices]) -> tuple[Label, ...] | None:
    """The likeliest label for each syllable, among those that together spell the tags."""
    best: dict[int, tuple[float, tuple[Label, ...]]] = {0: (0.0, ())}  # by the number of tags begun
    for character, options in zip(form, choices, strict=True):
        fitting = [option for option in options if option[1].condition in conditions(character)]
        previous, best = best, {}
        for begun, (score, path) in previous.items():
            for gain, label in (*fitting, *_new_labels(tags, begun)):
                end = _tags_begun_after(label, tags, begun)
                if end is not None and (end not in best or score + gain > best[end][0]):
                    best[end] = score + gain, (*path, label)
    return best[len(tags)][1] if len(tags) in best else None


def _tags_begun_after(label: Label, tags: Sequence[str], begun: int) -> int | None:
    """None if the label departs from the tags."""
    for letter in label.letters:
        begun += letter.starts
        if not 0 < begun <= len(tags) or letter.tag != tags[begun - 1]:
            return None
    return begun


def _new_labels(tags: Sequence[str], begun: int) -> Iterator[tuple[float, Label]]:
    """So that tags which the model has never seen are learned too."""
    if begun:
        yield -_NEW_LABEL_COST, Label("", (Letter(COPY, tags[begun - 1], False),))
    letters: tuple[Letter, ...] = ()
    for tag in tags[begun : begun + _MOST_TAGS]:
        letters += (Letter(_UNSPELLED if letters else COPY, tag, True),)
        yield -_NEW_LABEL_COST * (2 * len(letters) - 1), Label("", letters)
