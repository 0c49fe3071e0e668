# @package _global_
# The ready model as `make ready` teaches it, on millions of words in `model.lessons`. So much text needs few epochs,
# little regularisation, and a higher count before a word gets an embedding. That count keeps the model under 35 MB.
defaults:
  - ready
  - /head@model.heads.ends: ends
  - /head@model.heads.entities: entities
  - _self_

splits: [dev, test, gsd_dev, gsd_test, unified_dev, unified_test, klue]
encoder:
  reads_scheme: false
  word_size: 256
  min_count: 47
  dropout: 0.1
  lexical_dropout: 0.12
model:
  heads:
    arcs: {dropout: 0.1}
    morphemes: {size: 96, dropout: 0.05}
    ends: {dropout: 0.1}
    # Each of the three schemes has one, and all learn from the same sentences.
    entities: {weight: 0.5, size: 48}
  # Many of GSD's sentences have no closing mark.
  only_for:
    ends: [gsd]
  ud_order: [gsd]
  training:
    batch_words: 2200
    weight_decay: 0.06
    averaging: 0.05
    pairings: 8
    repeats:
      kaist: 4
      gsd: 8
trainer:
  max_epochs: 3
  check_val_every_n_epoch: 1
