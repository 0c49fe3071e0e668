import math
import sys

import pytest

from benchmarks.peers import accuracy, held_out, speed, tables, texts, turns
from benchmarks.peers.processes import Failure, run
from benchmarks.peers.texts import Paragraph
from gumun.treebank.conllu import parse_conllu

linux = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
CONLLU = """# text = 비가 온다.
1\t비가\t비+가\tNOUN\tNNG+JKS\t_\t2\tnsubj\t_\tGloss=rain
2\t온다\t오+ㄴ다\tVERB\tVV+EF\t_\t0\troot\t_\tGloss=come|SpaceAfter=No
3\t.\t.\tPUNCT\tSF\t_\t2\tpunct\t_\t_

"""


def sentences(*subjects):
    return list(parse_conllu("".join(CONLLU.replace("비가", subject) for subject in subjects).splitlines()))


def test_no_sentence_is_timed_twice_or_after_training_on_it():
    seen = set()
    texts.paragraphs(sentences("비가"), seen)
    assert texts.paragraphs(sentences("눈이", "비가", "봄이", "눈이"), seen) == [
        Paragraph(("눈이 온다.", "봄이 온다."), words=6)
    ]


@pytest.mark.parametrize(("words", "count"), [(1, 1), (3, 1), (4, 2), (9, 3), (math.inf, 3)])
def test_a_prefix_is_whole_paragraphs(words, count, tmp_path):
    text = texts.prefix([Paragraph(("비가 온다.",), 3)] * 3, words)
    assert texts.write(text, tmp_path / "text") == 3 * count
    assert (tmp_path / "text").read_text("utf-8") == "비가 온다.\n\n" * count


def test_gold_tokens_give_no_answer_away():
    assert texts.tokens_only(CONLLU).split("\n")[1:3] == [
        "1\t비가\t_\t_\t_\t_\t_\t_\t_\t_",
        "2\t온다\t_\t_\t_\t_\t_\t_\t_\tSpaceAfter=No",
    ]


def test_percentile():
    assert speed.percentile(range(200, 0, -1), 95) == 190


def test_an_overrun_is_marked():
    def result(used, las):
        scores = dict.fromkeys(tables.SCORES, las)
        return {"budget": 600, "cpu_seconds": used, "raw_text": scores, "gold_tokens": scores}

    ours, theirs = tables.training({"gumun": result(660, 70), "spacy": result(612, 72.5)}).split("\n")[2:]
    assert "| 660 of 600 (10% over) |" in ours
    assert "| 612 of 600 |" in theirs
    assert theirs.endswith("| -2.50 |")


def test_a_peer_stands_at_its_best_beside_the_command():
    def row(setting, rate, **figures):
        return {"setting": setting, "words": 1000, "words_a_second": rate, **figures}

    systems = {
        "gumun": [row("command", 200), row("pipe", 400, latency_median_ms=4)],
        "spacy": [row("slow", 50, latency_median_ms=6), row("fast", 100, latency_median_ms=6)],
    }
    assert tables.speed(systems).split("\n")[4:] == ["| spaCy, fast | 1,000 | 100 (0.500×) |  | 6.0 (1.50×) |  |  |"]


def test_speed_is_given_as_a_multiple_of_each_peers_best():
    def rows(*rates):
        return [{"setting": "a", "words": 1, "words_a_second": rate} for rate in rates]

    table = tables.speed_with_ratios({"gumun": rows(300), "kiwi": rows(400), "spacy": rows(50, 100)})
    assert table.endswith("| a | 0.75 | 3.00 |")


def test_the_halves_of_the_held_out_lines_share_none(tmp_path):
    (tmp_path / "news.txt").write_text("".join(f"{number}번이 왔다.\n" for number in range(9000)), "utf-8")
    choose, report = (held_out.passages(tmp_path, half) for half in held_out.HALVES)
    assert (choose[0].sentences[0], report[0].sentences[0]) == ("7000번이 왔다.", "8000번이 왔다.")
    assert sum(len(passage.sentences) for passage in report) == held_out.SENTENCES_A_GENRE


def test_only_lines_of_one_sentence_are_kept():
    quoting = '그는 "왔다. 가자."라고 했다.'
    assert held_out.single_sentences(["비가 왔다. 춥다.", "좋아요ㅋㅋ 또 봐요.", "봄 소식", quoting]) == [quoting]
    assert held_out.single_sentences(["불 꺼 줘", "몇 시야"]) == ["불 꺼 줘", "몇 시야"]


def test_a_sentence_counts_only_with_both_of_its_ends():
    passage = held_out.Passage("chat", ("불 꺼", "몇 시야", "잘 자", "또 봐"))
    scores = accuracy.sentences(lambda _: [{"sentences": ["불 꺼", "몇 시야 잘", "자", "또 봐"]}], [passage])
    assert scores == {"all": 50, "chat": 50}


@linux
def test_the_cost_is_that_of_all_processes(tmp_path):
    script = """
import os, time
child = os.fork()
held = b"x" * 50 * 2**20
while time.process_time() < 0.2: pass
time.sleep(0.8)
if child: os.wait()
"""
    cost = run([sys.executable, "-c", script], tmp_path / "log", cores=1, threads=1)
    assert cost.cpu_seconds >= 0.4
    assert 100 < cost.megabytes < 150


@linux
def test_a_failure_says_why(tmp_path):
    with pytest.raises(Failure, match="No module named 'no_such_peer'"):
        run([sys.executable, "-c", "import no_such_peer"], tmp_path / "log", cores=1, threads=1)


def test_systems_take_turns_and_a_failure_stops_no_other():
    steps = []

    def measure(system):
        for _ in range(3 if system == "gumun" else 2):
            steps.append(system)
            yield
            if system == "kiwi":
                raise Failure("no model")
        return system.upper()

    stage = turns.in_turns("speed", ["gumun", "kiwi", "spacy"], measure)
    assert steps == ["gumun", "kiwi", "spacy", "gumun", "spacy", "gumun"]
    assert list(stage["systems"].items()) == [("gumun", "GUMUN"), ("spacy", "SPACY")]
    assert stage["failures"] == {"kiwi": "no model"}
    assert turns.in_turns("accuracy", ["kiwi"], len) == {"systems": {"kiwi": 4}, "failures": {}}
