# @package _global_
defaults:
  - override /data: gsd
  - override /encoder: frozen_transformer

data:
  # So that the model may teach the ready one, whose data has to allow commercial use.
  train_release: "2.10"
model:
  heads:
    arcs: {second_order_size: 32}
  training:
    batch_words: 700
trainer:
  max_epochs: 30
  check_val_every_n_epoch: 3
