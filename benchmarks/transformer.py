"""Fine-tuning speed of the transformer encoder on one CPU thread, in words per CPU-second.

    python benchmarks/transformer.py [ENCODER]

The peer is the same model called as transformers suggests: one padded sentence a row, with its default attention.
"""

import sys
import time
from typing import Any

import torch
from hydra import compose, initialize_config_module
from omegaconf import OmegaConf

from gumun.experiments.launch import build
from gumun.neural.learning.loop.batches import EpochPlan
from gumun.neural.learning.loop.optimizers import build_optimizer
from gumun.neural.learning.loop.trainer import best_precision
from gumun.neural.learning.plan import learn_plan
from gumun.neural.network import Network
from gumun.treebank.sentence import Sentence

STEPS = 2
VARIANTS: dict[str, dict[str, Any]] = {
    "peer": {"attention_dropout": True},
    "as configured": {},
    "encoder.frozen_layers=6": {"frozen_layers": 6},
    "encoder.layers=8 encoder.frozen_layers=2": {"layers": 8, "frozen_layers": 2},
}


def words_per_second(network: Network, batches: list[list[Sentence]]) -> float:
    """The first batch only warms up."""
    optimizer = build_optimizer(network, 1e-3, 0.1)
    seconds = []
    for batch in batches:
        examples = [network.prepare(sentence, 0) for sentence in batch]
        started = time.process_time()
        with torch.autocast("cpu", torch.bfloat16, enabled=best_precision("cpu") == "bf16-mixed"):
            loss = network(examples, 0)
        loss.backward()
        torch.nn.utils.clip_grad_norm_(network.parameters(), 1.0)
        optimizer.step()
        optimizer.zero_grad()
        seconds.append(time.process_time() - started)
    return sum(len(sentence.words) for batch in batches[1:] for sentence in batch) / sum(seconds[1:])


def main() -> None:
    torch.set_num_threads(1)
    with initialize_config_module("gumun.configs", version_base="1.3"):
        named = [f"encoder.name={name}" for name in sys.argv[1:]]
        config = compose("train", ["experiment=xlmr_fine_tuned", "data=gsd", *named])
    model: Any = OmegaConf.to_container(config.model, resolve=True)
    sentences = build(dict(config.data), "data")["dev"]
    lengths = [len(sentence.words) for sentence in sentences]
    epoch = EpochPlan([lengths], model["training"]["batch_words"], (1, 0))
    plan = [epoch[number] for number in range(min(STEPS, len(epoch)))]
    batches = [sentences[:2], *([sentences[index] for index in batch] for _, batch in plan)]
    speeds = {}
    for name, settings in VARIANTS.items():
        network: Any = Network(learn_plan(model["encoder"] | settings, model["heads"], {"gsd": sentences}))
        network.encoder.share_rows &= name != "peer"
        speeds[name] = words_per_second(network, batches)
        print(f"{name}: {speeds[name]:.0f} words per CPU-second, {speeds[name] / speeds['peer']:.1f} × the peer")


if __name__ == "__main__":
    main()
