"""Whole files through a pipeline: cut into batches, parsed by threads, processes or a cluster, and written in order."""

from enum import StrEnum


class Format(StrEnum):
    conllu = "conllu"
    jsonl = "jsonl"
    html = "html"
    svg = "svg"
    tikz = "tikz"
    brackets = "brackets"
    csv = "csv"
    tsv = "tsv"
    xlsx = "xlsx"
    parquet = "parquet"
    json = "json"


class Unit(StrEnum):
    """What a row of a table stands for."""

    word = "word"
    morpheme = "morpheme"
    sentence = "sentence"
    entity = "entity"


# The module and function in `bulk.tables` that write each format of table.
TABLES = {
    Format.csv: "delimited:write_csv",
    Format.tsv: "delimited:write_tsv",
    Format.xlsx: "workbook:write_workbook",
    Format.parquet: "parquet:write_parquet",
    Format.json: "json_array:write_json_array",
}
FIGURES = (Format.svg, Format.tikz)
DRAWN = (Format.html, *FIGURES)
BINARY = (Format.xlsx, Format.parquet)
