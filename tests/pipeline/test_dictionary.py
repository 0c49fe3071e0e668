import pytest

import gumun
from gumun.dictionary import UserDictionary
from gumun.errors import InputError
from gumun.pipeline import Pipeline


def analyses(nlp, text):
    return {word.form: "+".join(map(str, word.morphemes)) for word in nlp(text).sentences[0].words}


def test_terms_are_split_and_tagged_as_the_user_says(tmp_path):
    (tmp_path / "terms.tsv").write_text("# names\n달려가\nAT&T\tnq\n구문분석기\t구문/ncn+분석기/ncn\n", "cp949")
    nlp = gumun.load("kaist", dictionary=tmp_path / "terms.tsv")
    found = analyses(nlp, "달려가가 AT&T에서 구문분석기를 만들었다.")
    assert found["달려가가"] == "달려가/nq+가/jcs"
    assert found["AT&T에서"] == "AT&T/nq+에서/jca"
    assert found["구문분석기를"] == "구문/ncn+분석기/ncn+를/jco"


def test_a_term_knows_its_span(nlp, tmp_path):
    (tmp_path / "terms.tsv").write_text("구문분석기\t구문/ncn+분석기/ncn\n", "utf-8")
    text = "새 구문분석기를 샀다."
    word = Pipeline(nlp.system, tmp_path / "terms.tsv")(text).sentences[0].words[1]
    assert [text[morpheme.start : morpheme.end] for morpheme in word.morphemes] == ["구문", "분석기", "를"]


def test_a_longer_word_is_left_alone(nlp, tmp_path):
    (tmp_path / "terms.tsv").write_text("학\n", "utf-8")
    assert analyses(Pipeline(nlp.system, tmp_path / "terms.tsv"), "학교에 갔다.")["학교에"] == "학교/ncn+에/jca"


@pytest.fixture
def written(tmp_path):
    def write(content, name="terms.tsv", encoding="utf-8"):
        (tmp_path / name).write_text(content, encoding)
        return tmp_path / name

    return write


def entries(path, tags):
    return {term: "+".join(map(str, found)) for term, found in UserDictionary(path, tags).entries.items()}


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("excel.csv", '마라탕,ncn\r\n"달빛 서점",nq\r\n,\r\n'),
        ("semicolons.txt", "단어;품사\n마라탕;일반명사\n달빛 서점;고유명사\n"),
        ("titled.csv", "가게 용어,,\n번호,POS,Word\n1,NOUN,마라탕\n2,,달빛 서점\n"),
        ("kiwi.dict", "# 새 낱말\n마라탕\tNNG\t0.0\n달빛 서점\tNNP__1\t-2.5\n"),
        ("mecab.csv", "마라탕,,,,NNG,*,T,마라탕,*,*,*,*\n달빛 서점,0,0,100,NNP,지명,T,달빛 서점,*,*,*,*\n"),
        ("slashes.txt", "마라탕/nng\n달빛 서점/NPR\n"),
        ("spaces.txt", "마라탕 ncn\n달빛 서점\n"),
        ("counted.tsv", "마라탕\t120\tNNC\n달빛 서점\t7\n"),
    ],
)
def test_a_dictionary_as_people_have_it_fits_either_tag_set(nlp, gsd, written, name, content):
    path = written(content, name, "cp949")
    assert entries(path, nlp.system.tags) == {"마라탕": "마라탕/ncn", "달빛 서점": "달빛 서점/nq"}
    assert entries(path, set(gsd.system.tags) - {"NNC"}) == {"마라탕": "마라탕/NNG", "달빛 서점": "달빛 서점/NNP"}


def test_compounds_of_mecab_and_kiwi_and_terms_with_marks(nlp, written):
    path = written(
        "달빛서점,,,,NNP,*,T,달빛서점,Compound,*,*,달빛/NNG/*+서점/NNG/*\n사겼다\t사귀/VV + 었/EP + 다/EF\t-1.0\n",
        "a.txt",
    )
    assert entries(path, nlp.system.tags) == {"달빛서점": "달빛/ncn+서점/ncn", "사겼다": "사귀/pvg+었/ep+다/ef"}
    path = written("TCP/IP\n1,000원샵\n1987\tnq\n")
    assert list(entries(path, nlp.system.tags)) == ["TCP/IP", "1,000원샵", "1987"]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("서울\tNNQ", "has no tag 'NNQ'"),
        ("서울/xyz", "has no tag 'xyz'"),
        ("서울 ncm", "'ncm' is no tag"),
        ("\tncn\t", "the term is missing"),
        ("말\tnq", "already has another analysis"),
    ],
)
def test_a_mistake_gets_its_line(nlp, written, line, cause):
    with pytest.raises(InputError, match=rf"terms\.tsv:2: .*{cause}"):
        Pipeline(nlp.system, written(f"말\tncn\n{line}\n"))


def test_a_list_on_one_line_is_no_term(nlp, written):
    with pytest.raises(InputError, match="one term on each line"):
        Pipeline(nlp.system, written("사과, 배, 감\n", "terms.txt"))


def test_a_line_that_only_another_analyser_can_use_is_named(nlp, written, caplog):
    path = written("말\tNNG\t0\n요$\t용/EF\t-3\n한테루\tJKB\t0\n말\tNNP\t0\n")
    assert entries(path, nlp.system.tags) == {"말": "말/ncn"}
    assert [record.getMessage().split(":")[1] for record in caplog.records] == ["2", "3", "4"]


def test_a_term_with_spaces_is_one_word_however_it_is_spaced(nlp, written):
    own = Pipeline(nlp.system, written("달빛 작은 서점\n"))
    text = "달빛\t작은  서점에서 달빛작은서점을 보았다. 달빛 작은 서점가에는 달빛 작은 서점상이 있다."
    first, second = own(text).sentences
    assert [word.form for word in first.words[:2]] == ["달빛 작은 서점에서", "달빛작은서점을"]
    assert [word.morphemes[0][:2] for word in first.words[:2]] == [("달빛 작은 서점", "nq")] * 2
    assert [text[m.start : m.end] for m in first.words[0].morphemes] == ["달빛\t작은  서점", "에서"]
    assert "\t" not in first.get_comment("text") and "서점상이" in [word.form for word in second.words]


def test_a_term_keeps_its_marks_after_a_quotation_mark_and_takes_its_particle(nlp, written):
    found = analyses(Pipeline(nlp.system, written("AT&T\nC++\tNNG\n")), "“AT&T는 C++를 쓴다”고 했다.")
    assert (found["AT&T는"], found["C++를"]) == ("AT&T/nq+는/jxt", "C++/ncn+를/jco")


@pytest.mark.parametrize(
    ("entry", "stem", "forms"),
    [
        ("치맥하다\t동사", "치맥하/pvg", "치맥했다 치맥하였다 치맥해서 치맥한 치맥할 치맥합니다 치맥하고 치맥한다"),
        ("킹받\tVV", "킹받/pvg", "킹받았다 킹받는다 킹받은 킹받으면 킹받습니다"),
        ("개쩔\tpvg", "개쩔/pvg", "개쩐다 개쩌는 개쩔었다 개쩝니다 개쩔면"),
        ("꼬숩\tVA-I", "꼬숩/paa", "꼬수워서 꼬수운 꼬수웠다 꼬숩다 꼬수우면"),
        ("뿌직르\tVV", "뿌직르/pvg", "뿌직르고 뿌직른다"),
        ("후려짓\tVV-I", "후려짓/pvg", "후려지었다 후려지은 후려짓는다"),
        ("똥누렇\tVA", "똥누렇/paa", "똥누런 똥누레서 똥누렇다"),
        ("떡상되\tVV", "떡상되/pvg", "떡상됐다 떡상돼서 떡상되어 떡상된"),
    ],
)
def test_a_verb_is_found_in_every_conjugated_form(nlp, written, entry, stem, forms):
    own = Pipeline(nlp.system, written(entry))
    for sentence in own.parse_lines([f"그것이 {form} ." for form in forms.split()], tokenized=True):
        first, ending, *_ = sentence.words[1].morphemes
        assert (str(first), ending.tag[0]) == (stem, "e"), sentence.text
        assert (first.start, sentence.words[1].morphemes[-1].end) == (sentence.words[1].start, sentence.words[1].end)


def test_a_verb_takes_the_ending_that_its_vowel_asks_for(nlp, written):
    assert analyses(Pipeline(nlp.system, written("킹받\tVV")), "정말 킹받았다.")["킹받았다"] == "킹받/pvg+았/ep+다/ef"


def test_common_verbs_in_a_dictionary_leave_the_words_that_come_from_them(nlp, written):
    text = "그리고 그는 대한전선은 크다고 했다."
    assert Pipeline(nlp.system, written("그리\tVV\n대하\tVV\n"))(text) == nlp(text)
