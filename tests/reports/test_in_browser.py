import pytest

from gumun.files.writing import open_output
from gumun.reports.runs.dashboard import Dashboard
from gumun.reports.runs.report import write_report
from gumun.reports.runs.watch import keep_page_current
from gumun.reports.trees import write_tree_page
from gumun.treebank.sentence import Sentence, Word

# The texts of the drawings that overlap another, leave their drawing or the window, or are under 11 pixels high.
ILLEGIBLE = """() => [...document.querySelectorAll("svg")].flatMap((svg) => {
  if (!svg.checkVisibility()) return [];
  const frame = svg.getBoundingClientRect(), texts = [...svg.querySelectorAll("text")];
  const boxes = texts.map((text) => text.getBoundingClientRect());
  const meet = (a, b) => a !== b && a.left < b.right && b.left < a.right
    && a.top + 3 < b.bottom && b.top + 3 < a.bottom;
  const inside = (box) => box.left >= frame.left && box.right <= Math.min(frame.right, innerWidth)
    && box.top >= frame.top - 2 && box.bottom <= frame.bottom + 2;
  return texts.filter((_, i) => boxes[i].height < 11 || !inside(boxes[i]) || boxes.some((box) => meet(box, boxes[i])));
}).map((text) => text.textContent)"""


@pytest.fixture
def dashboard(sweep, open_page):
    write_report(sweep / "broken")
    (sweep / "dashboard.html").write_text(Dashboard(sweep).page(sweep), "utf-8")
    return open_page(sweep / "dashboard.html")


def names(page):
    return page.locator("#runs tbody td:first-child").all_inner_texts()


def test_the_dashboard_sorts_filters_and_exports_what_it_shows(dashboard):
    assert dashboard.inner_text("#count") == "8 of 8 runs · 1 failed · 1 dead · 6 finished"
    dashboard.click("#runs th >> text=dev/LAS")
    assert names(dashboard)[:6] == ["lr0.001/3", "lr0.001/2", "lr0.001/1", "lr0.01/3", "lr0.01/2", "lr0.01/1"]
    for query, expected in (("status=failed", ["broken"]), ("<NAN>", ["broken"]), ("dev/upos<90", [])):
        dashboard.fill("#filter", query)
        assert names(dashboard) == expected
    dashboard.fill("#filter", "lr = 1e-2 dev/LAS>10")
    assert names(dashboard) == ["lr0.01/3", "lr0.01/2"]
    assert "model.lr" not in dashboard.inner_text("#runs thead")
    assert "50.33 ± 35.37" in dashboard.inner_text("#seeds tbody")
    with dashboard.expect_download() as download:
        dashboard.click("#runs >> text=CSV")
    assert download.value.path().read_text("utf-8-sig").splitlines()[1:] == [
        "lr0.01/3,toy,finished,71.50,0.01,3,12",
        "lr0.01/2,toy,finished,70.00,0.01,2,12",
    ]


def test_the_dashboard_draws_curves_and_sweeps_and_links_to_reports(dashboard):
    assert dashboard.locator("#curves .curve").count() == 6
    assert dashboard.locator("#curves circle").count() == 1  # the killed run's only point
    assert dashboard.locator("#sweeps svg").get_attribute("aria-label") == "dev/LAS against model.lr"
    dots = dashboard.eval_on_selector_all("#sweeps circle", "all => all.map(d => [d.cy.baseVal.value, d.textContent])")
    assert (min(dots)[1], max(dots)[1]) == ("lr0.001/3: 0.001, 82", "lr0.01/1: 0.01, 9.5")
    assert dashboard.evaluate(ILLEGIBLE) == []
    dashboard.select_option("#curve", "train/loss")
    assert dashboard.locator("#curves svg").get_attribute("aria-label") == "train/loss against epoch"
    dashboard.click("#runs a")
    assert "loss is <nan>" in dashboard.inner_text(".notice")


def test_markup_in_names_and_settings_stays_text(make_run, open_page):
    text = "</script><b>실험"
    make_run("가 #1", config={"note": "plain"}, dev={"LAS": 1.0})
    runs = make_run("나", config={"note": text}, dev={"LAS": 2.0}, notice=text).parent
    (runs / "dashboard.html").write_text(Dashboard(runs).page(runs), "utf-8")
    page = open_page(runs / "dashboard.html")
    assert text in page.inner_text("#runs")
    assert text in page.inner_text(".notice")


def test_a_report_draws_its_curves_and_marks_errors(make_run, gold, predicted, open_page):
    curve = [{"epoch": epoch, "train/loss": 1 / epoch, "dev/loss": 2 / epoch, "dev/LAS": 70.0} for epoch in (1, 2)]
    write_report(folder := make_run("a", gold, predicted, curve=curve))
    page = open_page(folder / "report.html")
    assert page.locator("#curves figcaption").all_inner_texts() == ["loss", "LAS"]
    assert page.locator(".trees text.error:visible").all_text_contents() == ["obj", "nsubj"]
    assert page.locator(".trees .wide path.error").count() == 2
    assert page.evaluate(ILLEGIBLE) == []


def test_short_and_forty_word_trees_are_legible(gold, open_page, tmp_path):
    words = [word.copy() for word in (gold[0].words * 10)]
    for number, word in enumerate(words, 1):
        word.id, word.head, word.probability = number, 40 * (number < 40), 0.5
    mixed = Sentence([Word(1, "WWW", head=3, deprel="compound:lvc"), Word(2, "韓", head=3), Word(3, ".", head=0)])
    with open_output(tmp_path / "trees.html") as stream:
        write_tree_page([*gold, mixed, Sentence(words)], stream)
    page = open_page(tmp_path / "trees.html")
    assert page.locator("svg").count() == 4
    assert page.evaluate(ILLEGIBLE) == []


@pytest.fixture
def trees(gold, sentence, open_page, tmp_path):
    """120 sentences, and a last one with markup and a verb that is made of a noun."""
    last = sentence("</noscript><b> </noscript><b>/f X 2 obj\n공부했다 공부/ncpa+하/xsv+였/ep+다/ef VERB 0 root")
    last.set_comment("sent_id", "last")
    with open_output(tmp_path / "trees.html") as stream:
        write_tree_page([*gold * 60, last], stream)
    return open_page(tmp_path / "trees.html")


def test_the_page_of_trees_is_searched_by_word_tag_and_label(trees):
    for query, count, marked in (
        ("고양", 60, ["고양이가"]),
        ("오다", 60, ["온다"]),
        ("공부하다", 1, ["공부했다"]),
        ("ADV", 60, ["많이"]),
        ("가/jcs -obj", 60, ["비가"]),
        ("nsubj&head=먹다", 60, ["고양이가"]),
        ("label=obj tag=X", 1, ["</noscript><b>"]),
        ("sent_id = last", 1, []),
        ("word=고양", 0, []),
        ("obj&ADJ", 0, []),
    ):
        trees.fill("#search", query)
        assert trees.inner_text("#count") == f"{count} of 121 sentences", query
        assert trees.locator("figure:first-child .hit").all_text_contents() == marked, query


def test_the_page_of_trees_draws_only_the_sentences_that_it_shows(trees):
    assert trees.locator("svg").count() == 50
    trees.click("#next")
    trees.click("#next")
    assert trees.locator("svg").count() == 21
    assert trees.locator("figcaption").last.inner_text().startswith("</noscript><b> 공부했다")
    assert trees.is_disabled("#next")


def test_a_search_fits_the_window_and_gets_parallel_coordinates(make_run, open_page):
    for trial in range(10):
        model = {"learning_rate": 2**trial / 1e5} | {f"rather_long_name_{n}": (trial * n % 7) / 3 for n in range(1, 7)}
        config = {"model": model, "limit": {f"more_{n}": trial % 2 for n in range(8)}}
        runs = make_run(str(trial), config=config, dev={"UAS": 80.0, "LAS": 70.0 + trial}).parent
    (runs / "dashboard.html").write_text(Dashboard(runs).page(runs), "utf-8")
    page = open_page(runs / "dashboard.html")
    assert page.eval_on_selector("#runs .long", "frame => frame.scrollWidth - frame.clientWidth") == 0
    assert {"dev/LAS", "others"} <= set(page.locator("#runs th").all_text_contents())
    assert page.locator("#searches svg").bounding_box()["width"] > 1250
    assert page.locator("#searches .curve").count() == 10
    (axis := page.locator("#searches .handle").last).scroll_into_view_if_needed()
    axis.drag_to(axis, source_position={"x": 10, "y": 1}, target_position={"x": 10, "y": 90})
    picked = page.locator("#searches .curve:not(.outside)").all_text_contents()
    assert [tooltip.split()[0] for tooltip in picked] == ["8", "9"]


def test_an_open_page_follows_the_runs_and_keeps_its_filter(sweep, make_run, browser, monkeypatch):
    page = browser.new_page(offline=True)

    def steps():
        page.goto((sweep / "dashboard.html").as_uri())
        page.fill("#filter", "status!=finished")
        make_run("later", status="stopped")
        yield
        page.wait_for_selector("text=3 of 9 runs")
        assert page.inner_text("#live") == "● following the runs"
        raise KeyboardInterrupt

    between_looks = steps()
    monkeypatch.setattr("gumun.reports.runs.watch.sleep", lambda _: next(between_looks))
    with pytest.raises(KeyboardInterrupt):
        keep_page_current(sweep, (), sweep / "dashboard.html", 0.1, (sweep / "dashboard.html").write_text)
    page.wait_for_selector("text=not followed since")
    assert [file.name for file in sweep.glob("dashboard*")] == ["dashboard.html"]
    page.close()
