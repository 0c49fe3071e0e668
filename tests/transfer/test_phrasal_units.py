import pytest
from hypothesis import given
from hypothesis import strategies as st

from gumun.conversion.japanese.converter import to_korean_morphemes
from gumun.conversion.pkt.converter import PKT
from gumun.conversion.units import UNIT_FORMS, to_units
from gumun.corpora.transfer import japanese_units, transfer
from gumun.errors import GumunError, InputError
from gumun.korean.tagsets import TAG_SETS
from gumun.scoring.units import count_by_sentence
from gumun.treebank.conllu import write_conllu
from gumun.treebank.formats.bunsetsu import group_bunsetsu, is_head_final, parse_knp
from gumun.treebank.sentence import Sentence, Word
from gumun.units.candidates import HEURISTICS, find_candidates
from gumun.units.coverage import candidate_positions


def arcs(sentence):
    return " ".join(f"{word.form}>{word.head}" for word in sentence.words)


def analyses(sentence):
    return ["+".join(map(str, word.morphemes)) for word in sentence.words]


def test_units_are_those_of_figure_1(figure_1):
    units = to_units(figure_1)
    assert arcs(units) == "아내가>2 산>5 프랑스의>5 여행>5 가방을>7 친구에게>7 보이고>8 싶다.>0"
    assert analyses(units)[:2] == ["아내/NNC+이/PCA", "사/VV+은/EAN"]


def test_the_papers_form_is_figure_1_to_the_full_stop(figure_1):
    expected = "아내가>2 산>5 프랑스의>5 여행>5 가방을>7 친구에게>7 보이고>8 싶다>9 .>0"
    assert arcs(to_units(figure_1, "paper")) == expected


NEWS = """(S (NP-SBJ 국제/NNC 통화/NNC 기금/NNC (PRN -LRB-/SLQ 총재/NNC 존/NPR -RRB-/SRQ) 은/PAU)
    (VP (VP (NP-OBJ 3/NNU %/SSY+을/PCA) 내/VV+고/ECS) ,/SCM (VP 웃/VV+었/EPF+다/EFN)) ./SFN)"""


def test_a_flat_pkt_tree_in_both_forms():
    news = PKT.convert([(1, NEWS)], "f")
    assert arcs(to_units(news)) == "국제>3 통화>3 기금>5 (총재>5 존)은>8 3%를>7 내고,>8 웃었다.>0"
    paper = "국제>2 통화>3 기금>6 (>5 총재>6 존>8 )>8 은>13 3>10 %를>11 내고>13 ,>13 웃었다>14 .>0"
    assert arcs(to_units(news, "paper")) == paper


@pytest.mark.parametrize("heuristics", ["figure4", "adapted"])
def test_the_candidates_see_through_marks_and_stranded_particles(heuristics):
    units = to_units(PKT.convert([(1, NEWS)], "f"), "paper")
    assert candidate_positions([units], heuristics)["all"]["covered"] == 100


def test_figure_4_fits_the_papers_form_of_flat_trees():
    def covered(form):
        return candidate_positions(transfer("pkt", "kyoto", None, 0, 1, units=form)["dev"], "figure4")["all"]["covered"]

    assert covered("paper") > covered("eojeol") + 4
    with pytest.raises(GumunError, match=r"data\.units must be eojeol.* paper"):
        covered("tokens")
    with pytest.raises(GumunError, match="KLUE-DP has only eojeol"):
        transfer("klue", "kyoto", None, 0, 1, units="paper")


def test_quotes_particles_and_modal_nouns(sentence):
    source = sentence("""
        ' '/sl PUNCT 2 punct
        꿈 꿈/ncn NOUN 5 obj
        ' '/sr PUNCT 2 punct
        을 을/jco ADP 2 case
        꿀 꾸/pvg+ㄹ/etm VERB 0 root
        수 수/nbn NOUN 7 fixed
        있다 있/paa+다/ef ADJ 5 aux
    """)
    assert arcs(to_units(source)) == "'꿈'을>2 꿀>3 수>4 있다>0"


@given(st.data())
def test_any_tree_gives_head_final_units_with_the_same_text(data):
    order = data.draw(st.permutations(range(1, data.draw(st.integers(2, 9)))))
    words = []
    for place, number in enumerate(order):
        word = Word(number, f"w{number}", "가", xpos=data.draw(st.sampled_from(["ncn", "jco", "sl", "sr", "px"])))
        word.head = data.draw(st.sampled_from(order[:place])) if place else 0
        word.deprel = data.draw(st.sampled_from(["dep", "aux", "fixed", "conj"]))
        words.append(word)
    source = Sentence(sorted(words, key=lambda word: word.id))
    units = to_units(source, data.draw(st.sampled_from(UNIT_FORMS)))
    assert is_head_final(units)
    found = find_candidates(units, data.draw(st.sampled_from(HEURISTICS))).heads
    assert len(found) == len(units.words) - 1 and all(min(heads) > index for index, heads in enumerate(found))
    assert units.text.replace(" ", "") == source.text.replace(" ", "")


def test_japanese_gets_korean_function_words_and_no_content_words(knp):
    (japanese,) = parse_knp(knp.splitlines(), "a.knp")
    mapped = to_korean_morphemes(japanese)
    assert arcs(mapped) == "姉は、>5 妻が>3 買った>4 本を>5 見た。>0"
    assert analyses(mapped) == [
        "*/NNC+은/PAU",
        "*/NNC+이/PCA",
        "*/VV+은/EAN",
        "*/NNC+을/PCA",
        "*/VV+었/EPF+다/EFN+./SFN",
    ]


def test_ud_japanese_gives_the_same_units():
    rows = [
        ("本", "本", "名詞-普通名詞-一般", 3, "B"),
        ("を", "を", "助詞-格助詞", 1, "I"),
        ("見", "見る", "動詞-一般-上一段-マ行", 0, "B"),
        ("た", "た", "助動詞-助動詞-タ", 3, "I"),
    ]
    words = [
        Word(number, form, lemma, xpos=xpos, head=head, misc=f"BunsetuBILabel={label}")
        for number, (form, lemma, xpos, head, label) in enumerate(rows, 1)
    ]
    mapped = to_korean_morphemes(group_bunsetsu(Sentence(words)))
    assert (arcs(mapped), analyses(mapped)) == ("本を>2 見た>0", ["*/NNC+을/PCA", "*/VV+었/EPF+다/EFN"])


@pytest.mark.parametrize(("old", "new"), [("EOS\n", ""), ("* 2D", "junk"), ("* 4D\n+ 4D\n姉", "姉"), ("* 3D", "*")])
def test_bad_knp_names_its_sentence(knp, old, new):
    with pytest.raises(InputError, match=r"a\.knp:23: "):
        list(parse_knp((knp + knp.replace(old, new)).splitlines(), "a.knp"))


def test_trailing_spaces_change_nothing(knp):
    lines = knp.splitlines()
    assert list(parse_knp([f"{line}  " for line in lines], "a.knp")) == list(parse_knp(lines, "a.knp"))


def test_knp_in_a_japanese_code_page_is_not_misread(tmp_path, knp):
    (tmp_path / "a.knp").write_text(knp, "euc-jp")
    with pytest.raises(InputError, match="UTF-8"):
        japanese_units(str(tmp_path / "a.knp"))


def test_the_score_leaves_out_punctuation_and_the_last_unit(figure_1):
    predicted = figure_1.copy()
    for index in (0, 7, 8):
        predicted.words[index].head = 3
    assert count_by_sentence([figure_1], [predicted]) == [(6, 7)]


def test_samples_are_nested_and_follow_the_seed():
    def sample(size, seed):
        return [sentence.sent_id for sentence in transfer("pkt", "kyoto", size, 0, seed)["train"]]

    assert sample(20, 1)[:5] == sample(5, 1) != sample(5, 2)


def test_pkt_is_split_by_sentence_number():
    corpus = transfer("pkt", "kyoto", None, 0, 1)
    remainders = {
        split: {int(s.sent_id.split(":")[-1]) % 5 for s in corpus[split]} for split in ("train", "dev", "test")
    }
    assert remainders == {"train": {2, 3, 4}, "dev": {0}, "test": {1}}
    assert corpus.sample


@pytest.mark.parametrize(
    "settings", [("pkt", "kyoto", -1, 0), ("pkt", "kyoto", 99999, 0), ("pkt", "edr", 1, 0), ("gsd", "kyoto", 1, 0)]
)
def test_bad_settings_are_refused(settings):
    with pytest.raises(GumunError, match=r"data\.(korean|japanese)"):
        transfer(*settings, seed=1)["train"]


def test_published_ud_japanese(treebanks):
    sentences = japanese_units("ud")
    assert len(sentences) > 1000
    assert all(morpheme.tag in TAG_SETS["PKT"] for s in sentences for word in s.words for morpheme in word.morphemes)


def test_the_users_files_are_read_once_and_again_after_an_edit(tmp_path, small_treebanks, topic, knp):
    def read():
        corpus = transfer("kaist", str(tmp_path / "japanese.knp"), None, None, 1, str(tmp_path / "korean"))
        return [corpus[split] for split in ("train", "dev", "japanese")]

    first, second = read(), read()
    assert first[1][0] is second[1][0] and first[2][0] is second[2][0]
    for split in ("train", "dev"):
        write_conllu([topic], tmp_path / "korean" / f"{split}.conllu")
    (tmp_path / "japanese.knp").write_text(knp, "utf-8")
    assert list(map(len, read())) == [1, 1, 1]
