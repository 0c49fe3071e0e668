"""One encoder, and a set of heads for each annotation scheme."""

from collections.abc import Mapping, Sequence
from pkgutil import resolve_name
from typing import Any, NamedTuple, cast

import torch
from torch import Tensor, nn

from gumun.errors import GumunError
from gumun.neural.features.lexicon import Lexicon
from gumun.neural.features.vocabulary import Vocabulary
from gumun.neural.parts import Encoder, Head, Part
from gumun.plugins import warn_unless_loadable
from gumun.runtime.settings import call_with
from gumun.system import columns_in
from gumun.treebank.sentence import Sentence


def part_of(config: Mapping[str, Any]) -> Any:
    """The class that the config of a head or an encoder names."""
    target = config.get("_target_")
    try:
        part = resolve_name(str(target))
    except (ImportError, AttributeError, ValueError) as error:
        raise GumunError(f"the _target_ {target!r} of a head or encoder cannot be imported: {error}") from error
    if not (isinstance(part, type) and issubclass(part, Head | Encoder)):
        raise GumunError(f"the _target_ {target!r} is neither a Head nor an Encoder")
    return part


class Blueprint(NamedTuple):
    """All that it takes to build a part."""

    part: Any
    settings: dict[str, Any]
    vocabulary: Vocabulary

    @classmethod
    def learn(
        cls, config: Mapping[str, Any], sentences: Sequence[Sentence], with_taught: Sequence[Sentence] | None = None
    ) -> "Blueprint | None":
        part, settings = part_of(config), {name: value for name, value in config.items() if name != "_target_"}
        warn_unless_loadable(part.group, part)
        if with_taught is not None and getattr(part, "learns_from_taught", False):
            sentences = with_taught
        vocabulary = part.learn_vocabulary(sentences, settings)
        return None if vocabulary is None else cls(part, settings, vocabulary)

    def build(self, context: Any) -> Any:
        return call_with(self.part, self.part.kind, self.settings, self.vocabulary, context)


class Plan(NamedTuple):
    encoder: Blueprint
    heads: dict[str, dict[str, Blueprint]]  # by scheme, then by name
    lexicon: Lexicon | None = None


class Example(NamedTuple):
    features: Any
    targets: dict[str, Any]
    # For each further scheme that analyses the same words: its number, and the targets of its heads.
    others: tuple[tuple[int, dict[str, Any]], ...] = ()


class Network(nn.Module):
    def __init__(self, plan: Plan) -> None:
        super().__init__()
        self.schemes = list(plan.heads)
        self.encoder: Encoder = plan.encoder.build(len(self.schemes))
        # A head would only copy a column that the encoder is given.
        self.plan = Plan(
            plan.encoder,
            {
                scheme: {name: head for name, head in heads.items() if not self._is_given(head.part)}
                for scheme, heads in plan.heads.items()
            },
            plan.lexicon,
        )
        self.heads = nn.ModuleList(
            nn.ModuleDict({name: head.build(self.encoder) for name, head in heads.items()})
            for heads in self.plan.heads.values()
        )
        if plan.lexicon:
            for part in [module for module in self.modules() if isinstance(module, Part)]:
                part.use_lexicon(plan.lexicon)

    def _is_given(self, head: type[Head]) -> bool:
        return bool(head.writes) and set(head.writes) <= columns_in(self.encoder.reads)

    def stored_weights(self) -> dict[str, Tensor]:
        left_out = {f"encoder.{name}" for name in self.encoder.left_out()}
        return {name: weight for name, weight in self.state_dict().items() if name not in left_out}

    def heads_of(self, scheme: int) -> Mapping[str, Head]:
        return cast(Mapping[str, Head], self.heads[scheme])

    def prepare(self, sentence: Sentence, scheme: int) -> Example:
        targets = {name: head.prepare(sentence) for name, head in self.heads_of(scheme).items()}
        return Example(self.encoder.prepare(sentence), targets)

    def prepare_together(self, analyses: Sequence[Sentence], heads: Mapping[int, Sequence[str]]) -> Example:
        """For one sentence in several schemes. `heads` names, for each of those in turn, the heads that learn it."""
        (_, targets), *others = [
            (scheme, {name: self.heads_of(scheme)[name].prepare(sentence) for name in names})
            for sentence, (scheme, names) in zip(analyses, heads.items(), strict=True)
        ]
        return Example(self.encoder.prepare(analyses[0]), targets, tuple(others))

    def forward(self, examples: Sequence[Example], scheme: int) -> Tensor:
        """The weighted sum of the heads' losses. The text is encoded once for all of them, if the encoder allows."""
        features = [example.features for example in examples]
        encoding = self.encoder(features, scheme)
        by_scheme = [(scheme, [example.targets for example in examples])] + [
            (other, [example.others[at][1] for example in examples]) for at, (other, _) in enumerate(examples[0].others)
        ]
        # A head that reads no encoding would learn the same in every scheme at full cost, so the schemes take turns.
        turn = by_scheme[int(torch.randint(len(by_scheme), (), device="cpu"))][0] if examples[0].others else scheme
        losses = []
        for own, targets in by_scheme:
            if own != scheme and self.encoder.reads_scheme:
                encoding = self.encoder(features, own)
            for name, head in self.heads_of(own).items():
                if name in targets[0] and (head.reads_encoding or own == turn):
                    wanted = [target[name] for target in targets]
                    if head.has_targets(wanted) or len(targets[0]) == 1:  # a step needs some loss, if only zero
                        losses.append(head.weight * head.loss(encoding, wanted))
        return torch.stack(losses).sum()
