import csv
import io

from gumun.reports.tables import Number, Table

TABLE = Table("Runs", ["run", "dev/LAS"], [["a_b|c, 50%", Number(1, "1.00 ± 0.10")], ["=구문", -2.5], ["[x]", None]])


def test_csv_keeps_text_as_text_and_numbers_as_numbers():
    rows = list(csv.reader(io.StringIO(TABLE.export("csv"))))
    assert rows[1:] == [["a_b|c, 50%", "1.00 ± 0.10"], ["'=구문", "-2.50"], ["[x]", ""]]


def test_markdown():
    assert TABLE.export("markdown").splitlines()[1:3] == ["|---|---:|", r"| a_b\|c, 50% | 1.00 ± 0.10 |"]


def test_latex():
    lines = TABLE.export("latex").splitlines()
    assert lines[1] == r"\begin{tabular}{lr}"
    assert lines[5:8] == [r"a\_b\textbar{}c, 50\% & 1.00 $\pm$ 0.10 \\", r"=구문 & -2.50 \\", r"{[}x] &  \\"]


def test_text_lines_up_wide_characters():
    assert TABLE.export("text").splitlines()[2:4] == ["a_b|c, 50%  1.00 ± 0.10", "=구문             -2.50"]
