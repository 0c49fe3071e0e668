import json
import shutil
import socket
import sqlite3
from contextlib import closing
from importlib import resources

import pytest
import torch
import transformers
import yaml
from safetensors.torch import load_file, save_file

from gumun.errors import GumunError
from gumun.experiments import train
from gumun.neural.encoders import state_cache
from gumun.neural.encoders.architecture import architecture
from gumun.neural.learning.loop.checkpoints import SaveLast
from gumun.neural.learning.loop.optimizers import build_optimizer
from gumun.neural.network import Blueprint
from gumun.system import hide_answers, load_system
from gumun.treebank.conllu import format_conllu, read_conllu
from gumun.treebank.sentence import Sentence, Word

DEFAULTS = yaml.safe_load((resources.files("gumun.configs") / "encoder" / "transformer.yaml").read_text("utf-8"))
EMBEDDINGS = "encoder.transformer.embeddings.word_embeddings.weight"


def encoder_of(folder, sample, **settings):
    torch.manual_seed(1)
    return Blueprint.learn(DEFAULTS | {"name": folder, "word_size": 16, "character_size": 8} | settings, sample).build(
        1
    )


def encode(encoder, sentences):
    return encoder([encoder.prepare(sentence) for sentence in sentences], 0)


def weights(run):
    return load_file(run / "model" / "model.safetensors")


@pytest.fixture(scope="module")
def folder(pretrained):
    return pretrained()


@pytest.fixture(scope="module")
def run(small_run, folder):
    def start(where, *more):
        given = [f"encoder.name={folder}", "encoder.frozen_layers=1", f"hydra.run.dir={where}", *more]
        return train(small_run("experiment=pkt_xlmr", "+head@model.heads.boundaries=boundaries", *given))

    return start


@pytest.fixture(scope="module")
def trained(run, pretrained, tmp_path_factory):
    """Its pretrained encoder is gone, so whatever loads comes from the model folder."""
    source = pretrained()
    finished = run(tmp_path_factory.mktemp("run"), f"encoder.name={source}")
    shutil.rmtree(source)
    return finished


@pytest.fixture
def no_network(monkeypatch):
    for name in ("getaddrinfo", "create_connection"):
        monkeypatch.setattr(socket, name, lambda *_, **__: pytest.fail("reached for the network"))


@pytest.mark.parametrize("kind", ["xlm-roberta", "roberta", "bert", "electra", "distilbert", "deberta-v2", "albert"])
def test_a_batch_gives_the_states_of_transformers_on_each_sentence(kind, pretrained, sample):
    source = pretrained(kind)
    encoder = encoder_of(source, sample, mixed_layers=1).eval()
    reference = transformers.AutoModel.from_pretrained(source)
    features = [encoder.prepare(Sentence(sentence.words[:size])) for size, sentence in enumerate(sample[:4], 1)]
    (states,), slots = encoder._read_layers([sentence.subwords for sentence in features])
    expected = [
        reference(torch.tensor([[0, *ids, 2]])).last_hidden_state[0, of_character + 1]
        for (ids, of_character), *_ in features
    ]
    torch.testing.assert_close(states[slots], torch.cat(expected), atol=1e-3, rtol=0)


def test_a_sentence_past_the_models_length_keeps_to_itself(folder, sample):
    encoder = encoder_of(folder, sample).eval()
    long = Sentence([word for sentence in sample[:6] for word in sentence.words])
    together = encode(encoder, [sample[0], long])
    assert len(encoder.prepare(long).subwords.ids) > 3 * 32
    torch.testing.assert_close(together.words[1], encode(encoder, [long]).words[0], atol=1e-3, rtol=0)


def test_a_frozen_transformer_reads_a_sentence_once_and_gives_the_same_states(folder, sample):
    plain, cached = (encoder_of(folder, sample, frozen_layers=3, lstm_layers=1, cache=c).eval() for c in (False, True))
    rows = []
    cached.transformer.register_forward_pre_hook(lambda _, __, given: rows.append(given["input_ids"]), with_kwargs=True)
    encode(cached, sample[:4])
    for batch in (sample[3:0:-1], [sample[2], sample[2]]):
        torch.testing.assert_close(encode(cached, batch).words, encode(plain, batch).words, atol=1e-2, rtol=0)
    assert len(rows) == 1


def test_a_cache_file_spares_the_next_run_the_reading_unless_its_weights_differ(folder, sample, tmp_path):
    def run(layers):
        settings = {"layers": layers, "frozen_layers": layers, "mixed_layers": 2, "cache": True}
        encoder, calls = encoder_of(folder, sample, **settings, cache_file=str(tmp_path / "states")).eval(), []
        encoder.transformer.register_forward_pre_hook(lambda *_: calls.append(1))
        return encode(encoder, sample[:3]).words, len(calls)

    (first, read), (second, read_again) = run(3), run(3)
    torch.testing.assert_close(first, second)
    assert (read, read_again, run(2)[1]) == (1, 0, 1)


@pytest.mark.parametrize(("kind", "mixed"), [("xlm-roberta", 3), ("electra", 1)])
def test_the_top_layer_learns_above_a_cache_as_it_does_without(kind, mixed, pretrained, sample, tmp_path):
    source, settings = pretrained(kind), {"frozen_layers": 2, "mixed_layers": mixed}
    long = Sentence([word for sentence in sample[:3] for word in sentence.words])

    def read(sentences, **cache):
        encoder, calls = encoder_of(source, sample, **settings, **cache).eval(), []
        encoder.transformer.encoder.layer[0].register_forward_pre_hook(lambda *_: calls.append(1))
        words = encode(encoder, sentences).words
        words[..., 0].mean().backward()
        return words, encoder.transformer.encoder.layer[2].output.dense.weight.grad, len(calls)

    cache = {"cache": True, "cache_file": str(tmp_path / "states")}
    read([sample[3], long, sample[4]], **cache)
    cached, plain = read([sample[4], long], **cache), read([sample[4], long])
    torch.testing.assert_close(cached[0], plain[0], atol=2e-2, rtol=0)
    torch.testing.assert_close(cached[1], plain[1], atol=plain[1].abs().max().item() / 50, rtol=0)
    assert (cached[2], plain[2]) == (0, 1)


def test_a_cache_file_goes_by_the_weights_that_a_warm_start_puts_in(folder, pretrained, sample, tmp_path):
    settings = {"frozen_layers": 3, "cache": True, "cache_file": str(tmp_path / "states")}
    first, second = (encoder_of(folder, sample, **settings).eval() for _ in range(2))
    second.load_state_dict(encoder_of(pretrained(seed=5), sample).state_dict())
    assert not torch.allclose(encode(first, sample[:1]).words, encode(second, sample[:1]).words)


def database(path, *statements):
    with closing(sqlite3.connect(path)) as opened:
        opened.executescript(";".join(statements))


CACHE_TABLE = "CREATE TABLE IF NOT EXISTS states (key BLOB PRIMARY KEY, value BLOB)"


@pytest.mark.parametrize(
    "make",
    [
        lambda path: path.touch(),
        lambda path: path.write_text("가방\n", "utf-8"),
        lambda path: database(path, "CREATE TABLE trials (score REAL)"),
        lambda path: database(path, "PRAGMA journal_mode=WAL", "CREATE TABLE states (key TEXT PRIMARY KEY, value)"),
        lambda path: database(path, CACHE_TABLE, "CREATE TABLE trials (score REAL)"),
    ],
)
def test_a_file_that_is_no_cache_is_left_as_it_is(make, folder, sample, tmp_path):
    make(path := tmp_path / "mine")
    before = path.read_bytes()
    with pytest.raises(GumunError, match="mine: is not a cache"):
        encoder_of(folder, sample, frozen_layers=3, cache=True, cache_file=str(path))
    assert (path.read_bytes(), list(tmp_path.iterdir())) == (before, [path])


def test_a_released_cache_file_still_serves(folder, sample, tmp_path):
    database(path := tmp_path / "states?#%41", CACHE_TABLE)
    encode(encoder_of(folder, sample, frozen_layers=3, cache=True, cache_file=str(path)), sample[:2])
    with closing(sqlite3.connect(path)) as opened:
        assert opened.execute("SELECT count(*) FROM states").fetchone() == (2,)


def test_beside_a_file_the_cache_takes_bounded_memory(folder, sample, tmp_path, monkeypatch):
    monkeypatch.setattr(state_cache, "_BYTES_BESIDE_A_FILE", 1)
    encoder = encoder_of(folder, sample, frozen_layers=3, cache=True, cache_file=str(tmp_path / "states")).eval()
    torch.testing.assert_close(encode(encoder, sample[:4]).words, encode(encoder, sample[:4]).words)
    assert (len(encoder.cache.memory), encoder.cache.sentences_read) == (1, 4)


@pytest.mark.parametrize("frozen_layers", [2, 3])
def test_the_cache_works_in_the_bfloat16_of_a_cpu(folder, sample, frozen_layers):
    encoder = encoder_of(folder, sample, frozen_layers=frozen_layers, cache=True).eval()
    with torch.autocast("cpu", torch.bfloat16):
        words = encode(encoder, sample[:4]).words
    encoder.cache = state_cache.StateCache(encoder.cache.file)
    assert (words - encode(encoder, sample[:4]).words).abs().mean() < 0.05  # the states have a deviation of 1


def test_filling_the_cache_shows_progress(folder, sample, monkeypatch, caplog):
    monkeypatch.setattr(state_cache, "_SECONDS_BETWEEN_NOTICES", 0)
    with caplog.at_level("INFO", "gumun"):
        encode(encoder_of(folder, sample, frozen_layers=3, cache=True), sample[:4])
    assert "have read 4 sentences" in caplog.text


def test_a_cache_needs_frozen_layers_that_can_run_alone(folder, pretrained, sample):
    with pytest.raises(GumunError, match=r"needs encoder\.frozen_layers"):
        encoder_of(folder, sample, cache=True)
    with pytest.raises(GumunError, match="freeze all of its layers"):
        encoder_of(pretrained("distilbert"), sample, frozen_layers=2, cache=True)


def rewrite(path, *dropped, **entries):
    kept = {key: value for key, value in json.loads(path.read_text()).items() if key not in dropped}
    path.write_text(json.dumps(kept | entries))


def test_the_older_keys_of_a_config_count_as_they_do_in_transformers(pretrained, sample, tmp_path):
    source = pretrained("modernbert")
    rewrite(source / "config.json", "rope_parameters", local_rope_theta=160000.0, global_rope_theta=5.0)
    encoder_of(source, sample).write_files(tmp_path)
    expected = transformers.AutoConfig.from_pretrained(source).rope_parameters
    assert expected["sliding_attention"]["rope_theta"] == 160000
    assert encoder_of(source, sample, stored=tmp_path).transformer.config.rope_parameters == expected


def test_a_roberta_with_the_tokenizer_of_bert_reads_the_text_or_is_refused(pretrained, sample):
    source = pretrained("roberta")
    rewrite(source / "tokenizer_config.json", "tokenizer_class", "backend")
    with pytest.raises(GumunError, match=r"loses \d+% of the letters"):
        encoder_of(source, sample)
    rewrite(source / "config.json", tokenizer_class="BertTokenizer")
    rewrite(source / "tokenizer_config.json", do_lower_case=False)
    splitter = encoder_of(source, sample).splitter
    assert list(map(splitter.tokenizer.id_to_token, splitter.split(["아내", "가방", "."]).ids)) == ["아내", "가방", "."]


def test_gradient_checkpointing_recomputes_the_same_gradients(folder, sample):
    gradients, calls = [], []
    for checkpointing in (False, True):
        encoder = encoder_of(folder, sample, frozen_layers=1, gradient_checkpointing=checkpointing)
        for number, layer in enumerate(encoder.transformer.encoder.layer):
            layer.attention.register_forward_pre_hook(lambda *_, number=number: calls.append(number))
        encode(encoder, sample[:3]).words[..., 0].sum().backward()
        gradients.append({name: p.grad for name, p in encoder.named_parameters() if p.requires_grad})
    torch.testing.assert_close(*gradients)
    assert calls == [0, 1, 2, 0, 1, 2, 2, 1]


def test_the_pretrained_layers_have_their_own_rate(folder, sample):
    encoder = encoder_of(folder, sample, learning_rate=2e-5, layers=2)
    rates = {p: group["lr"] for group in build_optimizer(encoder, 1e-3, 0.0).param_groups for p in group["params"]}
    assert {rates[parameter] for parameter in encoder.transformer.parameters()} == {2e-5}
    assert rates[encoder.mix] == 1e-3
    assert len(encoder.mix) == len(encoder.transformer.encoder.layer) == 2


def test_frozen_weights_stay_and_are_in_no_checkpoint(trained, folder):
    original, learned = load_file(folder / "model.safetensors"), weights(trained)
    changed = {n for n, w in original.items() if not torch.equal(w, learned.get(f"encoder.transformer.{n}", w))}
    assert {name.split(".")[2] for name in changed} == {"1", "2"}
    checkpoint = torch.load(trained / "checkpoints" / "last.ckpt", weights_only=True)
    assert f"network.{EMBEDDINGS}" not in checkpoint["state_dict"]
    assert EMBEDDINGS in learned.keys() - checkpoint["progress"]["best_weights"].keys()


def test_resuming_needs_the_same_pretrained_weights(run, trained, pretrained, tmp_path, monkeypatch):
    source = pretrained()
    with monkeypatch.context() as patch, pytest.raises(ZeroDivisionError):
        patch.setattr(SaveLast, "on_train_epoch_start", lambda _, trainer, __: 1 / (trainer.current_epoch - 1))
        run(tmp_path, f"encoder.name={source}")
    with pytest.raises(GumunError, match=r"encoder\.name changed since"):
        run(tmp_path, f"encoder.name={pretrained(seed=5, folder=source)}")
    run(tmp_path, f"encoder.name={pretrained(folder=source)}")
    torch.testing.assert_close(weights(tmp_path), weights(trained), atol=0, rtol=0)


def test_the_saved_model_needs_nothing_else(trained, no_network, read):
    gold = [hide_answers(sentence) for sentence in read_conllu(trained / "gold" / "dev.conllu")]
    predicted = load_system(trained).predict(gold)
    assert "".join(map(format_conllu, predicted)) == (trained / "predictions" / "dev.conllu").read_text("utf-8")
    assert {"LAS", "UPOS", "MorphemeF1", "Tokens"} <= read(trained / "metrics.json")["dev_raw"].keys()


def test_a_warm_start_takes_the_transformer_from_the_model(run, trained, tmp_path, no_network):
    run(tmp_path, "encoder.name=nobody/nothing", f"model.init_from={trained}", "trainer.max_epochs=1")
    assert torch.equal(weights(tmp_path)[EMBEDDINGS], weights(trained)[EMBEDDINGS])
    assert load_system(tmp_path).predict([Sentence([Word(1, "가방")])])[0].words[0].head == 0


def test_a_model_folder_cannot_name_code_or_a_download(trained, tmp_path, no_network, read):
    model = shutil.copytree(trained / "model", tmp_path / "model")
    (model / "own.py").write_text("raise SystemExit('ran')")

    def change(name, key, /, **entries):
        content = read(model / name)
        (model / name).write_text(json.dumps(content | {key: content[key] | entries}))

    change("config.json", "encoder", name="nobody/nothing", stored=str(tmp_path))
    kernels = dict.fromkeys(["attn_implementation", "_attn_implementation_internal"], "nobody/nothing")
    change("transformer.json", "config", auto_map={"AutoModel": "own.Model"}, **kernels)
    change("transformer.json", "config", attribute_map={"alias": "_attn_implementation_internal"}, alias="nobody/alias")
    change("transformer.json", "config", dtype="nobody", extra_files=["../nobody"], name_or_path="nobody/nothing")
    assert load_system(model).network.encoder.transformer.config._attn_implementation in ("eager", "sdpa")
    change("transformer.json", "config", alias=None)
    assert "nobody" not in str(vars(load_system(model).network.encoder.transformer.config))
    for kind in ("own", "timm_wrapper", "mra"):
        change("transformer.json", "config", model_type=kind)
        with pytest.raises(GumunError, match=r"transformer.json.*not a text encoder"):
            load_system(model)


@pytest.mark.parametrize(
    ("kind", "key"),
    [("albert", "num_hidden_layers"), ("distilbert", "n_layers"), ("longformer", "attention_window")],
)
def test_a_number_that_no_weight_need_show_has_a_limit(kind, key):
    with pytest.raises(ValueError, match=f"{key} is 100000, but gumun takes at most"):
        architecture({"model_type": kind, key: 100_000}, attention_dropout=False)


def test_an_encoder_makes_no_labels():
    assert architecture({"model_type": "bert", "num_labels": 100_000}, attention_dropout=False)[0].num_labels == 2


@pytest.mark.parametrize("claim", [lambda mean: mean[:1].clone(), lambda mean: torch.zeros(()).expand(mean.shape)])
def test_an_optimizer_takes_only_a_whole_state_for_each_weight(claim):
    layer = torch.nn.Linear(4, 4)
    layer(torch.ones(4)).sum().backward()
    (optimizer := build_optimizer(layer, 1e-3, 0.0)).step()
    build_optimizer(layer, 1e-3, 0.0).load_state_dict(stored := optimizer.state_dict())
    stored["state"][0]["exp_avg"] = claim(stored["state"][0]["exp_avg"])
    with pytest.raises(GumunError, match="checkpoint is damaged"):
        build_optimizer(layer, 1e-3, 0.0).load_state_dict(stored)


@pytest.mark.parametrize(
    "setting", [{"frozen_layers": 4}, {"layers": 4}, {"mixed_layers": 0}, {"window": 2}, {"revision": "v1"}], ids=str
)
def test_a_setting_that_cannot_work_is_named(setting, folder, sample):
    with pytest.raises(GumunError, match=f"encoder.{next(iter(setting))}"):
        encoder_of(folder, sample, **setting)


@pytest.mark.parametrize("missing", ["config.json", "model.safetensors", "tokenizer*"])
def test_an_incomplete_encoder_is_refused(missing, folder, sample, tmp_path, no_network):
    source = shutil.copytree(folder, tmp_path / "partial", ignore=shutil.ignore_patterns(missing))
    with pytest.raises(GumunError, match="partial"):
        encoder_of(source, sample)


def test_an_encoder_that_lacks_weights_is_refused(run, pretrained, tmp_path):
    file = pretrained() / "model.safetensors"
    kept = {name: weight for name, weight in load_file(file).items() if "layer.1.output.dense.weight" not in name}
    save_file(kept, file, {"format": "pt"})
    with pytest.raises(GumunError, match="lacks 1 of its weights"):
        run(tmp_path, f"encoder.name={file.parent}")
