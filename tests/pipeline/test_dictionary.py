import pickle

import pytest

import gumun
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
        ("쏴지르\tVV", "쏴지르/pvg", "쏴질렀다 쏴질러서 쏴지른다"),
        ("쩔\tVV", "쩔/pvg", "쩐다 쩔었다 쩝니다"),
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


@pytest.mark.parametrize("model", ["unified", "kaist", "gsd"])
@pytest.mark.parametrize(
    ("name", "content", "text", "form", "forms"),
    [
        ("a.dict", "밤길\t밤__1/NNG + 길__2/NNG\t0", "밤길을 걸었다.", "밤길을", "밤 길 을"),
        ("a.dict", "별빛플러스\t별빛++/NNP", "별빛플러스가 문을 열었다.", "별빛플러스가", "별빛+ 가"),
        ("a.dict", '"작은 배" 책방\tNNP\t-2', '나는 "작은 배" 책방에 갔다.', '"작은 배" 책방에', '"작은 배" 책방|에'),
        ("a.txt", "갈게\t갈/VV + ᆯ게/EF\n갈게\t가/VV + ᆯ게/EF", "칼은 내가 갈게.", "갈게", "갈 ㄹ게"),
        ("a.csv", "(,0,0,0,SSO,*,*,*,*,*,*,*\n마라탕,0,0,0,NNG", "마라탕(이하 탕)을 먹었다.", "이하", "이하"),
        ("a.csv", "간,0,0,0,VV+ETM,*,T,간,Inflect,VV,ETM,갈/VV/*+ᆫ/ETM/*", "집에 간다.", "간다", "가 ㄴ다"),
    ],
)
def test_lines_of_kiwi_and_mecab_apply_with_every_model(written, model, name, content, text, form, forms):
    words = gumun.load(model, dictionary=written(content, name))(text).sentences[0].words
    found = {word.form: [morpheme.form for morpheme in word.morphemes] for word in words}
    assert found[form] == forms.split("|" if "|" in forms else " ")


def test_an_entry_with_a_low_score_leaves_ordinary_words(written):
    names = ["물이", "사랑해", "정상회담", "김씨", "지팡", "고맙습니다", "1/2", "좋아!"]
    lines = [*(f"{name}\tNNP\t-10" for name in names), "편찬\t편찮/VA\t-5", "시끄러\t시끄럽/VA-I + 어/EF\t-5"]
    text = (
        "물이 좋아! 김씨는 정상회담에 지팡이를 들고 갔다. 사전 편찬은 1/2이 끝났다. 너무 시끄러워. 사랑해. 고맙습니다."
    )
    assert gumun.load(dictionary=written("\n".join(lines)))(text) == gumun.load()(text)


def test_an_entry_with_a_low_score_joins_the_parts_of_a_name(written):
    path = written("부산국제영화제\tNNP\t-20\n달빛 작은 서점\tNNP\t-30\n")
    found = analyses(gumun.load(dictionary=path), "달빛 작은 서점이 부산국제영화제에 나왔다.")
    assert found["달빛 작은 서점이"] == "달빛 작은 서점/NNP+이/JKS"
    assert found["부산국제영화제에"] == "부산국제영화제/NNP+에/JKB"


def test_two_spacings_of_a_term_keep_their_own_tags(nlp, written):
    found = analyses(Pipeline(nlp.system, written("푸른바다\tNNG\n푸른 바다\tNNP\n")), "푸른 바다는 푸른바다를 판다.")
    assert (found["푸른 바다는"], found["푸른바다를"]) == ("푸른 바다/nq+는/jxt", "푸른바다/ncn+를/jco")


def test_a_sentence_whose_terms_are_certain_is_read_once_for_entities_and_once_for_all_else(nlp, written, monkeypatch):
    own, read, predict = Pipeline(nlp.system, written("달려가\n")), [], nlp.system.predict
    monkeypatch.setattr(type(nlp.system), "predict", lambda _, sentences: read.extend(sentences) or predict(sentences))
    assert analyses(own, "달려가가 문을 열었다.")["달려가가"] == "달려가/nq+가/jcs"
    assert len(read) == 2


def test_the_pickle_is_the_same_after_parsing(written):
    own = gumun.load("kaist", dictionary=written("킹받\tVV\n달려가\n"))
    before = pickle.dumps(own)
    assert analyses(own, "정말 킹받았다.") == analyses(pickle.loads(before), "정말 킹받았다.")
    assert pickle.dumps(own) == before
