# @package _global_
# The model in the package: one encoder, with heads for KAIST tags and for Sejong tags.
defaults:
  - /head@model.heads.boundaries: boundaries
  - override /data: ready

splits: [dev, test, gsd_dev, gsd_test]
model:
  head_final: true
  half_weights: true
  training:
    repeats:
      gsd: 2
trainer:
  max_epochs: 14
  check_val_every_n_epoch: 2
