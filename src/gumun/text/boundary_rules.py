"""The rules that overrule a model's tokens and sentences, in the order in which they apply.

Before them, every mark is cut off as a token. Patterns match a `Draft`'s text, in which full-width marks are plain,
`\\n` is a line end and `\\f` the edge of a paragraph. In a result, spaces part the tokens and ‖ the sentences.
"""

import re
from collections.abc import Callable, Iterable
from typing import NamedTuple

from gumun.korean.marks import BULLETS, CLOSING, IN_NUMBER, LIST_LETTERS, OPENING, STOPS
from gumun.korean.particles import QUOTING
from gumun.text.addresses import find_addresses
from gumun.text.draft import GAPS, LINE, PARAGRAPH, Draft
from gumun.text.enclosures import curl_quotes, settle_enclosures
from gumun.text.line_ends import settle_line_ends
from gumun.text.marks import ABBREVIATION, EMOTICON, HANDLE, HASHTAG, MARKUP

Spans = Iterable[tuple[int, int]]
# Stands in the draft's text for each letter of an emoticon, hashtag or handle, once that is a token.
_ASIDE = "\x01"
_BULLETS, _CLOSING, _OPENING = map(re.escape, (BULLETS, CLOSING, OPENING))
_FOOTNOTE = r"\[(?:(?:주|註|각주) ?)?\d{1,3}\]"
# Hearts, stars and notes close a sentence as emoji do.
_PICTURE = "\u2600-\u27bf\u2b50\U0001f000-\U0001faff"
_QUOTES, _CLOSES = ("&quot;", "&#34;", "&ldquo;", "&rdquo;"), re.compile("/|br", re.IGNORECASE)
_FAR = 3000
_EVERYWHERE = "(?s).+"


class Rule(NamedTuple):
    name: str
    where: str | Callable[[str], Spans]
    effect: Callable[[Draft, int, int], None]
    example: str
    result: str


def _paragraphs_of_lines(text: str) -> Spans:
    end = 0
    while (line_end := text.find(LINE, end)) >= 0:
        end = text.find(PARAGRAPH, line_end)
        yield text.rfind(PARAGRAPH, 0, line_end) + 1, end


def _addresses(text: str) -> Spans:
    return find_addresses(text.replace(LINE, " ").replace(PARAGRAPH, " "))


def _aside(draft: Draft, start: int, end: int) -> None:
    draft.closing_token(start, end)
    draft.rewrite(start, _ASIDE * (end - start))


def _address(draft: Draft, start: int, end: int) -> None:
    draft.token(start, end)
    draft.rewrite(start, "a" * (end - start))


def _markup(draft: Draft, start: int, end: int) -> None:
    """Later rules read what it stands for, or a bracket that opens or closes as the tag does."""
    markup, padding = draft.text[start:end], end - start - 1
    draft.inner_token(start, end)
    opens = (
        draft.text[start - 1] in GAPS + "([" if markup in _QUOTES else markup[0] == "<" and not _CLOSES.search(markup)
    )
    if opens:
        draft.rewrite(start, ("“" if markup in _QUOTES else "«") + "|" * padding)
    elif markup in _QUOTES or markup[0] == "<":
        draft.rewrite(start, "〕" * padding + ("”" if markup in _QUOTES else "〕"))
    else:
        draft.rewrite(start, "|" * (end - start))


def _date(draft: Draft, start: int, end: int) -> None:
    for part in re.finditer("[^ ]+", draft.text[start:end]):
        if part.group().endswith("."):
            draft.inner_token(start + part.start(), start + part.end())


def _list_marker(draft: Draft, start: int, end: int) -> None:
    """아., 자. and 하. are interjections too, so they count only after the letter before them."""
    text, letter = draft.text, draft.text[start]
    if letter in "아자하":
        previous = LIST_LETTERS[LIST_LETTERS.index(letter) - 1]
        if all(text.rfind(f"{gap}{previous}. ", max(start - _FAR, 0), start) < 0 for gap in GAPS):
            return
    if draft.starts_sentence(start):
        draft.inner_token(start, end)


RULES = (
    Rule("address", _addresses, _address, "kim@example.org로 보내", "kim@example.org 로 보내"),
    Rule(
        "entity or tag", MARKUP, _markup,
        "&quot;<b>좋다.</b>&quot;라고", "&quot; <b> 좋다 . </b> &quot; 라고",
    ),
    Rule(
        "run of marks", r"[=-]{1,3}>|([.…‥⋯·~=*_:›`'―—─-])\1+|[?!]{2,}", Draft.closing_token,
        "글쎄... 정말?! --끝", "글쎄 ... ‖ 정말 ?! ‖ -- 끝",
    ),
    Rule(
        "mark inside a number", rf"[{IN_NUMBER}](?<=\d.)(?=\d)", Draft.join,
        "1,200.5원과 3~4%", "1,200.5원과 3~4 %",
    ),
    Rule(
        "mark inside a name",
        r"[.&_'’-](?:(?<=[A-Za-z0-9][_-])(?=[A-Za-z0-9])|(?<=[A-Za-z][.'’])(?=[A-Za-z])|(?<=[^\Wㄱ-ㅣ][&_])(?=[^\Wㄱ-ㅣ]))",
        Draft.join, "S&P와 e-mail, 서울-부산", "S&P와 e-mail , 서울 - 부산",
    ),
    Rule(
        "name that ends in a mark", r"[CF°](?<![A-Za-z].)(?:(?<=C)\+\+|(?<!°)#|(?<=°)[CF])(?![A-Za-z])", Draft.token,
        "C++로 30°C를", "C++ 로 30 °C 를",
    ),
    Rule("emoticon", EMOTICON, _aside, "아ㅠㅠ 진짜^^;", "아 ㅠㅠ 진짜 ^^;"),
    Rule("hashtag or handle", f"{HASHTAG}|{HANDLE}", _aside, "#주말_나들이#한강 @kim_01", "#주말_나들이 #한강 @kim_01"),
    Rule(
        "abbreviation", rf"(?=[A-Za-z])(?<![A-Za-z0-9.&_-]){ABBREVIATION}(?![A-Za-z.])", Draft.inner_token,
        "Dr. Kim은 U.S. 시장을 본다.", "Dr. Kim은 U.S. 시장을 본다 .",
    ),
    Rule(
        "date",
        r"\d(?<![\d.]\d)(?:\d{3}\. ?\d{1,2}\.(?: ?\d{1,2}\.(?!\d))?|\d\. ?\d{1,2}\. ?\d{1,2}\.|\d?\. [0-3]?\d\.)(?!\d)",
        _date, "2021. 3. 15.부터 쉰다.", "2021. 3. 15. 부터 쉰다 .",
    ),
    Rule(
        "line end", _paragraphs_of_lines, settle_line_ends,
        "봄 소식\n꽃이 들판에\n피었다.", "봄 소식 ‖ 꽃이 들판에 피었다 .",
    ),
    Rule(
        "stop after an ending or before a bullet",
        rf"\.(?<=[가-힣][다요까죠].)(?= )|[.?!](?= [{_BULLETS}]{{1,3}} )", Draft.end_sentence,
        "봤다. A가 왔다.", "봤다 . ‖ A가 왔다 .",
    ),
    Rule(
        "list marker", rf"(?<=\s)(?:\d{{1,2}}(?:\.\d{{1,2}}){{0,3}}|[{LIST_LETTERS}a-z]|[IVX]{{1,4}}|[Ⅰ-Ⅻ])\.(?= )",
        _list_marker, "1. 쓴다.\n가. 붙인다. 나. 낸다.", "1. 쓴다 . ‖ 가. 붙인다 . ‖ 나. 낸다 .",
    ),
    Rule(
        "straight quotation mark", _EVERYWHERE, curl_quotes,
        '"왔다. 가자."를 썼다.', '" 왔다 . 가자 . " 를 썼다 .',
    ),
    Rule(
        "emoticon for a full stop", rf"[요죠다네](?<! .)[~!.]* ?[{_ASIDE}{_PICTURE}]+(?=[ \w])", Draft.end_sentence,
        "좋아요ㅠㅠ 또 살게요^^", "좋아요 ㅠㅠ ‖ 또 살게요 ^^",
    ),
    Rule(
        "footnote mark", rf"[.?!][{_CLOSING}]?(?: ?{_FOOTNOTE})+(?=\s)", Draft.end_sentence,
        "놓였다.[3][4] 길다.", "놓였다 . [ 3 ] [ 4 ] ‖ 길다 .",
    ),
    Rule(
        "what trails a sentence",
        rf"[{STOPS}~,;{_CLOSING}{_ASIDE}{_PICTURE}](?<! [{STOPS}~](?=[{STOPS}~]{{0,9}}\w))"
        rf"(?:[{STOPS}~,;{_CLOSING}]| ?[{_ASIDE}{_PICTURE}]| [{STOPS}~”’)]{{1,9}}(?![\w{STOPS}]))*",
        Draft.trail, "왔어. ㅋㅋ 가자!”", "왔어 . ㅋㅋ ‖ 가자 ! ”",
    ),
    Rule(
        "quotation or bracket", _EVERYWHERE, settle_enclosures,
        '그는 "졌다. 또 하자."라고 했다. "네." "아뇨."',
        '그는 " 졌다 . 또 하자 . " 라고 했다 . ‖ " 네 . " ‖ " 아뇨 . "',
    ),
    Rule(
        "stop after a bracket", rf"[{STOPS}](?<=[{_CLOSING}].)[{STOPS}]*", Draft.trail,
        "(끝났다.). 가자.", "( 끝났다 . ) . ‖ 가자 .",
    ),
    Rule(
        "mark that ends nothing", rf"[,{_OPENING}](?=[^\n\f])|[{_CLOSING}](?=[가-힣])", Draft.go_on,
        "왜?, 정말?”이라니", "왜 ? , 정말 ? ” 이라니",
    ),
    Rule(
        "quoting particle", rf"(?<=[{_CLOSING}?!]\s){QUOTING}|(?<=[^\f][ .?!\n])이?라(?:고|는|며|면서)(?!\w)",
        Draft.continue_with, "할 수 있다. 라고 했다.", "할 수 있다 . 라고 했다 .",
    ),
)  # fmt: skip


def apply_rules(draft: Draft) -> None:
    for rule in RULES:
        where, effect, text = rule.where, rule.effect, draft.text
        for start, end in where(text) if callable(where) else map(re.Match.span, re.finditer(where, text)):
            effect(draft, start, end)
        draft.finish_rewriting()
