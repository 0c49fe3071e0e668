import random
import re
from dataclasses import replace
from functools import cache
from itertools import pairwise

import numpy as np
import pytest

import gumun
from gumun.neural.loading import load_on_engine
from gumun.neural.predictor.decoders.entities import EntityDecoder, tag_set, tags_of
from gumun.neural.predictor.model import ModelHead
from gumun.pipeline import Pipeline
from gumun.treebank.entities import Entity
from gumun.treebank.formats.klue_ner import read_klue_ner

PEOPLE = ["김민수", "박지은", "이도윤", "조 바이든", "최하늘", "마리 퀴리"]
PLACES = ["서울", "부산", "미국", "제주도", "뉴욕"]
FRAMES = [
    "<{person}:PS>은 <{place}:LC>에서 친구를 만났다.",
    "어제 <{person}:PS> <{place}:LC> 대표가 왔다.",
    "<한:LC><미:LC> 회담이 <{place}:LC>에서 열렸다.",
    "<{person}:PS>의 책을 읽었다.",
    "오늘은 비가 온다.",
]


@pytest.fixture(scope="session")
def marked():
    """The text and the entities of a line such as `<서울:LC>에 산다`."""

    def read(line):
        text, entities = "", []
        for name, label, other in re.findall(r"<([^<>]+):(\w+)>|(.)", line, re.DOTALL):
            entities += [Entity(name, label, len(text), len(text) + len(name))] if name else []
            text += name or other
        return text, entities

    return read


@pytest.fixture(scope="session")
def as_klue(marked):
    def write(lines):
        blocks = ["## 컬럼명 : CHAR\tNE_TAG\n"]
        for number, line in enumerate(lines):
            text, entities = marked(line)
            tags = ["O"] * len(text)
            for name, label, start, end in entities:
                tags[start:end] = [f"B-{label}", *[f"I-{label}"] * (len(name) - 1)]
            blocks += [f"## made-{number}\t{line}\n", *map("{}\t{}\n".format, text, tags), "\n"]
        return "".join(blocks)

    return write


@pytest.fixture(scope="session")
def klue_folder(as_klue, tmp_path_factory):
    folder, draw = tmp_path_factory.mktemp("klue_ner"), random.Random(0)
    for name, count in (("train", 400), ("dev", 30)):
        lines = [
            draw.choice(FRAMES).format(person=draw.choice(PEOPLE), place=draw.choice(PLACES)) for _ in range(count)
        ]
        (folder / f"{name}.tsv").write_text(as_klue(lines), "utf-8")
    assert len(list(read_klue_ner(folder / "dev.tsv"))) == 30
    return folder


@pytest.fixture(scope="session")
def tiny_run(klue_folder, tmp_path_factory):
    return gumun.train(
        "klue_ner",
        [
            f"data.root={klue_folder}", "logger=none", "encoder.word_size=32", "encoder.character_size=32",
            "encoder.layers=1", "encoder.convolutions=1", "encoder.dropout=0.05", "model.heads.boundaries.size=16",
            "model.heads.entities.size=32", "model.training.learning_rate=0.01", "trainer.max_epochs=8",
            "trainer.precision=32", f"hydra.run.dir={tmp_path_factory.mktemp('runs') / 'tiny'}",
        ],
    )  # fmt: skip


class KnownNames(EntityDecoder):
    """In the place of a trained head: it finds the names of a list in the letters that the network reads."""

    def __init__(self, names):
        self.names, self.tags = names, tag_set(sorted(set(names.values())))
        super().__init__({"labels": self.tags})

    def choose(self, scorer, encoding, batch):
        rows = []
        for first, end in pairwise(batch.firsts):
            letters = "".join(batch["form"][first:end])
            tags = ["O"] * len(letters)
            for found in re.finditer("|".join(map(re.escape, self.names)), letters):
                tags[found.start() : found.end()] = tags_of(self.names[found[0]], len(found[0]))
            rows += map(self.tags.index, tags)
        return [np.eye(len(self.tags), dtype=np.float32)[rows] * 10]


@pytest.fixture(scope="session")
def knowing():
    """The ready model with these names, written without their spaces, whatever head it has of its own."""
    load = cache(lambda scheme: load_on_engine(scheme, "fast"))

    def build(names, scheme="unified", dictionary=None):
        system = object.__new__(type(load(scheme)))
        vars(system).update(vars(load(scheme)))
        heads = [head for head in system.model.heads if not isinstance(head.decoder, EntityDecoder)]
        system._model = replace(system.model, heads=[*heads, ModelHead(None, KnownNames(names))] if names else heads)
        return Pipeline(system, dictionary)

    return build
