"""Phrases as spans of words: a tree CRF over biaffine span scores, then a label for each span (Zhang et al. 2020)."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor, nn
from torch.nn import functional

from gumun.decoding.cky import span_posteriors
from gumun.neural.blocks.layers import ChannelDropout, mean_cross_entropy
from gumun.neural.features.layout import IGNORED
from gumun.neural.features.vocabulary import Vocabulary, index_of
from gumun.neural.parts import Encoder, Encoding, ScoringHead, as_floats
from gumun.neural.predictor.decoders import Floats, Integers
from gumun.neural.predictor.decoders.spans import WIDEST, SpanDecoder
from gumun.treebank.phrase import Phrase
from gumun.treebank.sentence import Sentence, check_length
from gumun.treebank.spans import phrase_spans


def _chains(tree: Phrase) -> dict[tuple[int, int], str]:
    """The label of each span: its phrases from the top down, as in `S VP` or `NP-SBJ`."""
    names = defaultdict(list)
    for start, end, phrase in reversed(phrase_spans(tree, by_morpheme=False)):
        names[start, end].append("-".join([phrase.category, *phrase.functions]))
    return {span: " ".join(chain) for span, chain in names.items()}


class SpanHead(ScoringHead):
    kind = "spans"
    metrics = ("brackets",)
    goal = "F1"
    reads = SpanDecoder.reads

    @classmethod
    def learn_vocabulary(cls, sentences: Sequence[Sentence], settings: Mapping[str, Any]) -> Vocabulary | None:
        labels = {label for sentence in sentences if sentence.tree for label in _chains(sentence.tree).values()}
        tags = {tag for sentence in sentences for word in sentence.words for tag in word.xpos.split("+")}
        return {"labels": sorted(labels), "tags": sorted(tags)} if labels else None

    def __init__(
        self,
        vocabulary: Vocabulary,
        encoder: Encoder,
        *,
        weight: float,
        span_size: int,
        label_size: int,
        dropout: float,
    ) -> None:
        super().__init__()
        self.weight, self.decoder = weight, SpanDecoder(vocabulary)
        self.labels = vocabulary["labels"]
        self.index = index_of(self.labels)
        self.sizes = [span_size, label_size]
        self.as_start = nn.Linear(2 * encoder.word_size, span_size + label_size)
        self.as_end = nn.Linear(2 * encoder.word_size, span_size + label_size)
        self.bilinear = nn.Linear(span_size, span_size)
        # One bias for each width, chosen by the end, where a Korean phrase has its head.
        self.width = nn.Linear(span_size, WIDEST + 1)
        self.label_width = nn.Embedding(WIDEST + 1, label_size)
        self.label_hidden = nn.Linear(3 * label_size, label_size)
        self.output = nn.Linear(label_size, len(self.labels))
        self.dropout = ChannelDropout(dropout)

    def prepare(self, sentence: Sentence) -> NDArray[np.int32]:
        """[spans, (start, end, label)]"""
        check_length(sentence)
        chains = _chains(sentence.tree) if sentence.tree else {}
        rows = [(*span, self.index.get(label, IGNORED)) for span, label in chains.items()]
        return np.array(rows, np.int32).reshape(-1, 3)

    def forward(self, encoding: Encoding) -> tuple[Tensor, Tensor, Tensor]:
        """Span scores [sentences, fences, fences], and the label views of the starts and of the ends."""
        words = functional.pad(self.dropout(encoding.words) * encoding.mask[..., None], (0, 0, 1, 1))
        fences = torch.cat([words[:, :-1], words[:, 1:]], dim=2)
        starts, start_labels = self.dropout(functional.leaky_relu(self.as_start(fences), 0.1)).split(self.sizes, 2)
        ends, end_labels = self.dropout(functional.leaky_relu(self.as_end(fences), 0.1)).split(self.sizes, 2)
        scores = (self.bilinear(ends) @ starts.transpose(1, 2)).float() / self.sizes[0] ** 0.5
        places = torch.arange(fences.shape[1], device=fences.device)
        widths = (places[:, None] - places).clamp(0, WIDEST).expand_as(scores)  # [sentences, end, start]
        return (scores + self.width(ends).float().gather(2, widths)).transpose(1, 2), start_labels, end_labels

    def _label_scores(self, starts: Tensor, ends: Tensor, spans: NDArray[np.int64]) -> Tensor:
        """[spans, labels] for rows of (sentence, start, end)."""
        sentence, start, end = self.tensor(spans).unbind(dim=1)
        first, last = starts[sentence, start], ends[sentence, end]
        hidden = self.label_hidden(torch.cat([first, last, first * last], dim=1))
        return self.output(functional.relu(hidden + self.label_width((end - start).clamp(max=WIDEST))))

    def loss(self, encoding: Encoding, targets: Sequence[NDArray[np.int32]]) -> Tensor:
        scores, starts, ends = self(encoding)
        values = scores.detach().cpu().double().numpy()
        gradient, total = np.zeros(values.shape, np.float32), 0.0
        for number, spans in enumerate(targets):
            if len(spans):
                size = spans[:, 1].max() + 1  # the fences of the whole sentence
                log_sum, gradient[number, :size, :size] = span_posteriors(values[number, :size, :size].copy())
                gradient[number, spans[:, 0], spans[:, 1]] -= 1
                total += log_sum - values[number, spans[:, 0], spans[:, 1]].sum()
        # The gradient of the tree's negative log likelihood is known, so autograd need not go through the chart.
        linear = (scores * self.tensor(gradient)).sum()
        rows = np.concatenate([np.insert(spans, 0, n, axis=1) for n, spans in enumerate(targets)]).astype(np.int64)
        labels = mean_cross_entropy(self._label_scores(starts, ends, rows[:, :3]), self.tensor(rows[:, 3]))
        return (linear - linear.detach() + total) / max(len(rows), 1) + labels

    def scores(self, encoding: Encoding) -> tuple[Floats, Callable[[Integers], Floats]]:
        scores, starts, ends = self(encoding)
        return as_floats(scores), lambda spans: as_floats(self._label_scores(starts, ends, spans))
