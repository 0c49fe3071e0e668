# @package _global_
# One batch again and again: train/loss must fall towards 0.
defaults:
  - default
  - _self_

trainer:
  overfit_batches: 1
  max_epochs: 60
  check_val_every_n_epoch: 60
  detect_anomaly: false
  enable_checkpointing: false
