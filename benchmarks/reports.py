"""Times `gumun dashboard` over 500 made-up runs, and a report and a comparison on 2,000 made-up sentences."""

import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from gumun.reports.run_folder import RunFolder
from gumun.reports.runs.report import write_report
from gumun.treebank.sentence import Sentence, Word

RUNS, EPOCHS, SENTENCES = 500, 50, 2000
DASHBOARD_SECONDS = 10
METRICS = ("Tokens", "Sentences", "Words", "UPOS", "XPOS", "Lemmas", "UAS", "LAS", "CLAS", "MLAS", "BLEX")


def write_run(path: Path, number: int) -> RunFolder:
    noise = random.Random(number)
    model = {f"setting_{index}": index for index in range(40)} | {
        "lr": 2 ** (number // 50) / 1e5,
        "size": number // 5 % 10,
    }
    folder = RunFolder(path)
    folder.write_record({"experiment": "made_up", "config": {"seed": number % 5, "model": model}}, "finished")
    folder.write_metrics({split: {name: noise.uniform(80, 90) for name in METRICS} for split in ("dev", "test")})
    for epoch in range(1, EPOCHS + 1):
        scores = {f"dev/{name}": noise.uniform(80, 90) - 30 / epoch for name in METRICS}
        folder.add_curve_point({"epoch": epoch, "train/loss": 1 / epoch, **scores})
    return folder


def parses(seed: int) -> list[Sentence]:
    noise = random.Random(seed)
    sentences = []
    for length in (5 + index % 15 for index in range(SENTENCES)):
        heads = [min(number + noise.choice([1] * 9 + [2]), length) for number in range(1, length)] + [0]
        words = [Word(at, "집의", "집+의", "NOUN", "ncn+jcm", "_", head, "nmod") for at, head in enumerate(heads, 1)]
        sentences.append(Sentence(words))
    return sentences


def seconds_of(*arguments: str | Path) -> float:
    started = time.perf_counter()
    subprocess.run([sys.executable, "-m", "gumun", *arguments], check=True, capture_output=True)
    return time.perf_counter() - started


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        a, b, *_ = [write_run(Path(scratch) / str(number), number) for number in range(RUNS)]
        for seed, folder in enumerate((a, b), 1):
            folder.write_split("dev", parses(0), parses(seed))
        started = time.perf_counter()
        write_report(a.path)
        print(f"report.html, {SENTENCES} sentences: {time.perf_counter() - started:.2f} s")
        print(f"gumun compare, {SENTENCES} sentences: {seconds_of('compare', a.path, b.path):.2f} s")
        seconds = seconds_of("dashboard", scratch)
        megabytes = (Path(scratch) / "dashboard.html").stat().st_size / 1e6
        print(f"gumun dashboard, {RUNS} runs: {seconds:.2f} s (limit {DASHBOARD_SECONDS} s), {megabytes:.1f} MB")
    sys.exit(seconds > DASHBOARD_SECONDS)


if __name__ == "__main__":
    main()
