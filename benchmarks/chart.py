"""Time the chart parser's count on 60 morphemes, and its worst case at the length limit.

python benchmarks/chart.py
"""

import time

from gumun.classical.chart.parser import MAX_MORPHEMES, ChartParser
from gumun.classical.chart.terminals import read_tagged

CLAUSE = "존/NNP+이/JKS 어제/NNG 읽/VV+은/ETM 책/NNG+을/JKO 학교/NNG+에/JKB 두/VV+었/EP+고/EC "
SENTENCES = {
    "five clauses": CLAUSE * 5,
    "60 nouns": "책/NNG " * 60,
    f"{MAX_MORPHEMES} nouns": "책/NNG " * MAX_MORPHEMES,
}


def main() -> None:
    print(f"{'sentence':<14}{'morphemes':>10}{'edges':>11}{'parses':>10}{'CPU seconds':>13}{'µs an edge':>12}")
    for name, tagged in SENTENCES.items():
        started = time.process_time()
        # A new parser each time, so that reading the grammar and every unification are paid for.
        forest = ChartParser().parse(read_tagged(tagged))
        parses, edges = forest.count(), forest.edge_count
        seconds = time.process_time() - started
        size = len(forest.terminals)
        print(f"{name:<14}{size:>10}{edges:>11,}{parses:>10.1e}{seconds:>13.2f}{1e6 * seconds / edges:>12.1f}")


if __name__ == "__main__":
    main()
