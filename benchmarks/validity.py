"""Count what UD's validator holds against a model's parses of some text.

python benchmarks/validity.py FILE... [--model unified] [--engine fast] [--lines 2000] [--unconstrained]

Each FILE is UTF-8 text, perhaps gzipped, of which the first lines that are not blank are parsed as prose.
With no FILE, it scores the ready model on the dev sets, without its constraints and with them.
"""

import argparse
import gzip
import io
import re
import tempfile
from collections import Counter
from itertools import islice
from pathlib import Path

from udtools import Validator

import gumun
from gumun.corpora.ready import ready
from gumun.neural.predictor import steps
from gumun.pipeline.ready_tagger import ready_tagger
from gumun.scoring.official import score_all
from gumun.system import hide_answers
from gumun.treebank.document import Document

CONSTRAINED = steps.STEPS
UNCONSTRAINED = tuple(step for step in CONSTRAINED if step is not steps.obey_constraints)


def first_lines(path: Path, count: int) -> list[str]:
    with (gzip.open if path.suffix == ".gz" else open)(path, "rt", encoding="utf-8") as stream:
        return list(islice(filter(str.strip, stream), count))


def incidents(documents: list[Document], language: str) -> Counter[tuple[bool, str]]:
    """By whether each is only a warning, and by its test."""
    log = io.StringIO()
    for number, sentence in enumerate((one for document in documents for one in document.sentences), 1):
        sentence.set_comment("sent_id", str(number))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "parsed.conllu")
        path.write_bytes("".join(document.to_conllu() for document in documents).encode())
        Validator(lang=language, level=5, output=log).validate_files([str(path)])
    return Counter((kind == "WARNING", test) for kind, test in re.findall(r"\[L\d ([A-Z]+) ([\w-]+)\]", log.getvalue()))


def print_dev_scores(engine: str) -> None:
    corpus = ready()
    corpus.tagger = ready_tagger
    print("| Dev set | LAS without | with | UPOS without | with |\n|---|---:|---:|---:|---:|")
    for split in ("unified_dev", "klue", "dev", "gsd_dev"):
        gold, system, scores = corpus[split], gumun.load(corpus.scheme(split), engine=engine).system, []
        for chosen in (UNCONSTRAINED, CONSTRAINED):
            steps.STEPS = chosen
            scores.append(score_all(gold, system.predict([hide_answers(sentence) for sentence in gold])))
        cells = [f"{one[metric]:.2f}" for metric in ("LAS", "UPOS") for one in scores]
        print(f"| {corpus.scheme(split)}: {split} | {' | '.join(cells)} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("files", nargs="*", type=Path)
    parser.add_argument("--model", default="unified")
    parser.add_argument("--engine", default="fast", choices=["fast", "torch"])
    parser.add_argument("--lines", type=int, default=2000)
    parser.add_argument("--language", default="ko")
    parser.add_argument("--unconstrained", action="store_true", help="decode without the model's constraints")
    options = parser.parse_args()
    if not options.files:
        print_dev_scores(options.engine)
        return
    nlp = gumun.load(options.model, engine=options.engine)
    steps.STEPS = UNCONSTRAINED if options.unconstrained else CONSTRAINED
    print("| File | Sentences | Errors | Warnings | Tests |\n|---|---:|---:|---:|---|")
    for path in options.files:
        documents = list(nlp.pipe(first_lines(path, options.lines)))
        sentences = sum(len(document.sentences) for document in documents)
        found = incidents(documents, options.language)
        warnings = sum(count for (is_warning, _), count in found.items() if is_warning)
        tests = ", ".join(f"{test} {count}" for (_, test), count in found.most_common())
        print(f"| {path.name} | {sentences} | {found.total() - warnings} | {warnings} | {tests} |", flush=True)


if __name__ == "__main__":
    main()
