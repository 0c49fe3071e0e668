import io
import os
import subprocess
import sys
from functools import cache
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings
from tokenizers import Tokenizer, models, normalizers, pre_tokenizers, processors

from gumun.corpora.pkt import pkt
from gumun.treebank.conllu import format_conllu
from gumun.treebank.formats.phrase_files import PKT_NOTATION, parse_entry
from gumun.treebank.morphemes import Morpheme
from gumun.treebank.sentence import Sentence, Word

SPECIAL = ["[CLS]", "[PAD]", "[SEP]", "[UNK]", "[MASK]"]

settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=60, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
# Test workers share the cores.
os.environ.setdefault("OMP_NUM_THREADS", "1")
if (mirror := os.environ.get("GUMUN_DATA_MIRROR")) and Path(mirror).is_dir():
    os.environ["GUMUN_DATA_MIRROR"] = str(Path(mirror).resolve())


@pytest.fixture(scope="session", autouse=True)
def private_cache(tmp_path_factory):
    os.environ["GUMUN_CACHE"] = str(tmp_path_factory.mktemp("cache"))


@pytest.fixture(scope="session")
def treebanks():
    """Ask for this in a test that reads the real treebanks."""
    if not os.environ.get("GUMUN_DATA_MIRROR"):
        pytest.skip("needs the real treebanks: set GUMUN_DATA_MIRROR")


@pytest.fixture(scope="session")
def gumun():
    """Run the command line as a user does."""

    def run(*arguments, stdin="", cwd=None, check=True):
        command = [sys.executable, "-m", "gumun", *map(str, arguments)]
        done = subprocess.run(command, input=stdin, capture_output=True, encoding="utf-8", cwd=cwd, check=False)
        assert "Traceback" not in done.stderr, done.stderr
        assert (done.returncode == 0) == check, done.stderr
        return done

    return run


@pytest.fixture(scope="session")
def sentence():
    """Build a sentence from rows such as `아내가 아내/ncn+가/jcs NOUN 2 nsubj`."""

    def build(rows):
        words = []
        for number, row in enumerate(rows.strip().splitlines(), 1):
            form, analysis, upos, head, deprel = row.split()
            word = Word(number, form, upos=upos, head=int(head), deprel=deprel)
            word.morphemes = [Morpheme(*morpheme.rsplit("/", 1)) for morpheme in analysis.split("+")]
            words.append(word)
        built = Sentence(words)
        built.set_comment("sent_id", "1")
        built.set_comment("text", built.text)
        return built

    return build


@pytest.fixture(scope="session")
def bracketed():
    """The sentence of a tree in PKT notation."""
    return lambda text: parse_entry([(1, text)], "<test>", PKT_NOTATION)


@pytest.fixture(scope="session")
def validation_errors(tmp_path_factory):
    """What the official validator holds against CoNLL-U text or sentences, by default at level 2."""
    from udtools import Validator

    log, path = io.StringIO(), tmp_path_factory.mktemp("validate") / "checked.conllu"
    validator = cache(lambda level: Validator(lang="ko", level=level, output=log))

    def validate(conllu, level=2):
        path.write_text(conllu if isinstance(conllu, str) else "".join(map(format_conllu, conllu)), "utf-8")
        before = log.tell()
        return "" if validator(level).validate_files([str(path)]).passed() else log.getvalue()[before:] or "failed"

    return validate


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
