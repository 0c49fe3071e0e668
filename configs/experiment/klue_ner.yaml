# @package _global_
# Named entities from raw text. With model.init_from=unified it starts from the ready model's encoder.
defaults:
  - /head@model.heads.boundaries: boundaries
  - /head@model.heads.entities: entities
  - override /data: klue_ner
  - override /encoder: slim

model:
  heads:
    upos: null
    morphemes: null
    arcs: null
    feats: null
    boundaries: {size: 64}
trainer:
  max_epochs: 20
