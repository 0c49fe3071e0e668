"""A transformer of XLM-R base's shape with random weights, as slow as the real one but without a download."""

from collections.abc import Iterable, Mapping
from pathlib import Path

import torch
import transformers
from tokenizers import Tokenizer, models, pre_tokenizers, processors, trainers

XLMR_BASE = {
    "vocab_size": 250_002, "hidden_size": 768, "num_hidden_layers": 12, "num_attention_heads": 12,
    "intermediate_size": 3072,
}  # fmt: skip
_SPECIAL = ["<s>", "<pad>", "</s>", "<unk>"]
# So many pieces cut Kaist's words into about 2.1 subwords, as XLM-R's do.
_PIECES = 3700


def write_random_encoder(folder: Path, texts: Iterable[str], shape: Mapping[str, int]) -> None:
    tokenizer = Tokenizer(models.BPE(unk_token="<unk>"))
    tokenizer.pre_tokenizer = pre_tokenizers.Metaspace()
    trainer = trainers.BpeTrainer(vocab_size=_PIECES, special_tokens=_SPECIAL, show_progress=False)
    tokenizer.train_from_iterator(texts, trainer)
    tokenizer.post_processor = processors.RobertaProcessing(("</s>", 2), ("<s>", 0), trim_offsets=False)
    wrapped = transformers.PreTrainedTokenizerFast(tokenizer_object=tokenizer, unk_token="<unk>", pad_token="<pad>")
    wrapped.save_pretrained(folder)
    torch.manual_seed(1)
    config = transformers.XLMRobertaConfig(**shape, max_position_embeddings=514, type_vocab_size=1)
    transformers.XLMRobertaModel(config).save_pretrained(folder)
