import shutil

import pytest

from gumun.files.records import write_json
from gumun.runs.folder import RunFolder
from gumun.scoring import score_with

GOLD = [
    """
    작은 작/paa+은/etm ADJ 2 amod
    고양이가 고양이/ncn+가/jcs NOUN 4 nsubj
    생선을 생선/ncn+을/jco NOUN 4 obj
    먹었다 먹/pvg+었/ep+다/ef VERB 0 root
    """,
    """
    비가 비/ncn+가/jcs NOUN 3 nsubj
    많이 많이/mag ADV 3 advmod
    온다 오/pvg+ㄴ다/ef VERB 0 root
    """,
]
PUBLIC = {"seed": 1, "data": {"_target_": "gumun.corpora.ud.published", "root": None}}


@pytest.fixture
def gold(sentence):
    sentences = [sentence(rows) for rows in GOLD]
    sentences[0].words[2].set_misc("Unseen", "Yes")
    return sentences


@pytest.fixture
def predicted(gold):
    """작은 has the wrong head, 생선을 the wrong label and 많이 the wrong UPOS."""
    sentences = [sentence.copy() for sentence in gold]
    sentences[0].words[0].head = 3
    sentences[0].words[2].deprel = "nsubj"
    sentences[1].words[1].upos = "NOUN"
    return sentences


@pytest.fixture
def make_run(tmp_path):
    """Write a run folder below `tmp_path / "runs"`, scored from sentences or with the given dev scores."""

    def make(name, gold=(), predicted=(), *, metrics=("official",), config=None, status="finished", curve=(), **result):
        folder = RunFolder(tmp_path / "runs" / name)
        experiment = result.setdefault("experiment", "toy")
        record = {"experiment": experiment, "started": result.pop("started", "2026"), "config": config or PUBLIC}
        folder.write_record(record | {"overrides": [f"experiment={experiment}"]}, status, result.pop("error", None))
        for point in curve:
            folder.add_curve_point(point)
        if gold:
            folder.write_split("dev", gold, predicted)
            result["dev"] = score_with(metrics, gold, predicted)
        if status == "finished":
            folder.write_metrics(result)
        return folder.path

    return make


@pytest.fixture
def sweep(make_run):
    """Two learning rates with three seeds each, a failed run and a killed one."""
    for rate, scores in ((0.001, (80.0, 81.0, 82.0)), (0.01, (9.5, 70.0, 71.5))):
        for seed, las in enumerate(scores, 1):
            config = {"seed": seed, "model": {"lr": rate, "layers": 3}, "logger": {"group": f"{rate}{seed}"}}
            curve = [{"epoch": epoch, "train/loss": 1 / epoch, "dev/LAS": las - 3 + epoch} for epoch in (1, 2, 3)]
            make_run(f"lr{rate}/{seed}", config=config, curve=curve, dev={"UPOS": 95.0, "LAS": las}, seconds=12.3)
    make_run("broken", config={"seed": 1, "model": {"lr": 0.1, "layers": 3}}, status="failed", error="loss is <nan>")
    config = {"seed": 2, "model": {"lr": 0.1, "layers": 3}}
    killed = make_run("killed", config=config, status="running", curve=[{"epoch": 1, "dev/LAS": 5.0}])
    write_json(RunFolder(killed).heartbeat, {"host": "node7", "pid": 41, "time": "2020-01-01T00:00:00+00:00"})
    return killed.parent


@pytest.fixture(scope="module")
def browser():
    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if not program:
        pytest.skip("needs Chromium or Chrome on PATH")
    flags = ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"]
    flags += ["--disable-component-update", "--disable-sync"]
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=flags)


@pytest.fixture
def open_page(browser):
    """Open a file offline. A script error, or a request for anything else, fails the test."""
    page = browser.new_page(viewport={"width": 1360, "height": 900}, offline=True)
    problems = []
    page.on("pageerror", lambda error: problems.append(error))
    page.on("console", lambda message: message.type == "error" and problems.append(message.text))
    page.on("request", lambda request: request.is_navigation_request() or problems.append(request.url))

    def visit(path):
        page.goto(path.as_uri())
        return page

    yield visit
    page.close()
    assert not problems
