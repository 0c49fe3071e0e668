"""A lexicon: its tables, its clues for the encoder, its costs in the search, and its life in a model folder."""

import json
import pickle
import shutil

import numpy as np
import pytest
import torch
from hypothesis import given
from hypothesis import strategies as st
from safetensors.numpy import save_file

import gumun
from gumun.corpora.sources.dictionaries import read_lexicon
from gumun.errors import GumunError, InputError
from gumun.korean.lexicon import Entry
from gumun.korean.lexicon.inflections import Shape
from gumun.korean.lexicon.readings import Kind, Reading, conjugations_in
from gumun.korean.morphemes import read_morphemes
from gumun.neural.features.clues import Clues, find_clues
from gumun.neural.features.lexicon import LONGEST, Lexicon
from gumun.neural.features.syllable_labels import label_syllables
from gumun.neural.learning.shrinking import shrink
from gumun.neural.learning.taught import read_lessons
from gumun.neural.learning.warm_start import blend, start_from
from gumun.neural.loading import load_on_engine
from gumun.neural.predictor.decoders.morphemes import MorphemeDecoder
from gumun.neural.system import NeuralSystem
from gumun.system import load_system
from gumun.text.letters import code_points
from gumun.treebank.conllu import write_conllu
from gumun.treebank.sentence import Sentence, Word

ROWS = """
걷/VV/ㄷ 걷/VV/regular 걸/VV/ㄹ 싣/VV/ㄷ 붓/VV/ㅅ 살/VV/ㄹ 사/VV/regular 돕/VV/ㅂ 파랗/VA/ㅎ 모르/VV/르 먹/VV/regular
묻/VV/ㄷ 묻/VV/regular 닫/VV/regular 달/VV/ㄹ 공부하/VV/여 가로채/VV/regular 가로/VV/ 부/VV/ 걸/VA/
학생/NNG/ 학교/NNG/ 진수식/NNG/ 프랑스/NNP/ 정부/NNG/ 빨리/MAG/
에/JKB/ 는/JX/ 가/JKS/ 들/XSN/ 이/VCP/ 어서/EC/ 었/EP/ 다/EF/ 습니다/EF/
"""
ENTRIES = [Entry(*row.split("/")) for row in ROWS.split()]
LEXICON = Lexicon.of(ENTRIES)
RUN = ["logger=none", "limit.train=30", "limit.dev=10", "splits=[dev]", "trainer.max_epochs=1", "trainer.precision=32"]
SMALL = ["encoder.word_size=32", "encoder.character_size=32", "encoder.layers=1", "encoder.convolutions=1"]


def write_tables(folder, entries=ENTRIES):
    folder.mkdir(exist_ok=True)
    (folder / "words.tsv").write_text("".join("\t".join(row) + "\n" for row in [Entry._fields, *entries]), "utf-8")
    return folder


def clues_of(*forms):
    bits = find_clues(LEXICON, code_points("".join(forms)), np.array([len(form) for form in forms]))
    return [Clues(*row) for row in np.packbits(bits, axis=1, bitorder="little").view("<u2").tolist()]


@pytest.mark.parametrize(
    ("entry", "cause"),
    [(Entry("걷", "VV", "digeut"), "the conjugation 'digeut'"), (Entry("걷", "verb?"), r"the tag 'verb\?'")],
)
def test_a_bad_row_is_named(tmp_path, entry, cause):
    with pytest.raises(InputError, match=rf"words\.tsv.*3.*{cause}"):
        read_lexicon(write_tables(tmp_path, [ENTRIES[0], entry]))


def test_a_table_may_be_padded_and_none_is_passed_over(tmp_path):
    (tmp_path / "verbs.tsv").write_text("Form \t Tag\tConjugation\n걷 \t VV\tㄷ\n", "utf-8")
    assert read_lexicon(tmp_path) == [Entry("걷", "VV", "ㄷ")]
    (tmp_path / "nouns.tsv").write_text("form,tag\n길,NNG\n", "utf-8")
    with pytest.raises(InputError, match=r"nouns\.tsv.*1.*parted by tabs, but has \['form,tag'\]"):
        read_lexicon(tmp_path)


@pytest.mark.parametrize(
    ("written", "shapes"),
    [
        ("걸", Shape.RIEUL_FOR_DIGEUT | Shape.PLAIN_RIEUL),
        ("걷", Shape.PLAIN | Shape.PLAIN_IRREGULAR),
        ("실", Shape.RIEUL_FOR_DIGEUT),
        ("부", Shape.SIOT_DROPPED),
        ("사", Shape.PLAIN | Shape.CONTRACTED | Shape.RIEUL_DROPPED),
        ("산", Shape.CLOSED | Shape.RIEUL_CLOSED),
        ("파래", Shape.HIEUH_DROPPED),
        ("도왔", Shape.U_FOR_BIEUP),
        ("몰라", Shape.EU_DROPPED),
        ("도워", 0),
    ],
)
def test_a_shape_shows_the_stems_that_could_be_behind_it(written, shapes):
    assert LEXICON.reading(written).shapes == shapes


def test_readings():
    assert conjugations_in(LEXICON.reading("묻").classes) == ["regular", "ㄷ"]
    kinds = [LEXICON.reading(form).kinds for form in ("공부", "걸", "가로", "니다", "입")]
    assert kinds == [Kind.ACTION, Kind.VERB, Kind.UNCLASSED, Kind.ENDING, Kind.AFTER_NOUN]
    assert LEXICON.reading("학") == LEXICON.reading("") == LEXICON.reading("학생" * 9) == Reading()


def test_a_name_ends_before_its_particles():
    first, _, third, *_ = clues_of("프랑스에는")
    assert (first.starting, first.whole, third.so_far) == (Kind.NAME,) * 3
    assert (first.shapes_and_rest, third.shapes_and_rest) == (0, Kind.AFTER_NOUN)
    assert [one.ending for one in clues_of("프랑스정부")] == [0, 0, 0, 0, Kind.NOUN]


def is_bound(text, pieces=3):
    """The kinds of the first of at most so many particles and endings that make up the text."""
    found = 0
    for end in range(1, len(text) + 1 if pieces else 0):
        if end == len(text) or is_bound(text[end:], pieces - 1):
            found |= LEXICON.reading(text[:end]).kinds & (Kind.AFTER_NOUN | Kind.ENDING)
    return found


def clues_one_by_one(form):
    def kinds(spans):
        return int(np.bitwise_or.reduce([0, *(LEXICON.reading(span).kinds for span in spans)]))

    stems, whole = Kind.VERB | Kind.ADJECTIVE | Kind.UNCLASSED, kinds([form])
    for end in range(1, len(form)):
        rest, own = is_bound(form[end:]), kinds([form[:end]])
        whole |= own & stems if rest & Kind.ENDING else 0
        whole |= own & ~(stems | Kind.ENDING | Kind.AFTER_NOUN) if rest & Kind.AFTER_NOUN else 0
    for end in range(1, len(form) + 1):
        so_far = LEXICON.reading(form[:end])
        ending = kinds(form[start:end] for start in range(1, end - 1))
        starting = kinds(form[end - 1 : later] for later in range(end + 1, len(form) + 1))
        yield Clues(so_far.kinds, so_far.shapes | is_bound(form[end:]), ending, starting, whole)


PIECES = [*(entry.form for entry in ENTRIES), "도와", "a", "😀", "프"]


@given(st.lists(st.lists(st.sampled_from(PIECES), min_size=1, max_size=LONGEST).map("".join), min_size=1, max_size=4))
def test_the_arrays_find_what_looking_up_every_span_finds(forms):
    assert clues_of(*forms) == [clues for form in forms for clues in clues_one_by_one(form)]


@pytest.mark.parametrize(
    ("form", "likeliest", "rival", "loss", "rival_wins"),
    [
        ("실어", "실/VV 어/EC", "싣/VV 어/EC", 3, True),
        ("실어", "실/pvg 어/ecs", "싣/pvg 어/ecs", 3, True),
        ("부었다", "부/VV 었/EP 다/EF", "붓/VV 었/EP 다/EF", 2, True),
        ("걸은", "걸/VV 은/ETM", "걷/VV 은/ETM", 1, True),
        ("달았다", "닫/VV 었/EP 다/EF", "달/VV 었/EP 다/EF", 1, True),
        ("물어", "묻/VV 어/EC", "물/VV 어/EC", 0.1, False),
        ("묻어", "묻/VV 어/EC", "묻/NNG 어/JX", 0.1, False),
        ("가로채", "가로/VV 채/NNB", "가로채/VV 어/EC", 2, True),
        ("진수식", "진수식/NNP", "진수식/NNG", 0.1, True),
        ("진수식", "진수식/nq", "진수식/ncn", 0.1, True),
        ("머거", "먹/VV 어/EC", "머거/NNG", 1, False),
    ],
)
def test_the_search_prefers_real_words_and_inflections(decoded, form, likeliest, rival, loss, rival_wins):
    paths = [label_syllables(form, read_morphemes(line)) for line in (likeliest, rival)]
    labels = sorted({label for path in paths for label in path})
    scores = np.full((len(form), len(labels)), -50, np.float32)
    differing = sum(one != other for one, other in zip(*paths, strict=True))
    for path, score in (paths[1], -loss / differing), (paths[0], 0):
        scores[range(len(form)), [labels.index(label) for label in path]] = score
    known = [one for line in (likeliest, rival) for one in line.split()[1:]]
    vocabulary = {"labels": [label.encode() for label in labels], "lexicon": known, "sequences": [], "stems": []}
    decoder = pickle.loads(pickle.dumps(MorphemeDecoder(vocabulary, LEXICON)))
    (word,) = decoded(decoder, [Sentence([Word(1, form)])], scores)[0].words
    assert " ".join(map(str, word.morphemes)) == (rival if rival_wins else likeliest)


@pytest.fixture(scope="module")
def trained(tmp_path_factory):
    """A model folder whose lexicon's tables are gone."""
    folder = tmp_path_factory.mktemp("lexicon")
    settings = [f"model.lexicon={write_tables(folder / 'tables')}", f"hydra.run.dir={folder / 'run'}"]
    run = gumun.train("pkt_biaffine", [*RUN, *SMALL, *settings])
    shutil.rmtree(folder / "tables")
    return run.folder / "model"


def test_a_run_stores_its_lexicon_and_learns_from_it(trained):
    network = load_system(trained, "cpu").network
    assert network.plan.lexicon.has_words_of(LEXICON) and network.encoder.clues.abs().max() > 0
    for engine in ("fast", "torch"):
        assert load_on_engine(trained, engine).model.find(MorphemeDecoder, "lemma")[1].lexicon.has_words_of(LEXICON)


def test_the_folder_is_a_source(tmp_path):
    assert NeuralSystem({}, {}, {}, lexicon=str(tmp_path)).sources == {"model.lexicon": tmp_path}


@pytest.mark.parametrize("more", [[], ["model.init_shrink=true", "encoder.character_size=16"]], ids=["whole", "shrunk"])
def test_fine_tuning_inherits_it(trained, tmp_path, more):
    settings = [*RUN, *SMALL[::2], SMALL[3], *more, f"model.init_from={trained}", f"hydra.run.dir={tmp_path}"]
    tuned = gumun.train("pkt_biaffine", settings).folder / "model"
    assert (tuned / "lexicon.safetensors").read_bytes() == (trained / "lexicon.safetensors").read_bytes()


def test_a_model_that_gets_one_starts_as_it_was(trained, sample):
    plan = load_system(trained, "cpu").network.plan
    base = type(load_system(trained, "cpu").network)(plan._replace(lexicon=None)).eval()

    def encoded(network):
        return network.eval().encoder([network.encoder.prepare(one) for one in sample[:3]], 0).words

    for start in (base, shrink(base, 0, plan)):
        network = start_from(plan, start, 0, 0.001)
        assert network.plan.lexicon is plan.lexicon and torch.equal(encoded(network), encoded(base))
    torch.nn.init.ones_(network.encoder.clues)
    kept = blend(network, base, 0, [0], lambda blended: -blended.encoder.clues.sum().item())
    assert torch.equal(encoded(kept), encoded(base))
    with pytest.raises(GumunError, match="cannot give it other words"):
        start_from(plan, base, 0, 0.001, ["arcs"])


@pytest.mark.parametrize("engine", ["fast", "torch"])
@pytest.mark.parametrize("damage", ["missing", "cut", "unordered", "rows"])
def test_a_damaged_lexicon_is_named(trained, tmp_path, engine, damage):
    path = shutil.copytree(trained, tmp_path / "model") / "lexicon.safetensors"
    if damage == "missing":
        path.unlink()
    elif damage == "cut":
        path.write_bytes(path.read_bytes()[:-9])
    else:
        keys, rows = LEXICON.arrays["keys"], LEXICON.arrays["rows"]
        save_file(LEXICON.arrays | ({"rows": rows + 999} if damage == "rows" else {"keys": keys[::-1].copy()}), path)
    with pytest.raises(InputError, match=r"lexicon\.safetensors.*missing, damaged or no lexicon"):
        load_on_engine(path.parent, engine)


def test_folders_with_a_table_of_verbs_and_their_nouns_still_open(trained, sample, tmp_path):
    path = shutil.copytree(trained, tmp_path / "model") / "vocabularies.json"
    stored = json.loads(path.read_text("utf-8"))
    next(iter(stored["heads"].values()))["morphemes"]["arguments"] = ["걸 +4.5 전화 -1.5 길을"]
    path.write_text(json.dumps(stored), "utf-8")
    load_system(path.parent, "cpu").save(tmp_path / "again")
    assert (tmp_path / "again/vocabularies.json").read_bytes() == (trained / "vocabularies.json").read_bytes()

    (lesson := tmp_path / "lessons/news").mkdir(parents=True)
    write_conllu(sample[:2], lesson / "pkt.conllu")
    (lesson.parent / "arguments.txt").write_text("걸 +4.5 전화\n", "utf-8")
    (found,) = read_lessons({}, str(lesson.parent), {"pkt": lambda sentence: sentence}, {})
    assert (found.name, len(found.rows)) == ("news", 2)
