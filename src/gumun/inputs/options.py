"""The options that say how to read the input files."""

import codecs
from dataclasses import dataclass

from gumun.errors import GumunError
from gumun.inputs.formats import PLAIN_TEXT, TABLES, Input


@dataclass(frozen=True)
class ReadOptions:
    kind: Input = Input.auto
    column: str | None = None
    separator: str | None = None
    encoding: str | None = None
    # The line that names a table's columns, or 0 if none does.
    header: int | None = None
    sheet: str | None = None

    def __post_init__(self) -> None:
        if self.separator == "":
            raise GumunError("--separator needs a character")
        if self.encoding is not None:
            object.__setattr__(self, "encoding", _codec(self.encoding))
        if self.table_options and self.kind not in (Input.auto, *PLAIN_TEXT, *TABLES):
            raise GumunError(f"{self.table_options[0]} is for tables, not for --input {self.kind}")

    @property
    def table_options(self) -> list[str]:
        return [f"--{name}" for name in ("column", "separator", "header", "sheet") if getattr(self, name) is not None]


def _codec(name: str) -> str:
    try:
        "".encode(name)  # which refuses codecs that are not for text, such as zip
    except (LookupError, ValueError):
        raise GumunError(f"--encoding {name} is unknown; try utf-8, cp949 or utf-16") from None
    # Programs write CP949 and call it EUC-KR, which is a part of it.
    return codecs.lookup(name).name.replace("euc_kr", "cp949")
