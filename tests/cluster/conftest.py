"""A tiny parser on the embedded sample, and tiny pretrained encoders made on the spot."""

import json

import pytest
from tokenizers import Tokenizer, models, normalizers, pre_tokenizers, processors

from gumun.corpora.pkt import pkt

SMALL_RUN = [
    "experiment=pkt_biaffine", "logger=none", "limit.train=24", "limit.dev=7", "splits=[dev]", "trainer.max_epochs=2",
    "trainer.check_val_every_n_epoch=1", "trainer.precision=32", "trainer.accelerator=cpu", "encoder.word_size=32",
    "encoder.character_size=16", "encoder.convolutions=1", "model.heads.arcs.arc_size=16",
    "model.heads.arcs.label_size=8", "model.heads.morphemes.size=16",
]  # fmt: skip
SPECIAL = ["[CLS]", "[PAD]", "[SEP]", "[UNK]", "[MASK]"]


@pytest.fixture(scope="session")
def small_run():
    """Overrides; later ones replace those with the same key."""

    def overrides(*more):
        return list({override.partition("=")[0]: override for override in [*SMALL_RUN, *more]}.values())

    return overrides


@pytest.fixture(scope="session")
def read():
    return lambda path: json.loads(path.read_text("utf-8"))


@pytest.fixture(scope="session")
def sample():
    return pkt(None)["train"][:24]


@pytest.fixture(scope="session")
def new_tokenizer(sample):
    """WordPiece over syllables and two longer pieces. Like BERT's, it drops control characters."""
    letters = sorted(
        {c for sentence in sample for word in sentence.words for c in word.form} | set("아내가산방을a[SEP]")
    )
    pieces = [*SPECIAL, "아내", "가방", *letters, *(f"##{letter}" for letter in letters)]

    def build():
        tokenizer = Tokenizer(models.WordPiece({piece: at for at, piece in enumerate(pieces)}, unk_token="[UNK]"))
        tokenizer.add_special_tokens(SPECIAL)
        tokenizer.normalizer = normalizers.BertNormalizer(lowercase=False)
        tokenizer.pre_tokenizer = pre_tokenizers.BertPreTokenizer()
        tokenizer.post_processor = processors.BertProcessing(("[SEP]", 2), ("[CLS]", 0))
        return tokenizer

    return build


@pytest.fixture(scope="session")
def pretrained(new_tokenizer, tmp_path_factory):
    """Make a folder as Hugging Face would have it, of three layers that take 32 positions."""
    import torch
    import transformers

    def make(kind="xlm-roberta", seed=0, folder=None):
        folder, tokenizer = folder or tmp_path_factory.mktemp("encoder"), new_tokenizer()
        sizes = {"hidden_size": 16, "num_hidden_layers": 3, "num_attention_heads": 2, "intermediate_size": 32}
        config = transformers.AutoConfig.for_model(
            kind, vocab_size=tokenizer.get_vocab_size(), max_position_embeddings=32, pad_token_id=1, **sizes
        )
        config.initializer_range = 0.5  # so that context and position count
        torch.manual_seed(seed)
        transformers.AutoModel.from_config(config).save_pretrained(folder)
        wrapped = transformers.PreTrainedTokenizerFast(tokenizer_object=tokenizer, unk_token="[UNK]", pad_token="[PAD]")
        wrapped.save_pretrained(folder)
        return folder

    return make
