"""URLs and e-mail addresses in Korean text, where a particle follows them with no space."""

import re

_HOST = r"(?:[\w가-힣-]{1,63}\.){1,8}(?:[a-z0-9]{1,63}|한국)"
# The Hangul in example.org/구문_분석 belongs to the path, unlike the particle in example.org/a에서.
_PATH_PIECE = r"[\w\-.~:/?#@!$&*+,;=%]|(?<=[/=#_+-])[가-힣][가-힣\d]{0,50}|\([\w가-힣]{1,50}\)|\[\w{0,50}\]"
_PATH = rf"(?::\d{{1,5}})?(?:[/?#](?:{_PATH_PIECE}){{0,2000}})?"
# Left as a string, since most texts never need it compiled.
_ADDRESS = (
    rf"(?ai)(?<![a-z0-9])(?:(?:https?|ftp)://|www\.)(?:{_HOST}|[\w-]{{1,63}}){_PATH}"
    rf"|(?:(?<![\w.+-])[\w.+-]{{1,64}}|(?<![가-힣])[가-힣]{{1,10}})@{_HOST}"
    rf"|(?<![\w.-])(?:[\w-]{{1,63}}\.){{1,8}}(?:(?:com|net|org|kr|io|edu|gov)\b|[a-z]{{2,3}}(?=/\w)){_PATH}"
)
# Every address has one of these, and hardly any other word does.
_SIGN = re.compile(r"@|://|\.[a-zA-Z]|[wW]\.")


def find_addresses(text: str) -> list[tuple[int, int]]:
    """The span of each address, less the punctuation of the sentence at their end."""
    spans, end = [], 0
    while sign := _SIGN.search(text, end):
        start = text.rfind(" ", end, sign.start()) + 1
        end = space if (space := text.find(" ", sign.end())) >= 0 else len(text)
        for address in re.compile(_ADDRESS).finditer(text, start, end):
            spans.append((address.start(), address.start() + len(address[0].rstrip(".,:;?!~"))))
    return spans
