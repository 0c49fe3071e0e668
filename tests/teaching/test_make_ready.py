"""`make ready` from text to model, with tiny treebanks and networks."""

import json

import pytest

import gumun
from gumun.corpora.ready import ready
from gumun.errors import InputError
from gumun.files.own_folder import OwnFolder
from gumun.teaching.kiwi import KiwiTeacher
from gumun.teaching.sources import Sources
from gumun.teaching.steps import STEPS, Teaching
from gumun.teaching.treebanks import write_treebanks
from gumun.treebank.conllu import read_conllu, write_conllu

pytestmark = pytest.mark.slow
pytest.importorskip("kiwipiepy", reason="needs the extra 'ready'")
SMALL = ["trainer.max_epochs=1", "trainer.check_val_every_n_epoch=1", "logger=none", "splits=[unified_dev]"]
SMALL += ["encoder.word_size=16", "encoder.character_size=16"]


def test_kiwi_gives_sentences_missing_spaces_and_unified_morphemes():
    first, second = KiwiTeacher().analyse(["공을 잡았습니다. 포장이좀 아쉬워요ㅠㅠ"])
    assert [(word.lemma, word.upos) for word in first.words] == [
        ("공+을", "NOUN"),
        ("잡+었+ㅂ니다", "VERB"),
        (".", "PUNCT"),
    ]
    assert [word.form for word in second.words] == ["포장이", "좀", "아쉬워요", "ㅠㅠ"]
    assert second.words[0].get_misc("CorrectSpaceAfter") == "Yes"


def test_a_name_is_one_morpheme_but_its_title_is_another():
    (sentence,) = KiwiTeacher().analyse(["배우 김우빈이 오하이오주에서 백후보를 다음달에 만난다."])
    assert [word.lemma for word in sentence.words[1:5]] == ["김우빈+이", "오하이오주+에서", "백+후보+를", "다음+달+에"]


def test_a_stem_gets_back_the_rieul_that_it_drops_before_neun():
    cases = {
        "서울에 사는 친구": "살/VV",
        "옷을 사는 친구": "사/VV",
        "내가 아는 사람": "알/VV",
        "빵을 만드는 사람": "만들/VV",
        "문제를 푸는 법": "풀/VV",
        "어디에 사는지 모른다": "살/VV",
        "오늘 나는 학교에 간다": "나/NP",
    }
    kiwi = KiwiTeacher()
    for sentence in kiwi.analyse(list(cases)):
        assert str(sentence.words[1].morphemes[0]) == str(kiwi(sentence)[1][0]) == cases[sentence.text]


def test_text_becomes_a_model_of_three_schemes_and_a_second_run_does_only_what_is_missing(
    treebanks, pretrained, sample, tmp_path
):
    whole, known = ready(), {letter for sentence in sample for letter in sentence.text}
    for scheme, split in (("kaist", "dev"), ("gsd", "gsd_dev"), ("unified", "gsd_dev")):
        readable = sorted(whole[split], key=lambda s: len(set(s.text) - known) / len(s.text))  # by the tiny tokenizer
        for name in ("train", "dev", "test"):
            write_conllu(readable[:40], tmp_path / "given" / scheme / f"{name}.conllu")
    work, text = tmp_path / "work", tmp_path / "text"
    OwnFolder(work).claim("treebanks")
    write_treebanks(work / "treebanks", ready(str(tmp_path / "given")))
    text.mkdir()
    for genre, start in (("news", 0), ("chat", 12)):
        (text / f"{genre}.txt").write_text("".join(f"{s.text}\n" for s in sample[start : start + 12]), "utf-8")
    (lexicon := tmp_path / "lexicon").mkdir()
    (lexicon / "words.tsv").write_text("stem\ttag\tconjugation\n갈\tVV\tㄹ\n가\tVV\tregular\n칼\tNNG\t\n", "utf-8")
    header = "stem\ttag\tconjugation\texample\tword_index\tword\trivals\n"
    rows = [f"갈\tVV\tㄹ\t{who} 이를 가는 소리.\t3\t가는\t가/VV\n" for who in ("형이", "동생이", "누나가", "아기가")]
    (lexicon / "examples.tsv").write_text(header + "".join(rows), "utf-8")
    (entities := tmp_path / "entities").mkdir()
    for split, cities in (("train", ["서울", "부산", "대구", "광주"]), ("dev", ["인천"])):
        tags = ["B-LC", "I-LC", *"OOOOO"]
        blocks = ["".join(map("{}\t{}\n".format, f"{city}에 갔다.", tags)) for city in cities]
        (entities / f"{split}.tsv").write_text("\n".join(blocks), "utf-8")
    teacher = [*SMALL, f"encoder.name={pretrained()}", "encoder.layers=2", "encoder.lstm_layers=1"]
    teaching = Teaching(
        Sources(text, lexicon, entities),
        work,
        60,
        1000,
        1,
        teacher,
        [*SMALL, "encoder.layers=1", "encoder.min_count=1"],
    )
    teaching.run(STEPS[:-1])
    teaching.teacher_settings = []
    teaching.run()

    trees = {
        scheme: [s for file in sorted((work / "lessons/trees" / scheme).iterdir()) for s in read_conllu(file)]
        for scheme in ("kaist", "gsd", "unified")
    }
    assert len({tuple(sentence.text for sentence in sentences) for sentences in trees.values()}) == 1
    assert all(word.head is not None for sentence in trees["unified"] for word in sentence.words)
    assert json.loads((work / "student/metrics.json").read_text())["unified_dev"]["Words"] == 100
    examples = [s for file in work.glob("lessons/headwords_*/unified/*") for s in read_conllu(file)]
    assert {sentence.words[2].lemma for sentence in examples} == {"갈+는"}
    assert all(sentence.get_comment("made") for sentence in read_conllu(work / "lessons/made/unified.conllu"))
    heads = json.loads((work / "student/model/config.json").read_text())["heads"]
    assert all("entities" in own for own in heads.values())
    assert {"lexicon.safetensors", "spacing.safetensors"} < {file.name for file in (work / "student/model").iterdir()}
    result = (work / "result.json").read_text()
    assert str(work) not in result
    assert json.loads(result)["command"].startswith("make ready 'READY_FLAGS=--tree-words=60 --other-words=1000 --")
    assert "--teacher=encoder.lstm_layers=1 --student=" in json.loads(result)["command"]
    assert "--student=encoder.layers=1" in json.loads(result)["command"]
    for scheme, is_spelled in (("kaist", str.islower), ("gsd", str.isupper), ("unified", str.isupper)):
        words = gumun.load(f"{work / 'student'}:{scheme}")("비가 온다.").sentences[0].words
        assert is_spelled(words[0].xpos)

    (lost := next(work.glob("lessons/trees/gsd/*"))).rename(kept := tmp_path / "kept")
    others = {
        file: file.stat().st_mtime_ns for folder in ("morphemes", "trees") for file in work.glob(f"{folder}/**/*")
    }
    teaching.student_settings = ["encoder.layers=2"]
    with pytest.raises(InputError, match=r"student: was trained without encoder\.layers=2"):
        teaching.run()
    teaching.student_settings = SMALL
    teaching.run()
    assert (work / "result.json").read_text() == result
    assert lost.read_bytes() == kept.read_bytes()
    assert others == {file: file.stat().st_mtime_ns for file in others}

    (lexicon / "words.tsv").write_text("stem\ttag\n칼\tNNG\n", "utf-8")
    with pytest.raises(InputError, match="begun with another lexicon"):
        teaching.run()
    (text / "news.txt").write_text((text / "news.txt").read_text("utf-8").replace("다", "요"), "utf-8")
    with pytest.raises(InputError, match="begun with other text"):
        teaching.run()
