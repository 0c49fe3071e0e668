# @package _global_
# As kaist_best, for GSD. Many of its sentences have no closing mark, so a second head looks for their ends.
defaults:
  - kaist_best
  - /head@model.heads.ends: ends
  - _self_

data:
  name: gsd
model:
  heads:
    # The ends head finds unmarked ends better, and the treebank's writers leave out few spaces.
    boundaries: {end_threshold: 0.99, spacing_threshold: 0.9999}
  training:
    repeats:
      gsd: 4
trainer:
  max_epochs: 8
