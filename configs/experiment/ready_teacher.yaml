# @package _global_
# The parser whose trees the ready model learns from, in all three schemes. `make ready` trains it.
defaults:
  - override /data: ready
  - override /encoder: frozen_transformer

splits: [dev, gsd_dev, unified_dev]
encoder:
  character_size: 64
  convolutions: 1
model:
  heads:
    arcs: {second_order_size: 32}
    morphemes: null
    feats: null
  head_final: true
  ud_order: [gsd]
  training:
    repeats:
      gsd: 3
trainer:
  max_epochs: 10
  check_val_every_n_epoch: 5
