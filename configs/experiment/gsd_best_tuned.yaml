# @package _global_
# A run of gsd_best or gsd_best_taught goes on, on GSD alone, and its top five transformer layers learn too.
defaults:
  - gsd_best
  - _self_

encoder:
  frozen_layers: 3
  learning_rate: 1.0e-4
model:
  init_from: ???
  init_blends: []
  training:
    batch_words: 500
    warmup: 0.1
    repeats:
      gsd: 1
      kaist: 0
trainer:
  max_epochs: 4
  check_val_every_n_epoch: 1
  gradient_clip_val: 1.0
