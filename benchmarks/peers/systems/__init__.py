"""One module a system. A peer's module runs in the peers' environment, so it may not import gumun.

Each has a class `Analyser(model, workers)`, with `one(text)` and `many(texts)` for `worker.py` to time. A peer that
parses also has `train(data, model, seconds)`, and its analyser gives CoNLL-U by `parse_text` and `parse_tokens`.
"""
