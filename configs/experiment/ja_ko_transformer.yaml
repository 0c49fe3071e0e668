# @package _global_
# Word forms alone, with no tags. Sized for a few minutes on one CPU core.
defaults:
  - override /data: ja_ko
  - override /encoder: transformer
  - override /model: neural_transfer

data:
  japanese_size: 2500
encoder:
  name: sentence-transformers/paraphrase-multilingual-MiniLM-L12-v2
  layers: 6
  freeze_embeddings: true
  learning_rate: 2.0e-4
  character_size: 64
  convolutions: 1
  word_size: 256
model:
  japanese_epochs: 1
  training:
    batch_words: 200
trainer:
  max_epochs: 3
