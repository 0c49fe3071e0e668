# @package _global_
# From raw text to trees in ten minutes on one thread, with start-up and saving included.
defaults:
  - /head@model.heads.boundaries: boundaries
  - override /data: gsd
  - override /encoder: slim

model:
  heads:
    arcs: {arc_size: 160, label_size: 48, second_order_size: 32, dropout: 0.22}
    morphemes: {size: 112, dropout: 0.1}
    boundaries: {size: 56}
    feats: null  # GSD has but one feature
  training:
    batch_words: 500
trainer:
  max_epochs: -1
  max_time: "00:00:09:35"
  # The running average at the end is as good as any weights that dev would choose.
  limit_val_batches: 0
