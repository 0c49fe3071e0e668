import pytest
from hypothesis import given
from hypothesis import strategies as st

from gumun.conversion.gkt import convert_gkt
from gumun.conversion.klue.converter import convert_klue
from gumun.conversion.symbols import cut_eojeol
from gumun.corpora.klue import klue
from gumun.errors import InputError
from gumun.treebank.morphemes import Morpheme
from gumun.treebank.sentence import find_tree_fault


def morphemes(analysis):
    return [Morpheme(*part.rsplit("/", 1)) for part in analysis.split("+")]


def gkt_block(rows):
    lines = ["# sent id = s1"]
    for number, row in enumerate(rows.strip().splitlines(), 1):
        form, koma, upos, head, deprel = row.split()
        lines.append(f"{number}\t{form}\t_\t{upos}\t{upos}\t_\t{head}\t{deprel}\t_\t_\t{koma}")
    return list(enumerate(lines, 1))


def klue_block(rows):
    lines = ["## s1\t문장"]
    for number, row in enumerate(rows.strip().splitlines(), 1):
        form, analysis, head, label = row.split()
        forms, tags = zip(*[morpheme[:2] for morpheme in morphemes(analysis)], strict=True)
        lines.append(f"{number}\t{form}\t{' '.join(forms)}\t{'+'.join(tags)}\t{head}\t{label}")
    return list(enumerate(lines, 1))


def arcs(sentence):
    return " ".join(f"{word.form}>{word.head}:{word.deprel}" for word in sentence.words)


@pytest.mark.parametrize(
    ("form", "analysis", "pieces"),
    [
        ("'봄'이라는", "'/SS+봄/NNG+'/SS+이/VCP+라는/ETM", "'/SS 봄/NNG '/SS 이/VCP+라는/ETM"),
        ("1.5m를.", "1/SN+./SF+5/SN+m/SW+를/JKO+./SF", "1.5/SN+m/SL+를/JKO ./SF"),
        ("갔다...", "가/VV+았/EP+다/EF+./SF+./SF+./SF", "가/VV+았/EP+다/EF .../SE"),
        ("집(3)은", "집/NNG", "집/NNG (/SS 3/SN )/SS 은/NA"),
    ],
)
def test_cutting_an_eojeol(form, analysis, pieces):
    assert " ".join("+".join(map(str, piece.morphemes)) for piece in cut_eojeol(form, morphemes(analysis))) == pieces


def test_gkt_quotation_gloss_entity_and_spelling(validation_errors):
    block = gkt_block("""
        A&amp;B(새 A/SL+&/SW+amp/SL+;/SP+B/SL+(/SS+새/MM NOUN 6 nsubj
        가게)는 가게/NNG+)/SS+는/JX NOUN 1 flat
        "김치찌게에 "/SS+김치찌게/NNG+에/JKB ADV 4 advmod
        넣고 넣/VV+고/EC VERB 6 ccomp
        싶다"고 싶/VX+다/EF+"/SS+고/JKQ VERB 4 flat
        했다. 하/VV+았/EP+다/EF+./SF VERB 0 root
    """)
    converted = convert_gkt(block, "gkt", explain=True)
    assert arcs(converted) == (
        'A&B>13:nsubj (>4:punct 새>4:compound 가게>1:appos )>4:punct 는>1:case ">9:punct 김치찌게에>9:obl '
        '넣고>13:ccomp 싶다>9:aux ">9:punct 고>9:case 했다>0:root .>13:punct'
    )
    assert converted.get_comment("text") == 'A&B(새 가게)는 "김치찌게에 넣고 싶다"고 했다.'
    assert (converted.words[0].lemma, converted.words[7].lemma) == ("A&B", "김치찌개+에")
    assert converted.words[7].get_misc("Rule") == "oblique"
    assert validation_errors([converted]) == ""


def test_gkt_without_the_koma_column_asks_the_tagger():
    block = [(7, "1\t가자!\t_\tVERB\tVERB\t_\t0\troot\t_\t_")]
    converted = convert_gkt(block, "gkt", analyse=lambda forms: [morphemes("가/VV+자/EF+!/SF") for _ in forms])
    assert [word.xpos for word in converted.words] == ["VV+EF", "SF"]
    with pytest.raises(InputError, match=r"gkt:7: .* lacks the KOMA column"):
        convert_gkt(block, "gkt")


def test_a_gkt_form_with_a_space_is_refused():
    with pytest.raises(InputError, match=r"gkt:3: .* holds a space"):
        convert_gkt([(3, "1\t새 집\t_\tNOUN\tNOUN\t_\t0\troot\t_\t_\t집/NNG")], "gkt")


KLUE_ROWS = """
    형은 형/NNG+은/JX 6 NP_SBJ
    사과와 사과/NNG+와/JC 4 NP_CNJ
    배(큰 배/NNG+(/SS+크/VA+ㄴ/ETM 4 VP_MOD
    것)를 것/NNB+)/SS+를/JKO 5 NP_OBJ
    먹고 먹/VV+고/EC 6 VP
    있다. 있/VX+다/EF+./SF 0 VP
"""


def test_klue_gets_content_heads_and_ud_order(validation_errors):
    converted = convert_klue(klue_block(KLUE_ROWS), "klue")
    assert arcs(converted) == (
        "형은>9:nsubj 사과와>9:obj 배>2:conj (>6:punct 큰>6:compound 것>3:appos )>6:punct 를>3:case "
        "먹고>0:root 있다>9:aux .>9:punct"
    )
    assert validation_errors([converted]) == ""


@pytest.mark.parametrize("heads", [(4, 4, 4), (2, 3, 4), (2, 4, 4), (3, 3, 4)])
def test_every_klue_conjunct_hangs_from_the_first(heads):
    rows = """
        봄과 봄/NNG+과/JC {} NP_CNJ
        여름과 여름/NNG+과/JC {} NP_CNJ
        가을과 가을/NNG+과/JC {} NP_CNJ
        겨울이 겨울/NNG+이/JKS 5 NP_SBJ
        갔다 가/VV+았/EP+다/EF 0 VP
    """
    converted = convert_klue(klue_block(rows.format(*heads)), "klue")
    assert arcs(converted) == "봄과>5:nsubj 여름과>1:conj 가을과>1:conj 겨울이>1:conj 갔다>0:root"


@pytest.mark.parametrize("head", [2, 3])
def test_a_bare_noun_before_a_coordinator_is_a_conjunct(head):
    rows = f"""
        접수 접수/NNG {head} NP
        및 및/MAG 3 AP
        심사 심사/NNG 0 NP
    """
    assert arcs(convert_klue(klue_block(rows), "klue")) == "접수>0:root 및>3:cc 심사>1:conj"


def test_klue_from_a_users_folder(tmp_path):
    (tmp_path / "klue-dp-v1.1_train.tsv").write_text("\n".join(line for _, line in klue_block(KLUE_ROWS)), "utf-8")
    assert len(klue(tmp_path)["train"][0].words) == 11
    assert arcs(klue(tmp_path, eojeols=True)["train"][0]).endswith("먹고>6:VP 있다.>0:VP")


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("1\t집\t집\tNNG\t0", "6 tab-separated columns"),
        ("2\t집\t집\tNNG\t0\tNP", "INDEX 2"),
        ("1\t집\t집\tNNG\t끝\tNP", "HEAD must be a number"),
        ("1\t집\t집\tNNG\t1\tNP", "cycle"),
        ("1\t집\t집\tncn\t0\tNP", "Sejong tags"),
    ],
)
def test_a_bad_klue_row_is_named(row, cause):
    with pytest.raises(InputError, match=f"klue:4: .*{cause}"):
        convert_klue([(4, row)], "klue")


def test_klue_morphemes_that_do_not_pair_with_their_tags_are_named(caplog):
    (word,) = convert_klue([(4, "1\t집에서\t집에서\tNNG+JKB\t0\tNP")], "klue").words
    assert (word.lemma, word.xpos) == ("집에서", "NNG")
    assert "klue:4: LEMMA '집에서' and POS NNG+JKB do not pair up" in caplog.text


PARTS = ["집/NNG", "을/JKO", "있/VX", "이/VCP", "3/SN", "%/SW", "(/SS", ")/SS", "'/SS", '"/SS', ",/SP", "./SF"]


@st.composite
def eojeol_trees(draw):
    order = draw(st.permutations(range(1, draw(st.integers(1, 7)) + 1)))
    heads = {number: draw(st.sampled_from(order[:done] or [0])) for done, number in enumerate(order)}
    analyses = ["+".join(draw(st.lists(st.sampled_from(PARTS), min_size=1, max_size=4))) for _ in order]
    forms = ["".join(morpheme.form for morpheme in morphemes(analysis)) for analysis in analyses]
    return [(form, analyses[index], heads[index + 1]) for index, form in enumerate(forms)]


@given(eojeol_trees(), st.sampled_from(["flat", "punct", "obj"]), st.sampled_from(["NP", "NP_CNJ", "VP", "NP_SBJ"]))
def test_any_tree_of_eojeols_gives_a_tree_with_the_same_text(rows, deprel, label):
    gkt = "\n".join(f"{form} {koma} NOUN {head} {deprel if head else 'root'}" for form, koma, head in rows)
    sejong = "\n".join(f"{form} {analysis} {head} {label}" for form, analysis, head in rows)
    for converted in (convert_gkt(gkt_block(gkt), "gkt"), convert_klue(klue_block(sejong), "klue")):
        assert find_tree_fault(converted.words) is None
        assert all((word.deprel == "root") == (word.head == 0) and word.deprel != "_" for word in converted.words)
        assert converted.text == " ".join(form for form, _, _ in rows)
