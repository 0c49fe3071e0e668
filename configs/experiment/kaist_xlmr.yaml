# @package _global_
defaults:
  - override /data: kaist
  - override /encoder: frozen_transformer

model:
  heads:
    arcs: {second_order_size: 32}
trainer:
  max_epochs: 9
