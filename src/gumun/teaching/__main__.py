"""Train the ready model from a folder of text. Run the same command again to resume."""

import argparse
import os
from pathlib import Path

from gumun.errors import plain_errors
from gumun.teaching.sources import Sources
from gumun.teaching.steps import OTHER_WORDS, STEPS, TREE_WORDS, Teaching


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m gumun.teaching", description=__doc__)
    parser.add_argument("text", type=Path, nargs="?", help="a folder of .txt or .txt.gz files, one for each genre")
    parser.add_argument("--lexicon", type=Path, help="a folder of dictionaries, and of examples for their headwords")
    parser.add_argument("--entities", type=Path, help="a folder with the train and dev files of KLUE-NER")
    parser.add_argument("--work", type=Path, default=Path("runs/ready"), help="the folder for all that is made")
    parser.add_argument("--tree-words", type=int, default=TREE_WORDS, help="how many words the parser labels")
    parser.add_argument("--other-words", type=int, default=OTHER_WORDS, help="how many more teach morphemes alone")
    parser.add_argument("--genre-words", type=int, help="read no more than this of each file")
    parser.add_argument("--jobs", type=int, default=min(os.cpu_count() or 1, 8), help="processes that label text")
    parser.add_argument("--teacher", action="append", default=[], metavar="KEY=VALUE", help="a setting of its run")
    parser.add_argument("--student", action="append", default=[], metavar="KEY=VALUE", help="a setting of its run")
    parser.add_argument("--only", nargs="+", choices=STEPS, default=STEPS, help="take just these steps")
    given = parser.parse_args()
    if min(given.tree_words, given.other_words) < 0 or given.jobs < 1:
        parser.error("the numbers of words cannot be negative, and --jobs is at least 1")
    if given.genre_words is not None and given.genre_words < 1:
        parser.error("--genre-words is at least 1")
    sizes = given.tree_words, given.other_words, given.jobs
    with plain_errors():
        sources = Sources(given.text, given.lexicon, given.entities)
        Teaching(sources, given.work, *sizes, given.teacher, given.student, given.genre_words).run(given.only)


if __name__ == "__main__":
    main()
