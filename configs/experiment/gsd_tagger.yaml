# @package _global_
# Boundaries, morphemes and UPOS, without a parser.
defaults:
  - /head@model.heads.boundaries: boundaries
  - override /data: gsd

data:
  modernize: true
encoder:
  layers: 1
model:
  heads:
    arcs: null
trainer:
  max_epochs: 15
