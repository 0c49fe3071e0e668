"""Who made the treebanks that a run learned from, and on what terms they may be used."""

from collections.abc import Mapping
from typing import Any, NamedTuple


class Credit(NamedTuple):
    name: str
    by: str
    licence: str

    @property
    def is_restricted(self) -> bool:
        return self in (_BY_NAME["pkt"], _BY_NAME["sejong"]) or self.licence == _NON_COMMERCIAL


_SHARE_ALIKE = "CC BY-SA 4.0"
_NON_COMMERCIAL = "CC BY-NC-SA 3.0, which forbids commercial use"
_KAIST = Credit("UD Korean-Kaist", "Chun et al. (2018), from the KAIST treebank", _SHARE_ALIKE)
_BY_NAME = {
    **dict.fromkeys(["kaist", "kaist_head_final", "kaist_derived"], _KAIST),
    "klue": Credit("KLUE-DP 1.1", "Park et al. (2021)", _SHARE_ALIKE),
    "klue_ner": Credit("KLUE-NER 1.1", "Park et al. (2021)", _SHARE_ALIKE),
    "kyoto": Credit("The Wikipedia Annotated Corpus", "Kyoto University", _SHARE_ALIKE),
    "ud": Credit("UD Japanese-GSDLUW", "Its contributors to Universal Dependencies", _SHARE_ALIKE),
    "pkt": Credit("Penn Korean Treebank 2.0", "The University of Pennsylvania", "Your licence from the LDC"),
    "sejong": Credit("The Sejong treebank", "The National Institute of Korean Language", "Your licence from it"),
}
_OWN = Credit("The trainer's own files", "Not recorded", "Not recorded")
_SAMPLE = Credit("The sample that comes with gumun", "Model-labelled", "That of gumun")


def credits_of(data: Mapping[str, Any]) -> list[Credit]:
    """From the `data` settings of a run."""
    module, _, corpus = str(data.get("_target_")).rpartition(".")
    if not module.startswith("gumun.corpora."):
        return [_OWN]
    if corpus == "paired":
        return [_KAIST, _gsd("2.2")]
    if corpus in ("kaist_and_gsd", "ready"):
        names = data.get("treebanks", ("kaist", "gsd"))
        return [credit for name, credit in (("kaist", _KAIST), ("gsd", _gsd("2.10"))) if name in names]
    name = str(data.get("name") or data.get("korean") or data.get("treebank") or corpus)
    if name == "pkt" and not data.get("root"):
        korean = _SAMPLE
    elif data.get("root") and name not in ("pkt", "sejong"):  # which release it is, or whether it is that, is unknown
        korean = _OWN
    else:
        korean = (
            _gsd(str(data.get("train_release") or data.get("release"))) if name == "gsd" else _BY_NAME.get(name, _OWN)
        )
    return [korean, *([_BY_NAME.get(str(data["japanese"]), _OWN)] if data.get("japanese_size") else [])]


def _gsd(release: str) -> Credit:
    terms = _NON_COMMERCIAL if release in ("2.1", "2.2") else _SHARE_ALIKE
    return Credit(f"UD Korean-GSD {release}", "Chun et al. (2018), from the Google treebank", terms)
