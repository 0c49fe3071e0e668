"""Deep biaffine arcs and labels (Dozat and Manning 2017), with a learned bias for each distance."""

from collections.abc import Mapping, Sequence
from typing import Any, ClassVar

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor, nn
from torch.nn import functional

from gumun.decoding.partition import padding_arcs
from gumun.neural.blocks.layers import ChannelDropout, mean_cross_entropy
from gumun.neural.features.layout import IGNORED, pad
from gumun.neural.features.vocabulary import Vocabulary, index_of
from gumun.neural.heads.second_order import SecondOrder
from gumun.neural.heads.tree_crf import projectivize, tree_loss
from gumun.neural.parts import Encoder, Encoding, ScoringHead, as_floats
from gumun.neural.predictor.decoders import Floats, Integers
from gumun.neural.predictor.decoders.arcs import (
    FARTHEST,
    ROOT_LABEL,
    ArcDecoder,
    LabelScorer,
    distance_buckets,
    find_root_labels,
)
from gumun.system import Metric
from gumun.treebank.sentence import Sentence, check_length


class BiaffineHead(ScoringHead):
    kind = "arcs"
    metrics: ClassVar[tuple[Metric, ...]] = ("official", "calibration")
    goal = "LAS"
    writes = ArcDecoder.writes
    decoder: ArcDecoder

    @classmethod
    def learn_vocabulary(cls, sentences: Sequence[Sentence], settings: Mapping[str, Any]) -> Vocabulary | None:
        words = [word for sentence in sentences for word in sentence.words if word.head is not None]
        # The root's label follows from the tree, so no other word can get it.
        labels = sorted({word.deprel for word in words if word.head} - {ROOT_LABEL, "_"})
        choices = {"root_labels": roots} if len(roots := find_root_labels(sentences)) > 1 else {}
        return {"labels": labels or ["dep"], **choices} if words else None

    def __init__(
        self,
        vocabulary: Vocabulary,
        encoder: Encoder,
        *,
        weight: float,
        arc_size: int,
        label_size: int,
        dropout: float,
        decoder: str,
        second_order_size: int = 0,
        loss: str = "local",
        minimum_risk: bool = False,
    ) -> None:
        super().__init__()
        self.weight = weight
        self.labels = vocabulary["labels"]
        self.index = index_of(self.labels)
        self.decoder = ArcDecoder(vocabulary, decoder, loss, minimum_risk)
        self.tree_crf = loss == "tree"
        self.sizes = [arc_size, label_size]
        self.root = nn.Parameter(torch.randn(encoder.word_size))
        self.as_dependent = nn.Linear(encoder.word_size, arc_size + label_size)
        self.as_head = nn.Linear(encoder.word_size, arc_size + label_size)
        self.arc_bilinear = nn.Linear(arc_size, arc_size)
        # One bias for each signed distance, chosen by the dependent; the last is for the root.
        self.distance = nn.Linear(arc_size, 2 * FARTHEST + 2)
        self.label_bilinear = nn.Linear(label_size, len(self.labels) * label_size)
        self.label_linear = nn.Linear(2 * label_size, len(self.labels))
        self.second_order = SecondOrder(encoder.word_size, second_order_size, dropout) if second_order_size else None
        self.dropout = ChannelDropout(dropout)

    def prepare(self, sentence: Sentence) -> NDArray[np.int32]:
        """[words, (head, label)], and for the projective CRF a third column with the heads of a projective tree."""
        check_length(sentence)
        rows = [
            (IGNORED, IGNORED) if word.head is None else (word.head, self.index.get(word.deprel, IGNORED))
            for word in sentence.words
        ]
        if self.tree_crf and self.decoder.projective:
            heads = [head for head, _ in rows]
            return np.column_stack([rows, heads if IGNORED in heads else projectivize(heads)]).astype(np.int32)
        return np.array(rows, np.int32)

    def forward(self, encoding: Encoding) -> tuple[Tensor, Tensor, Tensor]:
        """Arc scores [sentences, words, 1 + words], and the label views of the dependents and of the heads."""
        words = self.dropout(encoding.words)
        count, length, _ = words.shape
        candidates = torch.cat([self.root.to(words.dtype).expand(count, 1, -1), words], dim=1)
        dependents, dependent_labels = self._view(self.as_dependent, words)
        heads, head_labels = self._view(self.as_head, candidates)
        scores = (self.arc_bilinear(dependents) @ heads.transpose(1, 2)).float() / self.sizes[0] ** 0.5

        buckets = self.tensor(distance_buckets(length))
        scores = scores + self.distance(dependents).float().gather(2, buckets.expand(count, -1, -1))
        allowed = functional.pad(encoding.mask, (1, 0), value=True)[:, None] & (buckets != FARTHEST)
        scores = scores.masked_fill(~allowed, -torch.inf)
        if self.second_order is not None:
            scores = self.second_order(scores, candidates, encoding.mask)
        return scores, dependent_labels, head_labels

    def _view(self, projection: nn.Linear, words: Tensor) -> Sequence[Tensor]:
        return self.dropout(functional.leaky_relu(projection(words), 0.1)).split(self.sizes, dim=2)

    def _label_scores(self, dependents: Tensor, candidates: Tensor, chosen: Tensor) -> Tensor:
        """[sentences, words, labels], for the chosen heads only."""
        size = self.sizes[1]
        heads = candidates.gather(1, chosen.clamp(min=0)[..., None].expand(-1, -1, size))
        bilinear = (self.label_bilinear(dependents).unflatten(2, (-1, size)) * heads[:, :, None]).sum(dim=3)
        return bilinear / size**0.5 + self.label_linear(torch.cat([dependents, heads], dim=2))

    def loss(self, encoding: Encoding, targets: Sequence[NDArray[np.int32]]) -> Tensor:
        gold = np.moveaxis(pad(targets), 2, 0)
        heads, labels, *projective = self.tensors(*gold)
        counts = np.count_nonzero(gold != IGNORED, axis=(1, 2)).tolist()
        arcs, dependents, candidates = self(encoding)
        label_loss = mean_cross_entropy(self._label_scores(dependents, candidates, heads), labels, count=counts[1])
        if not self.tree_crf:
            return mean_cross_entropy(arcs, heads, count=counts[0]) + label_loss
        padding = self.tensors(*padding_arcs(list(map(len, targets)), arcs.shape[1]))
        structure = tree_loss(arcs, projective[0] if projective else heads, *padding, projective=bool(projective))
        return structure + label_loss

    def scores(self, encoding: Encoding) -> tuple[Floats, LabelScorer]:
        arcs, dependents, candidates = self(encoding)
        square = functional.pad(arcs.log_softmax(dim=2), (0, 0, 1, 0), value=-torch.inf)  # a row for the root
        # They outlive the batch, so they must not hold on to the views for the arcs.
        dependents, candidates = dependents.contiguous(), candidates.contiguous()

        @torch.inference_mode()
        def label_scores(heads: Integers, words: tuple[slice, slice] = np.s_[:, :]) -> Floats:
            return as_floats(self._label_scores(dependents[words], candidates[words[0]], self.tensor(heads)))

        return as_floats(square), label_scores
