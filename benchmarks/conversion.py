"""Speed and memory of `gumun convert` on phrase trees, beside the conllu package reading and writing the same output.

The licensed treebanks are not to be had, so the inputs are the PKT sample, derived Kaist trees, and KLUE-DP in
Sejong's notation. Each is converted at two sizes, and the speed is that of the added words, without start-up.
"""

import tempfile
from pathlib import Path

from measuring import peer_seconds, run_gumun

from gumun.conversion.kaist.derived import format_derived
from gumun.corpora.klue import klue
from gumun.corpora.pkt import SAMPLE_FOLDER
from gumun.corpora.ud import published
from gumun.errors import plain_errors
from gumun.treebank.sentence import Sentence

TARGET = 20_000
LARGE_BYTES = 4_000_000


def in_sejong_notation(eojeols: Sentence) -> str:
    trees = {word.id: f"({word.deprel} {' + '.join(map(str, word.morphemes))})" for word in eojeols.words}
    for head in eojeols.words:
        for dependent in reversed([word for word in eojeols.words if word.head == head.id]):
            trees[head.id] = f"({head.deprel}\t{trees[dependent.id]}\n\t{trees[head.id]})"
    return f"; {eojeols.text}\n{trees[len(trees)]}\n\n"


def main() -> None:
    inputs = {
        "pkt": "\n".join(file.read_text("utf-8") for file in sorted(SAMPLE_FOLDER.glob("*.fid"))),
        "kaist": "".join(map(format_derived, published("kaist_head_final")["dev"])),
        "sejong": "".join(map(in_sejong_notation, klue(eojeols=True)["dev"])),
    }
    print(f"{'source':<8}{'words':>9}{'words/CPU s':>13}{'of conllu':>11}{'MB small':>10}{'MB large':>10}")
    for treebank, text in inputs.items():
        with tempfile.TemporaryDirectory() as folder:
            command = ["convert", "--from", treebank, "--skip-bad"]
            few, _, start_up, small = run_gumun(command, text, Path(folder))
            words, _, seconds, large = run_gumun(command, text * (LARGE_BYTES // len(text.encode()) + 2), Path(folder))
            speed = (words - few) / (seconds - start_up)
            ratio = speed * peer_seconds(Path(folder, "out")) / words
        verdict = "" if speed >= TARGET else f"  below {TARGET:,}"
        print(f"{treebank:<8}{words:>9,}{speed:>13,.0f}{ratio:>11.2f}{small:>10.0f}{large:>10.0f}{verdict}")


if __name__ == "__main__":
    with plain_errors():
        main()
