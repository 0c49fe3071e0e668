"""The README.md of a shared model: its data and their licences, its scores, and the command that trained it."""

import logging
import re
from collections.abc import Iterator, Mapping
from typing import Any

import yaml

from gumun.corpora.sources.credits import Credit, credits_of
from gumun.reports.summaries import command, describe_run, scores_table, summarise
from gumun.reports.tables import Table, markdown_text
from gumun.runs.folder import RunFolder
from gumun.runtime import VERSION

log = logging.getLogger(__name__)
# The settings that bring in more than the treebank, and what each brings.
_OTHER_SOURCES = {
    "encoder.name": "the pretrained encoder",
    "model.init_from": "the model that training started from",
    "model.taught": "text that another model labelled",
    "model.lessons": "text that other models labelled",
    "model.lexicon": "the lexicon",
    "model.members": "the members of this ensemble",
}


def model_card(name: str, config: Mapping[str, Any], run: RunFolder | None, licence: str | None = None) -> str:
    """`config` is the model's own. The front matter is that of the Hugging Face hub."""
    credits = credits_of(run.read_record().get("config", {}).get("data", {})) if run else []
    for credit in (credit for credit in credits if credit.is_restricted):
        log.warning("Before you share this model, see the terms of %s: %s.", credit.name, credit.licence)
    front = {"language": "ko", "library_name": "gumun"}
    front |= {"license": licence} if licence else {}
    kind = f"An ensemble of {config['members']} models" if config["kind"] == "ensemble" else f"A {config['kind']} model"
    blocks = [
        f"---\n{yaml.safe_dump(front, allow_unicode=True, sort_keys=False)}---\n",
        f"# {markdown_text(name)}\n",
        f"{markdown_text(kind)} for gumun, packed by version {VERSION}. Give its zip file, its folder or its "
        "`hf://OWNER/NAME` to `gumun parse --model` or `gumun.load`.\n",
        "## Data and licence\n",
        *([f"The model's licence is {markdown_text(licence)}.\n"] if licence else []),
        *(_of_run(run, credits) if run else ["It was in no run folder, so its data and scores are not known.\n"]),
    ]
    return "\n".join(blocks)


def _of_run(folder: RunFolder, credits: list[Credit]) -> Iterator[str]:
    run = summarise(folder.path, folder.path.name)
    yield Table("", ["Trained on", "By", "Licence"], credits).export("markdown")
    yield (
        "The model's vocabularies list words and morphemes of this data, so its terms may cover the model. It holds "
        "none of its sentences.\n"
    )
    others = [
        f"- {what}, `{key}`: {markdown_text(str(value))}\n"
        for key, value in run.settings.items()
        if (what := _OTHER_SOURCES.get(".".join(key.split(".")[:2]))) and value != "null"
    ]
    if others:
        yield f"These have terms of their own:\n\n{''.join(others)}"
    if (scores := scores_table(run.metrics)).rows:
        yield "## Scores\n"
        by_metric = [[metric, *(row[at] for row in scores.rows)] for at, metric in enumerate(scores.columns) if at]
        yield Table("", ["Metric", *(str(row[0]) for row in scores.rows)], by_metric).export("markdown")
        yield "In percent. `_raw` is from running text, and `_unseen` leaves out the sentences that are in train.\n"
        if notice := run.metrics.get("notice"):
            yield f"{markdown_text(' '.join(str(notice).split()))}\n"
    yield "## Training\n"
    typed = command(run)
    fence = "`" * max(3, 1 + max(map(len, re.findall("`+", typed)), default=0))
    yield f"{fence}sh\n{typed}\n{fence}\n"
    facts = describe_run(run.metrics) | {"Version": str(run.metrics.get("version", ""))}
    yield "".join(f"- {name}: {markdown_text(fact)}\n" for name, fact in facts.items() if fact)
