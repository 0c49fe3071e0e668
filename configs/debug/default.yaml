# @package _global_
# A whole run on a few sentences, which stops at the operation that gives a NaN.
defaults:
  - override /logger: none

limit:
  train: 100
  dev: 20
  test: 20
trainer:
  max_epochs: 1
  check_val_every_n_epoch: 1
  detect_anomaly: true

hydra:
  run:
    dir: runs/debug/${name}/${now:%Y-%m-%d_%H-%M-%S}_${gumun.token:}
