# @package _global_
# From raw text to trees above a frozen transformer, which learns from GSD too. Scored on release 2.2, as the papers are.
defaults:
  - /head@model.heads.boundaries: boundaries
  - override /data: paired
  - override /encoder: frozen_transformer

data:
  name: kaist
encoder:
  layers: 8
  character_size: 128
model:
  heads:
    arcs: {second_order_size: 32}
    morphemes: {size: 128}
    # In the treebanks few spaces are missing, and an end without a mark is rare or left to the ends head.
    boundaries: {end_threshold: 0.99, spacing_threshold: 0.9999}
  ud_order: [gsd]
trainer:
  max_epochs: 16
  check_val_every_n_epoch: 2
