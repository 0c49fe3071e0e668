# @package _global_
defaults:
  - override /data: kaist

trainer:
  max_epochs: 12
