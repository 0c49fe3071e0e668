"""Which heads learn a treebank's columns, and what no head learns."""

import logging
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

from gumun.corpora.corpus import is_korean
from gumun.neural.heads.morphemes import SyllableXposHead, gold_labels
from gumun.neural.learning.habits import find_word_rule
from gumun.treebank.sentence import Sentence, Word

log = logging.getLogger(__name__)
Configs = Mapping[str, Mapping[str, Any]]
# The heads that take the place of `morphemes`.
STAND_INS = ("xpos", "lemma")
_COLUMNS = ("lemma", "upos", "xpos", "feats", "head", "deprel", "deps")
_PREDICTED_IN_MISC = {"_", "SpaceAfter", "OrigLemma", "Polarity", "ArcProb", "ModelLabelled"}
_PROBED_SENTENCES = 2000
# Shares of the words that have an XPOS.
_NEARLY_ALL, _SOME = 0.9, 0.05


def _tagged_words(sentences: Sequence[Sentence]) -> list[Word]:
    probed = sentences[:: 1 + len(sentences) // _PROBED_SENTENCES]
    return [word for sentence in probed for word in sentence.words if word.xpos != "_"]


def _share(flags: Iterable[object]) -> float:
    counted = list(map(bool, flags))
    return sum(counted) / max(len(counted), 1)


def _tags_morphemes(words: Sequence[Word]) -> bool:
    """Whether XPOS has a tag for each morpheme, as in ncn+jcs, and not one for the word."""
    return _share("+" in word.xpos for word in words) >= _SOME


def _has_morphemes(words: Sequence[Word]) -> bool:
    return _tags_morphemes(words) and _share(map(gold_labels, words)) >= _NEARLY_ALL


def columns_align(sentences: Sequence[Sentence]) -> bool:
    """Whether LEMMA spells the morphemes that XPOS tags. An auxiliary may keep them in OrigLemma, as UD has it."""
    words = _tagged_words(sentences)
    if not _tags_morphemes(words):  # Korean whose tokens are morphemes
        return is_korean(sentences) and _share(word.lemma == word.form for word in words) >= _NEARLY_ALL
    spelled = (gold_labels(word) and (word.upos == "AUX" or not word.get_misc("OrigLemma")) for word in words)
    return _share(spelled) >= _NEARLY_ALL


def lacks_only_morphemes(sentences: Sequence[Sentence], known_tags: Collection[str]) -> bool:
    """Whether XPOS tags the morphemes with these tags, but nothing spells them."""
    words = _tagged_words(sentences)
    known = _share(tag in known_tags for word in words for tag in word.xpos.split("+"))
    return _tags_morphemes(words) and known >= _NEARLY_ALL and not _has_morphemes(words)


def has_stand_ins(heads: Configs) -> bool:
    return "morphemes" in heads and any(name in heads for name in STAND_INS)


def choose_heads(heads: Configs, sentences: Sequence[Sentence]) -> dict[str, Mapping[str, Any]]:
    """Where a config has `morphemes` and its stand-ins, keep the one or the others. Without it, they go too."""
    if {"morphemes", "upos"} <= heads.keys() and find_word_rule(sentences):
        heads = {name: config for name, config in heads.items() if name != "feats"}  # they follow by rule
    chosen = dict(heads)
    # A phrase tree has the morphemes as its leaves.
    if not has_stand_ins(heads) or "spans" in heads or columns_align(sentences):
        return {name: config for name, config in heads.items() if name not in STAND_INS}
    morphemes = chosen.pop("morphemes")
    if "xpos" in chosen and _has_morphemes(_tagged_words(sentences)):
        chosen["xpos"] = {**morphemes, "_target_": f"{SyllableXposHead.__module__}.{SyllableXposHead.__name__}"}
    return chosen


def say_what_is_learned(
    sentences: Sequence[Sentence], written: Collection[str], given: Collection[str], of: str
) -> None:
    """`written` are the columns that heads predict, and `given` those that the model reads."""
    words = [word for sentence in sentences for word in sentence.words]
    filled = [name for name in _COLUMNS if any(getattr(word, name) not in ("_", None) for word in words)]
    left = [name.upper() for name in filled if name not in written and name not in given]
    left += ["multiword tokens"] * any(sentence.multiword_tokens for sentence in sentences)
    left += ["empty nodes"] * any(sentence.empty_nodes for sentence in sentences)
    keys = {item.partition("=")[0] for misc in {word.misc for word in words} for item in misc.split("|")}
    if others := sorted(keys - _PREDICTED_IN_MISC - set(written)):
        left.append(f"MISC ({', '.join(others[:5])}{', …' * (len(others) > 5)})")
    if learned := [name.upper() for name in _COLUMNS if name in written]:
        log.info("The model learns %s from %s.", ", ".join(learned), of)
    if left:
        log.warning("It will not predict these, which %s also has: %s.", of, ", ".join(left))
