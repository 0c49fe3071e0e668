"""A dictionary's tag, of whichever set, as one that the model has."""

import re
import unicodedata
from collections.abc import Collection
from functools import lru_cache

from gumun.korean.tagsets import INVENTORY, common_tag

# Beside the KAIST, Sejong and PKT tags: the names of school grammar, and the tags of UD, Okt, Kiwi and MeCab.
_OTHER_NAMES = {
    "NNC": "명사 일반명사 보통명사 noun nn n unknown",
    "NPR": "고유명사 인명 지명 propn propernoun user0 user1 user2 user3 user4",
    "NNX": "의존명사 nnbc nnm",
    "NPN": "대명사 pron pronoun",
    "NNU": "수사 num number",
    "NFW": "외국어 foreign alpha ol",
    "VV": "동사 verb",
    "VJ": "형용사 adj adjective",
    "ADV": "부사 일반부사 adverb xsm",
    "ADC": "접속부사 접속사 cconj conjunction",
    "DAN": "관형사 det determiner",
    "IJ": "감탄사 intj exclamation",
    "XSF": "접미사 suffix",
    "XPF": "접두사 prefix",
    "PAU": "조사 josa",
    "ECS": "어미 eomi",
    "SCM": "sc",
    "SLQ": "sso",
    "SRQ": "ssc",
    "SSY": "기호 sym sb w_url w_email w_hashtag w_mention w_serial w_emoji",
}
_COMMON = {name: common for common, names in _OTHER_NAMES.items() for name in names.split()}
# Kiwi adds whether a stem is irregular and which sense it has: VV-I, NNG__1.
_KIWI_MARKS = re.compile(r"(?:-[IR])?(?:__\d+)?$", re.IGNORECASE)


@lru_cache(maxsize=1024)
def known_kind(tag: str) -> str | None:
    """The common tag, however the tag was typed: `NNG`, `nng`, `명사` → `NNC`."""
    tag = _KIWI_MARKS.sub("", unicodedata.normalize("NFKC", tag).replace(" ", "").rstrip("."))
    if not tag.isascii():
        return _COMMON.get(tag)
    return common_tag(tag) or _COMMON.get(tag.lower()) or common_tag(tag.upper()) or common_tag(tag.lower())


def model_tag(tag: str, tags: Collection[str]) -> str | None:
    """The tag itself if the model has it, or else the model's most general tag of the same kind."""
    if tag in tags:
        return tag
    if (kind := known_kind(tag)) is None:
        return None
    plain = _KIWI_MARKS.sub("", tag)
    spellings = [spelling for spelling in (plain.upper(), plain.lower()) if common_tag(spelling) == kind]
    row = INVENTORY[kind]
    # Sejong has one tag for both brackets, and its first tag for symbols is only the ellipsis.
    sejong = ["SS"] if kind == "SLQ" else ["SW"] if kind == "SSY" else row.sejong.split()
    return next((own for own in [*spellings, *row.kaist.split(), *sejong, kind] if own in tags), None)
