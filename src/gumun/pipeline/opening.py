"""The pipeline that suits a stored model."""

from pathlib import Path

from gumun.korean.tagsets import is_korean_tag_set
from gumun.neural.loading import load_on_engine
from gumun.pipeline import Dictionary, Pipeline
from gumun.pipeline.phrases import PhrasePipeline, WordPhrasePipeline
from gumun.pipeline.pickling import StoredModel


def open_pipeline(
    model: str | Path, dictionary: Dictionary = None, engine: str = "fast", device: str | None = None
) -> Pipeline:
    system, kind = load_on_engine(model, engine, device), Pipeline
    if system.phrase_tags and system.reads:
        kind = PhrasePipeline if is_korean_tag_set(system.phrase_tags) else WordPhrasePipeline
    pipeline = kind(system, dictionary, engine, device)
    pipeline.stored = StoredModel.find(model, engine, device)
    return pipeline
