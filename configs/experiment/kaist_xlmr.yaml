# @package _global_
defaults:
  - override /data: kaist
  - override /encoder: frozen_transformer

trainer:
  max_epochs: 11
