# @package _global_
defaults:
  - override /data: gsd

trainer:
  max_epochs: 30
  check_val_every_n_epoch: 3
