import json

import pytest

from gumun import load
from gumun.corpora.ud import published
from gumun.experiments.evaluation.scores import predict_split, score_split, with_raw_text
from gumun.system.names import READY_FOLDER
from gumun.treebank.conllu import format_conllu, parse_conllu

EXAMPLE = "아내가 산 가방을 친구에게 보여 주었다."


def analysis(word):
    return "+".join(map(str, word.morphemes))


def forms(document):
    return [[word.form for word in sentence.words] for sentence in document.sentences]


def test_a_full_analysis(nlp):
    (sentence,) = nlp(EXAMPLE).sentences
    wife, bought, bag = sentence.words[:3]
    assert (analysis(wife), wife.upos, wife.head, wife.deprel) == ("아내/ncn+가/jcs", "NOUN", 2, "nsubj")
    assert (analysis(bought), bought.head, bought.deprel) == ("사/pvg+ㄴ/etm", 3, "acl")
    assert [(m.start, m.end) for m in bag.morphemes] == [(6, 8), (8, 9)]
    assert all(0 < word.probability <= 1 for word in sentence.words)


def test_the_gsd_scheme_has_sejong_tags(gsd):
    assert analysis(gsd(EXAMPLE).sentences[0].words[0]) == "아내/NNG+가/JKS"


def test_spelling_is_restored(nlp):
    words = nlp("그는 가까운 학교에서 공부를 했다.").sentences[0].words
    assert [words[1].lemma, words[4].lemma] == ["가깝+ㄴ", "하+었+다"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("비가 온다. 우산을 샀다.", [["비가", "온다", "."], ["우산을", "샀다", "."]]),
        (
            "어제는 비가 왔습니다 오늘은 날씨가 좋습니다",
            [["어제는", "비가", "왔습니다"], ["오늘은", "날씨가", "좋습니다"]],
        ),
        ("나는학교에서책을읽었다.", [["나는", "학교에서", "책을", "읽었다", "."]]),
        ("  책을 \t 읽었다  .", [["책을", "읽었다", "."]]),
        ("봄의 소식\n\n꽃이 들판에\n피었다.", [["봄의", "소식"], ["꽃이", "들판에", "피었다", "."]]),
    ],
)
def test_boundaries(nlp, text, expected):
    assert forms(nlp(text)) == expected


def test_pipe_is_lazy_and_gives_a_document_for_each_text(nlp):
    def endless():
        while True:
            yield from (EXAMPLE, "")

    documents = nlp.pipe(endless())
    assert [len(next(documents).sentences) for _ in range(3)] == [1, 0, 1]


def test_conllu_keeps_its_tokens_comments_and_other_columns(nlp):
    given = (
        "# newdoc\n# sent_id = a-1\n# note = keep me\n"
        "1-2\t학교에\t_\t_\t_\t_\t_\t_\t_\t_\n1\t학교\t_\t_\t_\t_\t_\t_\t_\tGloss=school\n2\t에\t_\t_\t_\t_\t_\t_\t_\t_\n"
        "3\t간다\t_\t_\t_\tMood=Ind\t_\t_\t_\t_\n"
    )
    (sentence,) = nlp.annotate(parse_conllu(given.splitlines()), clear=False)
    assert format_conllu(sentence).startswith(
        "# newdoc\n# sent_id = a-1\n# note = keep me\n# text = 학교에 간다\n1-2\t학교에"
    )
    assert sentence.words[0].get_misc("Gloss") == "school"
    assert (sentence.words[2].feats, sentence.words[2].head) == ("Mood=Ind", 0)


def test_the_command_reads_standard_input(gumun, validation_errors):
    output = gumun("parse", stdin=EXAMPLE + "\n").stdout
    assert output == load("unified")(EXAMPLE + "\n").to_conllu()
    assert not validation_errors(output)


def test_the_command_reads_old_encodings_line_by_line(gumun, tmp_path):
    text = "# 비가 온다. 춥다.\n\n책을 읽었다\n"
    for encoding in ("cp949", "utf-16"):
        (tmp_path / f"{encoding}.txt").write_text(text, encoding, newline="\r\n")
    output = gumun("parse", tmp_path, "--input", "lines", "--format", "jsonl", "--model", "gsd").stdout
    records = [json.loads(line) for line in output.splitlines()]
    assert [record["text"] for record in records] == ["# 비가 온다. 춥다.", "책을 읽었다"] * 2
    assert all(text[word["start"] : word["end"]] == word["form"] for record in records for word in record["words"])


def test_text_in_a_page_stays_text(gumun):
    page = gumun("parse", "--input", "tokens", "--format", "html", stdin="<script>alert(1)</script> 를 보았다").stdout
    assert "<svg" in page and "<script>alert" not in page and "&lt;script&gt;alert" in page


def test_a_binary_file_is_refused_and_the_old_output_stays(gumun, tmp_path):
    (tmp_path / "a.bin").write_bytes(bytes(range(256)))
    (tmp_path / "out").write_text("old")
    assert "a.bin: is a binary file" in gumun("parse", "a.bin", "-o", "out", cwd=tmp_path, check=False).stderr
    assert (tmp_path / "out").read_text() == "old"


def test_the_model_is_small():
    assert sum(file.stat().st_size for file in READY_FOLDER.iterdir()) <= 35_000_000


def test_the_stored_model_still_parses_well(treebanks, nlp):
    gold = published("kaist", "2.16")["dev"][::5]
    predictions = with_raw_text(nlp.system, gold, predict_split(nlp.system, "dev", gold))
    scores = score_split(nlp.system, "dev", gold, predictions, ())["dev_raw"]
    assert scores["Tokens"] > 99.7 and scores["Lemmas"] > 92 and scores["LAS"] > 84


def test_gkt_without_the_koma_column_is_tagged_by_the_ready_model(gumun, validation_errors):
    given = "# sent_id = 1\n1\t책을\t_\tNOUN\tNOUN\t_\t2\tobj\t_\t_\n2\t읽었다!\t_\tVERB\tVERB\t_\t0\troot\t_\t_\n"
    output = gumun("convert", "--from", "gkt", stdin=given).stdout
    (sentence,) = parse_conllu(output.splitlines())
    assert [analysis(word) for word in sentence.words] == ["책/NNG+을/JKO", "읽/VV+었/EP+다/EF", "!/SF"]
    assert not validation_errors(output)
