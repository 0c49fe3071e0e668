"""Whole files through a pipeline: cut into batches, parsed by threads, processes or a cluster, and written in order."""

from enum import StrEnum


class Format(StrEnum):
    conllu = "conllu"
    jsonl = "jsonl"
    html = "html"
    brackets = "brackets"
