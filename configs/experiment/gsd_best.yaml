# @package _global_
# As kaist_best, for GSD. Many of its sentences have no closing mark, so a second head looks for their ends.
defaults:
  - kaist_best
  - /head@model.heads.ends: ends
  - _self_

data:
  name: gsd
model:
  only_for:
    ends: [gsd]
    boundaries: [gsd]
  training:
    repeats:
      gsd: 4
trainer:
  max_epochs: 8
