import json

from gumun.scoring import score_with
from gumun.treebank.conllu import format_conllu, write_conllu

GOLD = """
아내가 아내/ncn+가/jcs NOUN 3 nsubj
가방을 가방/ncn+을/jco NOUN 3 obj
샀다 사/pvg+었/ep+다/ef VERB 0 root
. ./sf PUNCT 3 punct
"""
SYSTEM = GOLD.replace("3 nsubj", "2 nsubj").replace("3 obj", "3 obl").replace("사/pvg+었/ep", "샀/pvg")


def test_the_command_prints_the_official_metrics(gumun, sentence, tmp_path):
    write_conllu([sentence(GOLD)], tmp_path / "gold.conllu")
    scores = json.loads(
        gumun("score", tmp_path / "gold.conllu", "-", "--json", stdin=format_conllu(sentence(SYSTEM))).stdout
    )
    assert [scores[name] for name in ("Tokens", "UPOS", "Lemmas", "UAS", "LAS")] == [100, 100, 75, 75, 50]


def test_different_texts_are_named_by_file_and_line(gumun, sentence, tmp_path):
    write_conllu([sentence(GOLD)] * 2, tmp_path / "gold.conllu")
    write_conllu([sentence(GOLD), sentence(GOLD.replace("가방을", "책을"))], tmp_path / "system.conllu")
    message = gumun("score", "gold.conllu", "system.conllu", cwd=tmp_path, check=False).stderr
    assert "system.conllu:8: the texts differ" in message and "gold.conllu:8" in message


def test_morphemes_count_by_form_and_tag(sentence):
    scores = score_with(["morphemes"], [sentence(GOLD)], [sentence(SYSTEM)])
    assert scores == {"MorphemeP": 85.71, "MorphemeR": 75.0, "MorphemeF1": 80.0}


def test_a_tagger_gets_no_parsing_scores(sentence):
    tagged = sentence(GOLD)
    for word in tagged.words:
        word.head, word.deprel = None, "_"
    scores = score_with(["official"], [sentence(GOLD)], [tagged])
    assert scores["XPOS"] == 100 and "LAS" not in scores


def test_the_validator_of_the_tests_can_fail(sentence, validation_errors):
    assert "VERBAL" in validation_errors([sentence(GOLD.replace("VERB", "VERBAL"))])
    assert not validation_errors([sentence(GOLD)])


def test_a_zero_width_character_that_a_tokenizer_left_out_costs_nothing(sentence):
    scores = score_with(["official", "morphemes"], [sentence(GOLD.replace("아내가", "아내가\u200b"))], [sentence(GOLD)])
    assert set(scores.values()) == {100}
