"""The speed and memory of `gumun parse` with --jobs, beside one process.

python benchmarks/jobs.py [COPIES of Kaist's test set, by default 8]
"""

import os
import sys
import tempfile
from pathlib import Path

from measuring import run_gumun

from gumun.corpora.ud import published


def main(copies: int) -> None:
    texts = [sentence.text for sentence in published("kaist", "2.16")["test"]] * copies
    prose, cores = "\n\n".join(texts), str(max(os.cpu_count() or 2, 2))
    print(f"{'options':<26}{'words a second':>15}{'ratio':>7}{'CPU µs a word':>15}{'MB of the largest process':>27}")
    first = None
    with tempfile.TemporaryDirectory() as folder:
        for options in (["--jobs", "1"], ["--jobs", cores]):
            cost = run_gumun(["parse", *options], prose, Path(folder))
            speed = cost.words / cost.seconds
            first = first or speed
            cpu = 1e6 * cost.cpu_seconds / cost.words
            print(f"{' '.join(options):<26}{speed:>15,.0f}{speed / first:>7.2f}{cpu:>15.0f}{cost.megabytes:>27.0f}")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 8)
