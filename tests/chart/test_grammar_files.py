import pytest

from gumun.classical.chart.grammar import DEFAULT_GRAMMAR
from gumun.classical.chart.parser import ChartParser, TooLargeError
from gumun.classical.chart.terminals import read_tagged
from gumun.errors import GumunError, InputError

# Honorific agreement: the verb and its subject share one value.
GRAMMAR = """version: 1
categories: noun verb
feature honoured: yes no
feature agreement:
rule nsubj: verb <- noun
    governor.agreement = dependent.agreement
"""
LEXICON = """class noun: category=noun
class elder: noun agreement.honoured=yes
class child: noun agreement.honoured = no
class verb: category=verb
class honorific: verb agreement.honoured=yes
N* -> noun
NNG -> elder: 할머니
NNG -> child:
    아기   # and any other
VV -> verb
VV -> honorific: 주무시
"""


@pytest.fixture
def build(tmp_path):
    def build(grammar=GRAMMAR, lexicon=LEXICON, encoding="utf-8", **options):
        (tmp_path / "grammar").write_text(grammar, encoding)
        (tmp_path / "lexicon").write_text(lexicon, encoding)
        return ChartParser(tmp_path / "grammar", tmp_path / "lexicon", **options)

    return build


@pytest.mark.parametrize("encoding", ["utf-8", "cp949", "utf-16"])
def test_a_linguists_own_grammar(build, encoding):
    parser = build(encoding=encoding)
    sentences = ["할머니/NNG 주무시/VV", "아기/NNG 주무시/VV", "존/NNP 주무시/VV", "할머니/NNG 아기/NNG 자/VV"]
    assert [parser.parse(read_tagged(tagged)).count() for tagged in sentences] == [1, 0, 1, 0]


def test_without_unification_only_categories_count(build):
    assert build(unification=False).parse(read_tagged("아기/NNG 주무시/VV")).count() == 1


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("rule obj: verb <- nuon", "unknown category 'nuon'; did you mean 'noun'"),
        ("rule obj: verb noun", "GOVERNOR <- DEPENDENT"),
        ("rule: verb <- noun", "rule NAME"),
        ("rul obj: verb <- noun", "unknown statement"),
        ("feature honoured: a b", "declared twice"),
        ("arguments: honoured", "unknown value of honoured 'open'"),
        ("version: 2", "reads only"),
        ("    governor.honored = yes", "did you mean 'honoured'"),
        ("    governor.honoured = maybe", "unknown value"),
        ("    governor.honoured.honoured = yes", "holds an atom"),
        ("    governor.agreement = yes", "holds a structure"),
        ("    governor.honoured = dependent.agreement", "no value in common"),
        ("    governor.agreement.agreement = dependent.agreement", "could never apply"),
        ("    head.honoured = yes", "unknown start of a path"),
        ("    governor.honoured yes", "expected one equation"),
        ("    result = dependent", "in a join"),
        ("    supplies governor.subject", "unknown argument"),
    ],
)
def test_a_mistake_in_the_grammar_gets_its_line_and_cause(build, line, cause):
    with pytest.raises(InputError, match=f"grammar:7: .*{cause}"):
        build(grammar=GRAMMAR + line)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("NGG -> noun", "did you mean 'NNG'"),
        ("XSV -> verb", "write VV or VA"),
        ("NNG -> elders: 어른", "unknown class"),
        ("NNG NNG -> noun", "brackets"),
        ("-> noun", "brackets"),
        ("NNG noun", "expected `class NAME"),
        ("class noun: verb", "declared twice"),
        ("class adverb: category=adverb", "unknown category"),
        ("class king: noun agreement.honoured=very", "unknown value"),
    ],
)
def test_a_mistake_in_the_lexicon_gets_its_line_and_cause(build, line, cause):
    with pytest.raises(InputError, match=f"lexicon:12: .*{cause}"):
        build(lexicon=LEXICON + line)


def test_a_morpheme_without_an_entry_is_named(build):
    with pytest.raises(GumunError, match="no entry for 잘/MAG"):
        build().parse(read_tagged("잘/MAG 자/VV"))


def test_a_grammar_that_defeats_packing_is_stopped(build, monkeypatch):
    monkeypatch.setattr("gumun.classical.chart.parser.MAX_NEW_PAIRS", 300)
    history = (
        "feature left:\nfeature right:\nrule dep: noun <- noun\n result.left = dependent\n result.right = governor"
    )
    with pytest.raises(TooLargeError, match="even with packing"):
        build(grammar=GRAMMAR + history).parse(read_tagged("책/NNG " * 30))


def test_the_lexicon_serves_a_grammar_without_its_optional_features(tmp_path):
    lines = DEFAULT_GRAMMAR.read_text("utf-8").splitlines()
    kept = [line for line in lines if "named_person" not in line and "relational" not in line]
    (tmp_path / "grammar.txt").write_text("\n".join(kept), "utf-8")
    sentence = read_tagged("철수/NNP+가/JKS 예쁘/VA+ㄴ/ETM 영희/NNP")
    assert ChartParser(tmp_path / "grammar.txt").parse(sentence).count() == 1


def test_a_grammar_past_the_limit_is_refused_at_its_line(tmp_path):
    (tmp_path / "long.txt").write_text(GRAMMAR + "#\n" * 100_000, "utf-8")
    with pytest.raises(InputError, match=r"long\.txt:100001: the file is longer than"):
        ChartParser(tmp_path / "long.txt")
