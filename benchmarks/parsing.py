"""Speed and memory of `gumun parse` with the ready model, beside the conllu package reading and writing its output.

The text is that of Kaist 2.16 dev, at two sizes. Times are wall-clock and include start-up.
"""

import tempfile
from pathlib import Path

from measuring import peer_seconds, run_gumun

from gumun.cli import plain_errors
from gumun.corpora.ud import published


def main() -> None:
    text = " ".join(sentence.text for sentence in published("kaist", "2.16")["dev"]) + "\n"
    inputs = {
        "one sentence": "아내가 산 가방을 친구에게 보여 주었다.",
        "dev": text,
        "dev × 10": text * 10,
        "100,000 letters, no space": "".join(text.split() * 2)[:100_000],
    }
    print(f"{'input':<27}{'words':>9}{'seconds':>9}{'words/s':>9}{'of conllu':>11}{'MB':>6}")
    for name, content in inputs.items():
        with tempfile.TemporaryDirectory() as folder:
            words, seconds, _, megabytes = run_gumun(["parse"], content, Path(folder))
            ratio = peer_seconds(Path(folder, "out")) / seconds
        print(f"{name:<27}{words:>9,}{seconds:>9.1f}{words / seconds:>9,.0f}{ratio:>11.3f}{megabytes:>6.0f}")


if __name__ == "__main__":
    with plain_errors():
        main()
