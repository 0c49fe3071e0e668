"""The pipeline that suits a stored model."""

from gumun.korean.tagsets import is_korean_tag_set
from gumun.neural.loading import load_on_engine
from gumun.pipeline import Dictionary, Pipeline
from gumun.pipeline.phrases import PhrasePipeline, WordPhrasePipeline
from gumun.pipeline.pickling import find_stored
from gumun.system.names import Models, members_of


def open_pipeline(
    model: Models, dictionary: Dictionary = None, engine: str = "fast", device: str | None = None
) -> Pipeline:
    members = members_of(model)
    system, kind = load_on_engine(members, engine, device), Pipeline
    if system.phrase_tags and system.reads:
        kind = PhrasePipeline if is_korean_tag_set(system.phrase_tags) else WordPhrasePipeline
    pipeline = kind(system, dictionary, engine, device)
    pipeline.stored = find_stored(members, engine, device)
    return pipeline
