"""What the user said of the files."""

from dataclasses import dataclass

from gumun.errors import GumunError
from gumun.inputs.formats import GIVEN, TABLES, Input


@dataclass(frozen=True)
class Reading:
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
        if self.table_options and self.kind not in (Input.auto, *GIVEN, *TABLES):
            raise GumunError(f"{self.table_options[0]} is for tables, not for --input {self.kind}")

    @property
    def table_options(self) -> list[str]:
        return [f"--{name}" for name in ("column", "separator", "header", "sheet") if getattr(self, name) is not None]
