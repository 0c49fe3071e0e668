"""Times the dashboard over 500 runs, a report and a comparison on 2,000 sentences, and a page of 10,000 trees.

Runs and sentences are made up. The page is also opened and searched, if Chromium is on PATH.
"""

import random
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from gumun.files.writing import open_output
from gumun.reports.runs.report import write_report
from gumun.reports.trees import write_tree_page
from gumun.runs.folder import RunFolder
from gumun.treebank.sentence import Sentence, Word

RUNS, EPOCHS, SENTENCES, TREES = 500, 50, 2000, 10_000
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


def time_tree_page(path: Path) -> None:
    sentences, started = parses(0) * (TREES // SENTENCES), time.process_time()
    with open_output(path) as stream:
        write_tree_page(sentences, stream)
    print(f"page of {TREES} trees: {time.process_time() - started:.2f} s of CPU, {path.stat().st_size / 1e6:.0f} MB")
    if not (program := shutil.which("chromium")):
        return
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=program, args=["--disable-gpu"]).new_page(offline=True)
        meter, spent = page.context.new_cdp_session(page), 0.0
        meter.send("Performance.enable", {"timeDomain": "threadTicks"})
        for step, act in {
            "opening it": lambda: page.goto(path.as_uri()),
            "the first search": lambda: page.fill("#search", "집"),
            "a later search": lambda: page.fill("#search", "nmod&head=의"),
            "turning a page": lambda: page.click("#next"),
        }.items():
            act()
            page.evaluate("new Promise((done) => requestAnimationFrame(() => setTimeout(done)))")
            readings = {one["name"]: one["value"] for one in meter.send("Performance.getMetrics")["metrics"]}
            print(f"  {step}: {-spent + (spent := readings['TaskDuration']):.2f} s of the page's thread")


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
        time_tree_page(Path(scratch) / "trees.html")
    sys.exit(seconds > DASHBOARD_SECONDS)


if __name__ == "__main__":
    main()
