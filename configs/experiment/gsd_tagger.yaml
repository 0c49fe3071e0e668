# @package _global_
# Boundaries, morphemes and UPOS, without a parser.
defaults:
  - /head@model.heads.boundaries: boundaries
  - override /data: gsd

data:
  modernize: ${gumun.is_null:${data.root}}  # your own files change only if you ask
encoder:
  layers: 1
model:
  heads:
    arcs: null
trainer:
  max_epochs: 15
