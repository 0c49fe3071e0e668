# @package _global_
# Raw text to trees, to today's guidelines.
defaults:
  - /head@model.heads.boundaries: boundaries
  - override /data: kaist

data:
  modernize: true
trainer:
  max_epochs: 12
