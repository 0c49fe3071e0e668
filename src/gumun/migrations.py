"""Turns each older model, run and checkpoint into today's."""

_TARGETS = {"gumun.corpora.united.united": "gumun.corpora.kaist_and_gsd.kaist_and_gsd"}


def present_name(target: str) -> str:
    return _TARGETS.get(target, target)
