"""The speed and memory of `gumun parse` on each file format and with --jobs, beside one process on plain text.

python benchmarks/jobs.py [COPIES of Kaist's test set, by default 8]
"""

import csv
import io
import json
import os
import sys
import tempfile
from pathlib import Path

from measuring import run_gumun

from gumun.corpora.ud import published


def main(copies: int) -> None:
    texts = [sentence.text for sentence in published("kaist", "2.16")["test"]] * copies
    table = io.StringIO()
    csv.writer(table).writerows([("id", "text"), *enumerate(texts)])
    prose, cores = "\n\n".join(texts), str(max(os.cpu_count() or 2, 2))
    cases = [
        (["--input", "text"], prose),
        (["--input", "csv"], table.getvalue()),
        (["--input", "jsonl"], "\n".join(json.dumps({"id": at, "text": text}) for at, text in enumerate(texts))),
        (["--input", "markdown"], "\n".join(f"- **{text}**" for text in texts)),
        (["--input", "html"], "\n".join(f"<p><b>{text}</b></p>" for text in texts)),
        (["--input", "text", "--jobs", cores], prose),
    ]
    print(f"{'options':<26}{'words a second':>15}{'ratio':>7}{'CPU µs a word':>15}{'MB of the largest process':>27}")
    first = None
    with tempfile.TemporaryDirectory() as folder:
        for options, text in cases:
            cost = run_gumun(["parse", *options], text, Path(folder))
            speed = cost.words / cost.seconds
            first = first or speed
            cpu = 1e6 * cost.cpu_seconds / cost.words
            print(f"{' '.join(options):<26}{speed:>15,.0f}{speed / first:>7.2f}{cpu:>15.0f}{cost.megabytes:>27.0f}")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 8)
