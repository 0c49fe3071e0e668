"""The messages of a KakaoTalk export, from a PC, Android or iOS."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from itertools import count
from typing import Any

from gumun.errors import InputError, Place
from gumun.inputs.options import ReadOptions
from gumun.inputs.passages import MAX_RECORD, Passage, Record
from gumun.text.lines import split_lines

_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
# 2024년 3월 5일, 2024. 3. 5. or March 5, 2024
_DATE = rf"(?P<date>\d{{4}}(?:년 \d\d?월 \d\d?일|\. \d\d?\. \d\d?\.)|(?:{'|'.join(_MONTHS)})[a-z]* \d\d?, \d{{4}})"
_CLOCK = r"(?P<clock>(?:오[전후] |[AP]M )?\d\d?:\d\d(?:\s[AP]M)?)"
# [김하늘] [오후 3:24] on a PC. A phone's line without a speaker says who came or left.
_ON_PC = re.compile(rf"\[(?P<speaker>.{{1,100}}?)\] \[{_CLOCK}\] ?")
_ON_PHONE = re.compile(rf"{_DATE}(?:,| at)? {_CLOCK}(?:, (?P<speaker>.{{1,100}}?) :(?: |$)|[,:] )")
_NOTICE_ON_PC = re.compile(
    r".{1,500}(?:님이 (?:들어왔|나갔)|님을 (?:초대하였|초대했|내보냈))습니다\.(?:운영정책.*)?"
    r"|메시지가 삭제되었습니다\.|채팅방 관리자가 메시지를 가렸습니다\."
)
_NEW_DAY = re.compile(rf"(?:-{{5,}} )?(?:[A-Z][a-z]+day, )?{_DATE}(?: .요일|(?:,| at)? {_CLOCK})?(?: -{{5,}})?\s*")
_HEADER = re.compile(r".*(?:카카오톡 대화|\.txt)\s*|(?:저장한 날짜|Date Saved) ?:.*|(?:KakaoTalk )?Chats with .*|\s*")


def _plain(text: str) -> str:
    return unicodedata.normalize("NFC", text).replace("\xa0", " ")


def is_export(head: str) -> bool:
    """Whether this is the start of an export: messages below KakaoTalk's header, or from the first line on."""
    lines = _plain(head).split("\n", 30)[:30]
    rest = [line for line in lines if not any(kind.fullmatch(line) for kind in (_HEADER, _NEW_DAY, _NOTICE_ON_PC))]
    has_header = any(line.startswith(("저장한 날짜", "Date Saved")) for line in lines[:3])
    messages = [bool((found := _ON_PC.match(line) or _ON_PHONE.match(line)) and found["speaker"]) for line in rest]
    return any(messages) if has_header else sum(messages) > 1 and messages[0]


def read_kakaotalk(chunks: Iterable[str], source: str, reading: ReadOptions) -> Iterator[Passage]:
    """Offsets point into the file. A line that starts no message belongs to the one before it."""
    lines: list[str] = []
    fields: dict[str, Any] = {}
    day, offset, start, row, on_pc = "", 0, 0, 0, False
    for number, line in enumerate(split_lines(chunks, source), 1):
        plain = _plain(line)
        message = _ON_PC.match(plain) or _ON_PHONE.match(plain)
        new_day = None if message else _NEW_DAY.fullmatch(plain)
        # A message may hold a line that is a date. The export's own dates have dashes, or follow a blank line.
        if new_day and lines and lines[-1] and not line.startswith("-"):
            new_day = None
        if message or new_day or (on_pc and "습니다." in plain and _NOTICE_ON_PC.fullmatch(plain)):
            if lines:
                yield _message(lines, start, row := row + 1, fields)
            lines = []
        if dated := new_day or (message if message and message.re is _ON_PHONE else None):
            day = _iso_date(dated["date"])
        if message:
            on_pc = message.re is _ON_PC
            fields = {"speaker": message["speaker"], "time": f"{day} {_iso_time(message['clock'])}".lstrip()}
            end = next(end for end in count(message.end()) if len(_plain(line[:end])) == message.end())
            lines, start = [line[end:]], offset + end
        elif lines:
            lines.append(line)
        elif not new_day and line.strip() and (row or day or not _HEADER.fullmatch(plain)):
            lines, start, fields = [line], offset, {"speaker": None, "time": day or None}
        offset += len(line) + 1
        if lines and offset - start > MAX_RECORD:
            raise InputError(Place(source, number), f"the message is longer than {MAX_RECORD:,} characters")
    if lines:
        yield _message(lines, start, row + 1, fields)


def _message(lines: list[str], start: int, row: int, fields: dict[str, Any]) -> Passage:
    return Passage("\n".join(lines).rstrip("\n"), start, Record({"row": row}, fields))


def _iso_date(date: str) -> str:
    numbers = [int(number) for number in re.findall(r"\d+", date)]
    year, month, day = numbers if date[0].isdigit() else (numbers[1], _MONTHS.index(date[:3]) + 1, numbers[0])
    return f"{year}-{month:02}-{day:02}"


def _iso_time(clock: str) -> str:
    hour, minute = map(int, re.findall(r"\d+", clock))
    if not clock.replace(":", "").isdigit():
        hour = hour % 12 + 12 * ("오후" in clock or "PM" in clock)
    return f"{hour:02}:{minute:02}"
