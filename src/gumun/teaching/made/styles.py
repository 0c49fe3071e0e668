"""The speech level of a sentence, which its last word shows: 간다, 갑니다, 가요, 가."""

import random
import re

from gumun.teaching.made.draft import Draft, Node

_ENDING = re.compile(r" \S+/E[FC]$")
_PLAIN = r" ㄴ?다/EF$"
# Each is two verbs with two conjugations, and the morphemes do not tell which: 묻어요, 물어요.
_TWO_WAYS = r"(?:묻|걷|이르|굽|누르|곱)/V[VA] \S+$"
# The copula has endings of its own: 책이에요, 책이야.
_AFTER_COPULA = {"어요": "에요", "어": "야"}
_POLITE = ("요", "죠", "니다", "니까", "시오", "시다")
_SPOKEN_ENDINGS = ("어요", "어요", "어요", "어", "어", "어", "ㅂ니다", "ㅂ니다", "네요", "거든요", "잖아", "지")


def inflect(word: Node, ending: str, tag: str = "EF") -> bool:
    """Give a predicate another last ending, if its spelling is certain."""
    if not _ENDING.search(word.line) or word.has(_TWO_WAYS) or word.has(r"더/EP|/J"):
        return False
    stem = _ENDING.sub("", word.line)
    if stem.endswith(("/VCP", "/VCN")):
        ending = _AFTER_COPULA.get(ending, ending)
    if ending in ("에요", "야", "거든요", "잖아", "지", "네요"):
        stem = stem.replace("것/NNB 이/VCP", "거/NNB 이/VCP")
    word.respell(f"{stem} {ending}/{tag}")
    return True


def spoken_ending(draw: random.Random) -> str:
    return draw.choice(_SPOKEN_ENDINGS)


def is_plain(draft: Draft) -> bool:
    return draft.nodes[-1].has(_PLAIN)


def is_polite(draft: Draft) -> bool:
    return draft.nodes[-1].form.endswith(_POLITE)


def is_statement(draft: Draft) -> bool:
    """Whether it surely is one: 가요 may also ask or command."""
    last = draft.nodes[-1]
    is_told = draft.stop == "." and last.has(r"(?:/EP|/V[AC]\w?|/XSA) (?:어요?|에요|야)/EF$")
    return draft.stop != "?" and (is_told or last.has(r" (?:ㄴ?다|ㅂ니다|네요?)/EF$"))


def speak(draft: Draft, draw: random.Random) -> bool:
    """Make a written sentence one of talk, which often has no stop."""
    if is_plain(draft) and not inflect(draft.nodes[-1], spoken_ending(draw)):
        return False
    if draw.random() < (0.4 if draft.stop == "." else 0.2):
        draft.stop = ""
    return True
