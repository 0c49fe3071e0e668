"""The results as Markdown."""

from collections.abc import Sequence
from typing import Any

from benchmarks.peers.workplace import NAMES
from gumun.system.names import READY_FOLDER

# A parser that takes more than this share of its budget is marked.
TOLERANCE = 1.03
SCORES = ("Tokens", "Sentences", "UPOS", "XPOS", "Lemmas", "UAS", "LAS")
MEASURES = {
    "content_morphemes": "Content morphemes of KLUE-DP dev, F1",
    "spaces": "Spaces restored in KLUE-DP dev, F1",
    "headword_stems": "The headword's stem where two verbs fit",
    "homographs": "Homographs",
    "homographs_nested": "– with answers that are a bare pair counted as wrong",
}
TEACHER = "Kiwi was a teacher of the ready model: it labelled morphemes in the text that the model learned from."


def report(stages: dict[str, dict[str, Any]]) -> str:
    parts = []
    for name, stage in stages.items():
        title, table = TABLES[name]
        parts += [f"## {title}", table(stage["systems"])] if stage["systems"] else [f"## {title}"]
        parts += [f"{NAMES[system]} could not run: {cause}" for system, cause in stage["failures"].items()]
        parts.append(f"{stage['hardware']}. {', '.join(map(' '.join, stage['versions'].items()))}.")
    return "\n\n".join(parts)


def training(systems: dict[str, dict[str, Any]]) -> str:
    rows, ours = [], systems.get("gumun")
    for system, result in systems.items():
        used = f"{result['cpu_seconds']:.0f} of {result['budget']:.0f}"
        if result["cpu_seconds"] > TOLERANCE * result["budget"]:
            used += f" ({result['cpu_seconds'] / result['budget'] - 1:.0%} over)"
        raw = result["raw_text"]
        scores = [f"{value:.2f}" for value in (*(raw[name] for name in SCORES), result["gold_tokens"]["LAS"])]
        lead = f"{ours['raw_text']['LAS'] - raw['LAS']:+.2f}" if ours and system != "gumun" else ""
        rows.append([NAMES[system], used, *scores, lead])
    return _table(["Parser", "CPU seconds", *SCORES, "LAS, gold tokens", "gumun's lead in LAS"], rows)


def accuracy(systems: dict[str, dict[str, dict[str, Any]]]) -> str:
    """A column for each scheme and peer."""
    columns = {name: scores for named in systems.values() for name, scores in named.items()}
    first = next(iter(columns.values()))
    rows = [
        [title, *(f"{one[key]:.1f}" for one in columns.values())] for key, title in MEASURES.items() if key in first
    ]
    for genre in first.get("sentences", ()):
        title = "Sentences found exactly" if genre == "all" else f"– {genre}"
        rows.append([title, *(f"{one['sentences'][genre]:.1f}" for one in columns.values())])
    taught = "Kiwi" in (READY_FOLDER / "README.md").read_text("utf-8")  # the model card credits its teachers
    return _table(["Measure", *columns], rows) + f"\n\n{TEACHER}" * taught


def speed(systems: dict[str, list[dict[str, Any]]]) -> str:
    """Both of gumun's rows, and each peer's fastest. A ratio is to gumun's first row that has the figure."""
    ours, rows = systems.get("gumun", []), []

    def cell(row: dict[str, Any], key: str, style: str) -> str:
        if key not in row:
            return ""
        base = next((other[key] for other in ours if key in other), None)
        return format(row[key], style) + (f" ({row[key] / base:#.3g}×)".replace(".×", "×") if base else "")

    for system, settings in systems.items():
        for row in settings if system == "gumun" else [max(settings, key=lambda row: row["words_a_second"])]:
            figures = [cell(row, key, style) for key, style in SPEED_COLUMNS.values()]
            rows.append([f"{NAMES[system]}, {row['setting']}", f"{row['words']:,}", *figures])
    return _table(["System", "Words read", *SPEED_COLUMNS], rows)


def speed_with_ratios(systems: dict[str, list[dict[str, Any]]]) -> str:
    """The table of speed, then gumun's speed as a multiple of that of Kiwi and of spaCy at their fastest."""
    peers = {
        NAMES[one]: max(row["words_a_second"] for row in systems[one]) for one in ("kiwi", "spacy") if one in systems
    }
    rows = [
        [row["setting"], *(f"{row['words_a_second'] / rate:.2f}" for rate in peers.values())]
        for row in systems.get("gumun", [])
    ]
    ratios = _table(["gumun", *(f"Times {name}'s speed" for name in peers)], rows)
    return f"{speed(systems)}\n\n{ratios}" if peers and rows else speed(systems)


def scaling(systems: dict[str, list[dict[str, float]]]) -> str:
    small, large = systems["gumun"]
    rows = [[f"{row['words']:,}", f"{row['seconds']:.1f}", f"{row['megabytes']:.0f}"] for row in (small, large)]
    ratios = [f"{large[key] / small[key]:.2f}" if small[key] else "" for key in ("seconds", "megabytes")]
    return _table(["Words", "Seconds", "Peak MB"], [*rows, ["Ratio", *ratios]])


def _table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    lines = [f"| {' | '.join(row)} |" for row in (header, *rows)]
    return "\n".join([lines[0], "|---" + "|---:" * (len(header) - 1) + "|", *lines[1:]])


SPEED_COLUMNS = {
    "Words a second": ("words_a_second", ",.0f"),
    "First result, s": ("first_result_seconds", ".2f"),
    "Latency, median ms": ("latency_median_ms", ".1f"),
    "Latency, 95th percentile ms": ("latency_p95_ms", ".1f"),
    "Peak MB": ("megabytes", ",.0f"),
}
TABLES: dict[str, Any] = {
    "training": ("The same training time on GSD 2.10", training),
    "accuracy": ("The ready model beside Kiwi", accuracy),
    "speed": ("Speed on two cores", speed_with_ratios),
    "reviews": ("Speed on film reviews", speed_with_ratios),
    "scaling": ("`gumun parse` on ten times the input", scaling),
}
