"""Holds a stored model to gold of its own scheme: the gold is converted where gumun can, or else refused."""

import re
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NoReturn, Self

from gumun.conversion.unified import SCHEME
from gumun.corpora.corpus import Corpus
from gumun.corpora.ready import RELEASE
from gumun.corpora.ud import follows_todays_ud
from gumun.errors import GumunError
from gumun.experiments.evaluation.trained_on import TrainedOn
from gumun.runs.folder import read_sentences
from gumun.scoring.schemes import in_unified_scheme, scheme_difference, tag_set_difference
from gumun.treebank.sentence import Sentence

# These treebanks differ in conventions that their tags may not show, so they are told apart by name. The suffix
# does not count: whether trees are head-final is found from the trees themselves.
_TREEBANK = re.compile(r"(kaist|gsd|klue_eojeols|klue|sejong|pkt)(?:_head_final|_derived|_published)?")


@dataclass
class ModelScheme:
    """What is known of the annotation that a model writes."""

    model: str
    name: str
    # All of the model's schemes.
    names: Sequence[str]
    # Whether it is in the unified scheme, and follows today's UD. None where the folder does not say.
    unified: bool | None
    todays_ud: bool | None
    run: TrainedOn | None

    @classmethod
    def of(cls, model: str, config: Mapping[str, Any], name: str, run: TrainedOn | None, *, ready: bool) -> Self:
        """The scheme of this `name`, if the model folder's `config` has it, or else the first."""
        data = run.folder.read_metrics().get("data", {}) if run else {}
        names, release = list(config.get("conventions", ())), RELEASE if ready else str(data.get("release") or "")
        if name not in names:
            name = names[0] if names else str(data.get("name", ""))
        by_rule = config.get("conventions", {}).get(name, {}).get("word_rule") == SCHEME
        unified = (name == SCHEME or by_rule or release.endswith(SCHEME)) if names or data else None
        return cls(model, name, names, unified, release == RELEASE or follows_todays_ud(release), run)

    def conversion(self, corpus: Corpus, split: str, data: Mapping[str, Any], typed: Collection[str]) -> str | None:
        """The key of `data` that brings the gold into this scheme, if it needs one."""
        gold_name, gold_unified = corpus.scheme(split), in_unified_scheme(corpus[split])
        if self.unified:
            return None if gold_unified else self._by("unify", data, typed, "it is unified, and the gold is not")
        if self.unified is False and gold_unified:
            self.refuse("the gold is unified, and it is not", "Choose data.unify=false" if data.get("unify") else None)
        if gold_name != self.name and {gold_name, self.name} <= set(self.names):
            self.refuse(f"it writes {self.name}, and the gold is {gold_name}", f"Choose model={self._named(gold_name)}")
        own, other = _treebank(self.name), _treebank(gold_name)
        if not (own and other):
            return None
        if own != other:
            self.refuse(
                f"it writes {own}, and the gold is {other}", f"Choose data of the scheme {own}, or model=unified"
            )
        todays, gold_is_todays = self.todays_ud, follows_todays_ud(corpus.release or "")
        if own == "pkt" and self.run:  # PKT has no releases, and follows 2018 unless it is modernized
            todays, gold_is_todays = bool(self.run.data.get("modernize")), bool(data.get("modernize"))
        if todays and gold_is_todays is False:
            return self._by("modernize", data, typed, "it follows today's guidelines, and the gold those of 2018")
        if todays is False and gold_is_todays:
            advice = "Choose data.modernize=false" if data.get("modernize") else "Choose data.release=2.2"
            self.refuse("it follows the guidelines of 2018, and the gold today's", advice)
        return None

    def _by(self, key: str, data: Mapping[str, Any], typed: Collection[str], difference: str) -> str:
        if key not in data:
            self.refuse(difference, f"Choose a corpus that takes data.{key}=true")
        if f"data.{key}" in typed:
            self.refuse(difference, f"Choose data.{key}=true")
        return key

    def check_tags(self, gold: Sequence[Sentence], tags: Collection[str]) -> None:
        """For a model that is given the gold tags, and so would write them whatever they are."""
        if difference := tag_set_difference(gold, Counter(tags)):
            self.refuse(difference)

    def check_against(self, gold: Sequence[Sentence], predicted: Sequence[Sentence]) -> None:
        """The gold that its run kept shows the scheme better than a weak model's predictions do."""
        kept = list(map(self.run.folder.gold, self.run.folder.splits())) if self.run and len(self.names) < 2 else []
        written = [sentence for file in kept for sentence in read_sentences(file)] or predicted
        if difference := scheme_difference(gold, written):
            self.refuse(difference, _other_order(difference))

    def refuse(self, difference: str, advice: str | None = None) -> NoReturn:
        others = " or ".join(f"model={self._named(name)}" for name in self.names if name != self.name)
        advice = advice or f"Choose {others or 'a model of the scheme of the gold'}"
        raise GumunError(
            f"model={self.model} follows another scheme than this data: {difference}. {advice}; "
            "or score it all the same with cross_scheme=true."
        )

    def _named(self, scheme: str) -> str:
        is_ready = self.model == self.name and self.run is None
        return scheme if is_ready else f"{self.model.removesuffix(f':{self.name}')}:{scheme}"


def _treebank(scheme: str) -> str | None:
    return found[1] if (found := _TREEBANK.fullmatch(scheme)) else None


def _other_order(difference: str) -> str | None:
    if difference.endswith("head-final order"):
        return "Choose gold in UD order: data=kaist, or data.head_final=false"
    return "Choose head-final gold: data=kaist_head_final, or data.head_final=true" if "order" in difference else None
