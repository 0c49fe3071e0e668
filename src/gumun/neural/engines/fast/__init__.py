"""The fast engine: a stored network rebuilt for onnxruntime, with 8-bit arithmetic and without torch."""
