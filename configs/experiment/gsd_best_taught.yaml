# @package _global_
# A run of gsd_best goes on, with text that its ensemble has labelled. docs/ensembles.md has the commands.
defaults:
  - gsd_best
  - _self_

model:
  init_from: ???
  taught:
    gsd: ???
  training:
    init_rate_share: 0.4
    pairings: 3
    repeats:
      gsd: 3
      kaist: 0
trainer:
  max_epochs: 3
  check_val_every_n_epoch: 1
