# @package _global_
# The ready model as `make ready` teaches it, on millions of words in `model.lessons`. So much text needs few epochs,
# little regularisation, and a higher count before a word gets an embedding.
defaults:
  - ready

splits: [dev, test, gsd_dev, gsd_test, unified_dev, unified_test, klue]
encoder:
  reads_scheme: false
  word_size: 256
  min_count: 28
  dropout: 0.12
  lexical_dropout: 0.12
model:
  heads:
    arcs: {dropout: 0.1}
    morphemes: {dropout: 0.05}
  ud_order: [gsd]
  training:
    batch_words: 1500
    weight_decay: 0.06
    averaging: 0.05
    repeats:
      kaist: 3
      gsd: 5
trainer:
  max_epochs: 3
  check_val_every_n_epoch: 1
