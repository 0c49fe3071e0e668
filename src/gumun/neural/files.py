"""The names of a neural model's files, which both engines read."""

WEIGHTS, VOCABULARIES = "model.safetensors", "vocabularies.json"
# Only with a transformer.
ARCHITECTURE, TOKENIZER = "transformer.json", "tokenizer.json"
# In a folder of lessons.
ARGUMENTS = "arguments.txt"
