"""The CPU time of reading each format, as a share of that of parsing its text, and how it and memory grow.

    python benchmarks/reading.py [COPIES of Kaist's test set in the small files, by default 1]

PDF and .xls are saved by LibreOffice, and left out without it. Then come dictionaries of 200,000 entries.
"""

import json
import random
import shutil
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Sequence
from html import escape
from pathlib import Path

import docx
import pandas as pd

import gumun
from gumun.corpora.ud import published

# Each file is read in a process of its own, to measure its peak memory. The first reading pays for the imports.
_READ = """
import os, re, sys, time
from pathlib import Path
from gumun.inputs.options import ReadOptions
from gumun.inputs.reading import read_file

def processes():
    own = Path(f"/proc/self/task/{os.getpid()}/children").read_text().split()
    return [Path("/proc", name) for name in ("self", *own)]

def seconds():
    children = [(child / "schedstat").read_text().split()[0] for child in processes()[1:]]
    return time.process_time() + sum(map(int, children)) / 1e9

def read():
    started = seconds()
    with open(sys.argv[1], "rb") as stream:
        sum(len(part.text) for parts in read_file(stream, sys.argv[1], ReadOptions()).texts for part in parts)
    return seconds() - started

best = min(read() for _ in range(3))
print(best, sum(int(re.search(r"VmHWM:\\s*(\\d+)", (each / "status").read_text())[1]) for each in processes()) / 1024)
"""


def write_files(texts: Sequence[str], folder: Path) -> list[Path]:
    """A row, a cue or a message has one sentence. A paragraph has three, of which one is bold."""
    folder.mkdir()
    threes = list(zip(texts[::3], texts[1::3], texts[2::3], strict=False))
    marked = [f"<p>{escape(a)} <b>{escape(b)}</b> {escape(c)}</p>\n" for a, b, c in threes]
    cues = list(enumerate(map(escape, texts), 1))
    for name, text in {
        "a.txt": "\n\n".join(map(" ".join, threes)),
        "kakaotalk.txt": "".join(f"2024. 3. 5. 오후 3:24, 김 : {text}\n" for text in texts),
        "a.md": "\n\n".join(f"{a} **{b}** {c}" for a, b, c in threes),
        "a.html": f"<!DOCTYPE html><body>{''.join(marked)}",
        "a.xml": f"<texts>{''.join(marked)}</texts>",
        "a.srt": "".join(f"{at}\n00:00:01,000 --> 00:00:02,000\n{text}\n\n" for at, text in cues),
        "a.vtt": "WEBVTT\n\n" + "".join(f"00:01.000 --> 00:02.000\n{text}\n\n" for _, text in cues),
        "a.ass": "[Events]\n" + "".join(f"Dialogue: 0,0:00:01.00,0:00:02.00,a,,0,0,0,,{text}\n" for text in texts),
        "a.smi": "<SAMI><BODY>\n" + "".join(f"<SYNC Start={at}><P Class=KRCC>{text}\n" for at, text in cues),
        "a.json": json.dumps([{"id": at, "text": text} for at, text in enumerate(texts)]),
    }.items():
        (folder / name).write_text(text, "utf-8")
    table = pd.DataFrame({"id": range(len(texts)), "date": "2024-03-05", "text": texts, "stars": 5})
    table.to_csv(folder / "a.csv", index=False)
    table.to_excel(folder / "a.xlsx", index=False)
    table.to_parquet(folder / "a.parquet")
    document = docx.Document()
    for a, b, c in threes:
        paragraph = document.add_paragraph(f"{a} ")
        paragraph.add_run(b).bold = True
        paragraph.add_run(f" {c}")
    document.save(str(folder / "a.docx"))
    with zipfile.ZipFile(folder / "a.hwpx", "w", zipfile.ZIP_DEFLATED) as archive:
        runs = ("".join(f"<run><t>{escape(text)} </t></run>" for text in three) for three in threes)
        archive.writestr("Contents/section0.xml", f"<sec><p>{'</p><p>'.join(runs)}</p></sec>")
    for name, suffix in (("a.docx", "pdf"), ("a.xlsx", "xls")) if shutil.which("soffice") else ():
        profile = f"-env:UserInstallation={(folder.parent / 'profile').as_uri()}"
        command = ["soffice", "--headless", profile, "--convert-to", suffix, name]
        subprocess.run(command, cwd=folder, check=True, capture_output=True)
    return sorted(folder.iterdir())


def read_cost(file: Path) -> tuple[float, float]:
    """CPU seconds, and megabytes at the peak."""
    seconds, megabytes = map(float, subprocess.check_output([sys.executable, "-c", _READ, str(file)]).split())
    return seconds, megabytes


def dictionaries(size: int = 200_000) -> dict[str, str]:
    """Made-up names, nouns, terms with a space, verbs and compounds, in each format."""
    draw = random.Random(0)
    syllables = [bytes([a, b]).decode("euc-kr") for a in range(0xB0, 0xC9) for b in range(0xA1, 0xFF)]
    lines: dict[str, tuple[str, str, str]] = {}
    while len(lines) < size:
        a, b = ("".join(draw.choices(syllables, k=draw.randint(1, 3) + more)) for more in (1, 0))
        shapes = [(a + b, "NNP"), (a, "NNG"), (f"{a} {b}", "NNP"), (f"{a}하", "VV"), (a + b, "")]
        term, tag = draw.choices(shapes, [45, 25, 15, 5, 10])[0]
        parts = "*,*,*,*" if tag else f"Compound,*,*,{a}/NNG/*+{b}/NNG/*"
        lines[term] = (
            f"{term}\t{tag or f'{a}/NNG+{b}/NNG'}",
            f"{term}\t{tag or f'{a}/NNG + {b}/NNG'}\t{-4 * draw.random():.4f}",
            f"{term},0,0,{draw.randrange(5000)},{tag or 'NNG'},*,T,{term},{parts}",
        )
    texts = map("\n".join, zip(*lines.values(), strict=True))
    return dict(zip(("gumun.tsv", "kiwi.dict", "mecab.csv"), texts, strict=True))


def first_sentence_seconds(dictionary: Path | None) -> float:
    started = time.process_time()
    gumun.load(dictionary=dictionary)("비가 온다.")
    return time.process_time() - started


def main(copies: int) -> None:
    texts = [sentence.text for sentence in published("kaist", "2.16")["test"]] * copies
    nlp, started = gumun.load(), time.process_time()
    sum(len(document.to_conllu()) for document in nlp.pipe(texts))
    parse = time.process_time() - started
    print(f"Parsing {len(texts):,} sentences takes {parse:.2f} s of CPU.")
    print(f"{'file':<15}{'share of a parse':>17}{'time at ten times':>19}{'MB':>6}{'MB at ten times':>17}")
    with tempfile.TemporaryDirectory() as folder:
        small, large = write_files(texts, Path(folder, "small")), write_files(texts * 10, Path(folder, "large"))
        for file, tenfold in zip(small, large, strict=True):
            (seconds, peak), (more, higher) = read_cost(file), read_cost(tenfold)
            print(f"{file.name:<15}{seconds / parse:>17.3f}{more / seconds:>19.1f}{peak:>6.0f}{higher:>17.0f}")
        bare = first_sentence_seconds(None)
        for name, text in dictionaries().items():
            Path(folder, name).write_text(text, "utf-8")
            seconds = first_sentence_seconds(Path(folder, name)) - bare
            print(f"{name} loads in {seconds:.2f} s, or {seconds / parse:.2f} of that parse.")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 1)
