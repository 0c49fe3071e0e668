# @package _global_
# One encoder, with heads for each scheme. ready_student narrows it and teaches it more text, to make the ready model.
defaults:
  - /head@model.heads.boundaries: boundaries
  - override /data: ready
  - override /encoder: slim

splits: [dev, test, gsd_dev, gsd_test]
encoder:
  word_size: 320
model:
  heads:
    arcs: {arc_size: 160, label_size: 48, second_order_size: 32, dropout: 0.22}
    morphemes: {size: 112, dropout: 0.1}
    boundaries: {size: 64}
    feats: null
  head_final: true
  half_weights: true
  training:
    repeats:
      gsd: ${gumun.if_gsd:${data},2}
trainer:
  max_epochs: 18
  check_val_every_n_epoch: 3
