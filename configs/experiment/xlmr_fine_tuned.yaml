# @package _global_
# Fine-tunes the transformer on the corpus that data= names. On a real treebank this wants a GPU.
defaults:
  - override /data: kaist
  - override /encoder: transformer

encoder:
  freeze_embeddings: true
  learning_rate: 1.0e-4
model:
  training:
    batch_words: 500
    learning_rate: 0.001
    warmup: 0.06
trainer:
  # `auto` precision is bf16 wherever the hardware has it.
  max_epochs: 10
  gradient_clip_val: 1.0
