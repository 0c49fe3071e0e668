"""Treebanks whose columns are not those of Kaist."""

import json
import logging
import pickle

import numpy as np
import pytest
import torch
from hydra import compose, initialize_config_module
from hypothesis import given
from hypothesis import strategies as st
from omegaconf import OmegaConf

import gumun as package
from gumun.corpora.ud import own_files
from gumun.errors import GumunError, InputError
from gumun.neural.heads.arcs import BiaffineHead
from gumun.neural.heads.lemmas import LemmaHead
from gumun.neural.heads.word_tags import FeatsHead, mark_blank_feats
from gumun.neural.learning.fitting import with_completed_morphemes
from gumun.neural.learning.habits import learn_habits
from gumun.neural.learning.head_choice import choose_heads, say_what_is_learned
from gumun.neural.learning.plan import learn_plan
from gumun.neural.learning.warm_start import blend, start_from
from gumun.neural.loading import load_on_engine
from gumun.neural.predictor.decoders.arcs import find_root_labels
from gumun.neural.predictor.decoders.lemma_edits import find_edits
from gumun.neural.predictor.decoders.lemmas import LemmaDecoder
from gumun.scoring.official import score_all
from gumun.system import hide_answers, load_system
from gumun.treebank.conllu import parse_conllu
from gumun.treebank.morphemes import Morpheme
from gumun.treebank.sentence import Sentence, Word

STEMS = """
1 아이가 아이 NOUN ncn+jcs Case=Nom 3 nsubj _ _
2 물을 물 NOUN ncn+jco Case=Acc 3 obj _ _
3 마셨다 마시 VERB pvg+ep+ef Mood=Ind|Tense=Past 0 root _ SpaceAfter=No
4 . _ PUNCT sf _ 3 punct _ _

1 개가 개 NOUN ncn+jcs Case=Nom 3 nsubj _ _
2 빨리 빨리 ADV mag _ 3 advmod _ _
3 달린다 달리 VERB pvg+ef Mood=Ind 0 root _ _
"""
# The second word of each Hindi sentence differs from the other's by a vowel sign alone.
OTHER_LANGUAGES = """
1 Kinder Kind NOUN NN Number=Plur 2 nsubj 2:nsubj _
2 gingen gehen VERB VVFIN Tense=Past 0 root 0:root Gloss=went
3-4 zum _ _ _ _ _ _ _ _
3 zu zu ADP APPR _ 5 case 5:case _
4 dem der DET ART Case=Dat 5 det 5:det _
5 Fluss Fluss NOUN NN Case=Dat 2 obl 2:obl _

1 वह वह PRON PRP _ 2 nsubj _ _
2 चला चलना VERB VM Gender=Masc 0 root _ _

1 वह वह PRON PRP _ 2 nsubj _ _
2 चली चलना VERB VM Gender=Fem 0 root _ _
"""
TINY = [
    "logger=none", "trainer.max_epochs=2", "trainer.precision=32", "model.training.learning_rate=0.01",
    "encoder.word_size=32", "encoder.character_size=32", "encoder.layers=0", "encoder.convolutions=1",
    "encoder.dropout=0", "encoder.min_count=1", "encoder.lexical_dropout=0",
    "model.heads.arcs.arc_size=8", "model.heads.arcs.label_size=4",
    "model.training.batch_words=9", "model.training.weight_decay=0",
    *(f"model.heads.{name}.size=32" for name in ("xpos", "lemma", "feats")),
]  # fmt: skip


def trees(rows, source="<text>"):
    return list(parse_conllu(rows.replace(" ", "\t").splitlines(), source))


def write(folder, rows, splits=("train", "dev")):
    folder.mkdir(parents=True)
    for split in splits:
        (folder / f"{split}.conllu").write_text(rows.replace(" ", "\t") * (20 if split == "train" else 1), "utf-8")
    return folder


def configured(*overrides):
    with initialize_config_module("gumun.configs", version_base="1.3"):
        return compose("train", list(overrides))


def columns(sentences):
    return [(w.form, w.lemma, w.upos, w.xpos, w.feats) for sentence in sentences for w in sentence.words]


@pytest.fixture(scope="module")
def model():
    return OmegaConf.to_container(configured().model, resolve=True)


@pytest.fixture(scope="module")
def two_treebanks(tmp_path_factory):
    root = tmp_path_factory.mktemp("treebanks")
    roots = f"[{write(root / 'stems', STEMS)},{write(root / 'other-languages', OTHER_LANGUAGES)}]"
    data = ["data=conllu", f"data.root={roots}", "data.schemes=each", "splits=[dev]"]
    return package.train("pkt_biaffine", [*TINY, *data, f"hydra.run.dir={root / 'run'}"])


@pytest.mark.parametrize("engine", ["fast", "torch"])
@pytest.mark.parametrize(
    ("scheme", "rows"), [("", STEMS), (":other_languages", OTHER_LANGUAGES)], ids=["stems", "other"]
)
def test_each_column_is_learned_as_its_treebank_has_it(two_treebanks, engine, scheme, rows):
    system = load_on_engine(f"{two_treebanks.folder}{scheme}", engine)
    assert columns(system.predict(list(map(hide_answers, trees(rows))))) == columns(trees(rows))


OWN_ROOT = STEMS.replace(" root ", " ROOT ")
# As in Sejong, a root has the label of its phrase.
PHRASE_ROOTS = """
1 가서 가 VERB VV _ 2 VP _ _
2 잤다 자 VERB VV _ 0 VP _ _

1 우리 우리 PRON NP _ 2 NP _ _
2 집 집 NOUN NNG _ 0 NP _ _
"""
NO_TREE = "\n1 비가 비 NOUN ncn+jcs Case=Nom _ _ _ _\n2 달린다 달리 VERB pvg+ef Mood=Ind _ _ _ _\n"


@pytest.fixture(scope="module")
def own_roots(tmp_path_factory):
    root = tmp_path_factory.mktemp("roots")
    roots = f"[{write(root / 'own', OWN_ROOT + NO_TREE)},{write(root / 'phrases', PHRASE_ROOTS)}]"
    data = ["data=conllu", f"data.root={roots}", "data.schemes=each", "splits=[dev]", "trainer.max_epochs=4"]
    return package.train("pkt_biaffine", [*TINY, *data, f"hydra.run.dir={root / 'run'}"])


@pytest.mark.parametrize("engine", ["fast", "torch"])
@pytest.mark.parametrize(("scheme", "rows"), [("", OWN_ROOT), (":phrases", PHRASE_ROOTS)], ids=["one", "several"])
def test_a_root_has_its_treebanks_label(own_roots, engine, scheme, rows):
    predicted = load_on_engine(f"{own_roots.folder}{scheme}", engine).predict(list(map(hide_answers, trees(rows))))
    found, wanted = ([w.deprel for s in side for w in s.words if w.head == 0] for side in (predicted, trees(rows)))
    assert found == wanted


def test_a_run_scores_the_sentences_that_have_a_tree(own_roots):
    assert (own_roots.metrics["dev"]["LAS"], own_roots.metrics["dev"]["GoldWithoutTree"]) == (100, 1)


@pytest.mark.parametrize(
    ("labels", "kept"), [("_ _ _", "root"), ("root root nsubj", "root"), ("Pred Pred nsubj", "Pred")]
)
def test_a_stray_label_on_a_root_is_not_learned(labels, kept):
    sentences = [trees(STEMS.replace(" root ", f" {label} "))[0] for label in labels.split()]
    assert find_root_labels(sentences) == [kept]


def test_conventions_come_from_the_trees_however_few_they_are():
    (unparsed,), (parsed, _) = trees(NO_TREE), trees(OWN_ROOT)
    assert learn_habits([unparsed, parsed] * 1001, "auto") == learn_habits([parsed], "auto")


def test_a_sentence_too_long_to_learn_from_is_refused(own_roots):
    (head,) = (h for h in load_system(own_roots.folder).network.heads_of(0).values() if isinstance(h, BiaffineHead))
    with pytest.raises(InputError, match="has 1,001 words"):
        head.prepare(Sentence([Word(n, "말") for n in range(1, 1002)]))


def test_each_treebank_is_scored_on_every_column_and_calibrated(two_treebanks):
    for split in ("dev", "other_languages_dev"):
        assert [two_treebanks.metrics[split][name] for name in ("XPOS", "Lemmas", "UFeats")] == [100] * 3
    config = json.loads((two_treebanks.folder / "model" / "config.json").read_text("utf-8"))
    assert list(config["calibration"]) == ["stems", "other_languages"]
    assert package.evaluate(two_treebanks, ["split=other_languages_dev"]).metrics["other_languages_dev"]["XPOS"] == 100


def test_a_scheme_is_chosen_after_the_folder(two_treebanks):
    pipeline = pickle.loads(pickle.dumps(package.load(f"{two_treebanks.folder}:other_languages")))
    assert next(pipeline.parse_lines(["Kinder gingen"], tokenized=True)).words[1].lemma == "gehen"
    with pytest.raises(InputError, match="has no scheme 'news'; it has stems, other_languages"):
        package.load(f"{two_treebanks.folder}:news")


def test_a_scheme_that_is_named_is_scored_on_its_own_split_alone(two_treebanks):
    model = f"{two_treebanks.folder}:other_languages"
    assert package.evaluate(model, ["split=other_languages_dev"]).metrics["other_languages_dev"]["XPOS"] == 100
    with pytest.raises(GumunError, match=r"it writes other_languages, and the gold is stems\. Choose model=.*:stems"):
        package.evaluate(model, ["split=dev"])


def test_treebanks_of_one_tag_set_are_joined(tmp_path):
    folders = [write(tmp_path / name, STEMS) for name in "ab"]
    assert (
        len(own_files(tmp_path)["train"]) == len(own_files(folders)["train"]) == 2 * len(own_files(folders[0])["train"])
    )


def test_other_treebanks_train_as_one_scheme_each(tmp_path):
    folders = [write(tmp_path / "a", STEMS), write(tmp_path / "b", OTHER_LANGUAGES, ["train"])]
    for root in (tmp_path, folders):
        with pytest.raises(InputError, match="one scheme cannot mix them"):
            own_files(root)["train"]
    assert own_files(tmp_path, schemes="each").schemes == {"train": "a", "dev": "a", "b_train": "b"}
    with pytest.raises(InputError, match="a folder of its own"):
        own_files(folders[0], schemes="each")
    with pytest.raises(InputError, match="has no train file"):
        own_files([*folders, write(tmp_path / "c", STEMS, ["test"])], schemes="each")


def test_the_morpheme_head_stays_only_where_the_columns_pair_up(model, sample):
    assert set(choose_heads(model["heads"], sample)) == {"upos", "morphemes", "arcs", "feats"}
    for rows in (STEMS, OTHER_LANGUAGES):
        assert set(choose_heads(model["heads"], trees(rows))) == {"upos", "xpos", "lemma", "arcs", "feats"}


def test_a_file_without_feats_does_not_teach_that_words_have_none():
    blank = "1 네 네 INTJ ii _ 0 root _ _"
    *_, annotated, unannotated = mark_blank_feats([*trees(f"{STEMS}\n{blank}", "a"), *trees(blank, "b")])
    assert (FeatsHead.gold_values(annotated), FeatsHead.gold_values(unannotated)) == (["_"], [])


def test_a_run_says_what_it_will_not_predict(caplog):
    with caplog.at_level(logging.INFO, "gumun"):
        mixed = trees(OTHER_LANGUAGES, "a.conllu") + trees(STEMS, "b.conllu")
        say_what_is_learned(mixed, {"upos", "head", "deprel"}, {"lemma", "xpos"}, "the treebank")
    learned, left = caplog.messages
    assert learned == "The model learns UPOS, HEAD, DEPREL from the treebank."
    assert left.endswith("FEATS, DEPS, multiword tokens, MISC (Gloss).")


def test_fine_tuning_on_stems_keeps_the_tagger_and_can_be_taken_back(model):
    base, gold = load_system("kaist", "cpu"), trees(STEMS + "\n1 비가 비 NOUN ncn+new _ 0 root _ _")
    completed = with_completed_morphemes(gold, base)
    assert [word.get_misc("OrigLemma") for word in completed[0].words] == ["아이+가", "물+을", "마시+었+다", "."]
    assert [str(morpheme) for morpheme in completed[2].words[0].morphemes] == ["비/ncn", "가/new"]
    assert "OrigLemma" not in gold[0].words[0].misc

    plan = learn_plan(
        model["encoder"], model["heads"], {"stems": [*completed, *trees("1 댕댕이가 댕댕이 NOUN ncn _ 0 root _ _")] * 4}
    )
    tuned = load_system("kaist", "cpu").for_scheme("kaist")
    tuned.network = start_from(plan, base.network, 0, 0.001).eval()
    tuned.habits = {"stems": base.habits["kaist"]}
    tuned.calibrations = {"stems": base.calibrations["kaist"]}
    hidden = list(map(hide_answers, gold[:2]))

    def right_tags(network):
        tuned.network = network
        return sum(a[3] == b[3] for a, b in zip(columns(tuned.predict(hidden)), columns(gold[:2]), strict=True))

    with torch.no_grad():
        tuned.network.heads_of(0)["xpos"].output.weight.neg_()
    assert right_tags(tuned.network) < 3
    assert right_tags(blend(tuned.network, base.network, 0, [0], right_tags)) == 7
    forms = ["댕댕이가", "달린다"]
    assert (tuned.arc_scores(forms) == base.arc_scores(forms)).all()


def test_each_of_several_schemes_starts_from_its_namesake():
    base, tuned = load_system("kaist", "cpu"), load_system("kaist", "cpu")
    plan = base.network.plan._replace(heads={name: base.network.plan.heads[name] for name in ("gsd", "kaist")})
    tuned.network = start_from(plan, base.network, base.scheme, 0.001).eval()
    hidden = list(map(hide_answers, trees(STEMS)))
    for scheme in ("gsd", "kaist"):
        assert columns(tuned.for_scheme(scheme).predict(hidden)) == columns(base.for_scheme(scheme).predict(hidden))


def test_the_taggers_morphemes_tip_the_choice_of_a_lemma(decoded):
    vocabulary = LemmaHead.learn_vocabulary(trees("1 더웠다 덥 ADJ paa _ 0 root _ _\n2 자다 자 X x _ 1 dep _ _"), {})
    decoder = LemmaDecoder(vocabulary)
    scores = np.full((6, len(decoder.labels)), -20, np.float32)
    for edits, score in ((find_edits("추웠다", "춥"), -2), (find_edits("추웠다", "추"), 0)):
        scores[range(6), [decoder.index[edit] for edit in edits * 2]] = score
    alone, tagged = Word(1, "추웠다"), Word(2, "추웠다")
    tagged.morphemes = [Morpheme("춥", "paa", 0, 2), Morpheme("었", "ep", 1, 2), Morpheme("다", "ef", 2, 3)]
    alone, tagged = decoded(decoder, [Sentence([alone, tagged])], scores)[0].words
    assert (alone.lemma, tagged.lemma, tagged.xpos) == ("추", "춥", "paa+ep+ef")


LETTERS = st.text("aAáßİ가각갔오ㄴ्ा_+ ", min_size=1, max_size=6)


@given(LETTERS, LETTERS)
def test_the_edits_of_a_form_spell_its_lemma(form, lemma):
    pieces = [edit.apply(character) for edit, character in zip(find_edits(form, lemma), form, strict=True)]
    assert ("".join(pieces) or "_") == lemma


@pytest.mark.parametrize("pairs", ["갔다 가 온다 오", "도와 돕 구워 굽", "almát alma kefét kefe", "Dogs dog Cats cat"])
def test_like_words_get_the_same_edits(pairs):
    words = pairs.split()
    assert find_edits(*words[:2])[-3:] == find_edits(*words[2:])[-3:]


@pytest.mark.parametrize("experiment", ["kaist_joint", "gsd_joint", "kaist_tagger", "gsd_tagger"])
def test_an_experiment_modernizes_downloads_but_not_own_files(experiment):
    config = configured(f"experiment={experiment}")
    assert config.data.modernize is True
    config.data.root = "mine"
    assert config.data.modernize is False


def test_another_language_is_never_modernized(tmp_path):
    with pytest.raises(GumunError, match="is not Korean"):
        own_files(write(tmp_path / "a", OTHER_LANGUAGES), modernize=True)["dev"]


def test_a_chain_of_1200_words_is_scored():
    chain = Sentence([Word(number, "말", head=(number + 1) % 1201, deprel="dep") for number in range(1, 1201)])
    assert score_all([chain], [chain])["LAS"] == 100


def test_one_scheme_can_be_learned_in_ud_order(tmp_path):
    roots = f"[{write(tmp_path / 'one', STEMS)},{write(tmp_path / 'two', STEMS)}]"
    settings = [*TINY, "data=conllu", f"data.root={roots}", "data.schemes=each", "model.head_final=true", "splits=[]"]
    settings += ["trainer.max_epochs=1"]
    run = package.train("pkt_biaffine", [*settings, "model.ud_order=[two]", f"hydra.run.dir={tmp_path / 'run'}"])
    assert [habits.head_final for habits in load_system(run.folder).habits.values()] == [True, False]
    with pytest.raises(GumunError, match="ud_order names three, but the data has only one, two"):
        package.train("pkt_biaffine", [*settings, "model.ud_order=[three]", f"hydra.run.dir={tmp_path / 'other'}"])
