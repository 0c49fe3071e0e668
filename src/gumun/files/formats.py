"""What the suffix of an output promises."""

from collections.abc import Collection
from pathlib import Path, PurePath

from gumun.errors import GumunError

# The module that writes each kind of compressed file.
PACKINGS = {".gz": "gzip", ".bz2": "bz2", ".xz": "lzma"}
_SUFFIXES = {
    "text": ".txt",
    "conllu": ".conllu .conll",
    "brackets": ".brackets .mrg .psd .ptb .parse .tree .trees .fid",
    "json": ".json",
    "jsonl": ".jsonl .ndjson",
    "csv": ".csv",
    "tsv": ".tsv .tab",
    "xlsx": ".xlsx",
    "parquet": ".parquet .pq",
    "markdown": ".md .markdown",
    "latex": ".tex",
    "html": ".html .htm",
    "tikz": ".tikz .pgf",
    "zip": ".zip",
    "svg": ".svg",
    "png": ".png",
    "pdf": ".pdf",
    # These suffixes promise formats that no command writes.
    "": ".conllup .xlsm .xls .ods .docx .doc .odt .rtf .pptx .hwp .hwpx .arrow .feather .pkl .pickle .npy .db "
    ".sqlite .xml .xhtml .yaml .yml .toml .ipynb .srt .vtt .smi .jpg .jpeg .gif .tar .tgz .zst .7z .safetensors",
}
_FORMATS = {suffix: name for name, suffixes in _SUFFIXES.items() for suffix in suffixes.split()}
# The suffixes that people also give to these formats, if they ask for them by name.
_ALSO = {("jsonl", ".json"), ("tsv", ".csv"), ("json", ".jsonl")}
# These formats are compressed inside, and their readers take no other compression.
_PACKED = ("xlsx", "parquet", "zip")


def suffix_of(name: str | Path) -> str:
    """The suffix in small letters, less that of compression: .csv for A.CSV.gz."""
    path = PurePath(str(name).lower())
    return PurePath(path.stem).suffix if path.suffix in PACKINGS else path.suffix


def choose_format(output: str | Path | None, offered: Collection[str], default: str, asked: str | None = None) -> str:
    """The format that is asked for, or else that of the output's suffix. Any format may go into a .txt file."""
    chosen = _fitting_format(output, offered, default, asked)
    if chosen in _PACKED and (packing := PurePath(output or "").suffix.lower()) in PACKINGS:
        raise GumunError(f"{output}: {chosen} output cannot be written as {packing}; it is compressed already")
    return chosen


def _fitting_format(output: str | Path | None, offered: Collection[str], default: str, asked: str | None) -> str:
    suffix = suffix_of(output or "")
    promised = "tikz" if suffix == ".tex" and "tikz" in offered else _FORMATS.get(suffix)
    # Where both are offered, `json` is an array over many lines.
    is_array = asked == "json" and "jsonl" in offered
    if promised in (None, "text") or ((asked, suffix) in _ALSO and not is_array):
        return str(asked or ("text" if promised and "text" in offered else default))
    if promised not in ([asked] if asked else offered):
        fitting = [".tex" if name == "tikz" else _SUFFIXES[name].split()[0] for name in ([asked] if asked else offered)]
        written = f"{asked} output" if asked else "this"
        raise GumunError(f"{output}: {written} cannot be written as {suffix}; use {' or '.join(fitting)}")
    return str(promised)
