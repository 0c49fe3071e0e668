# @package _global_
# The span parser, on a small encoder that trains in minutes.
defaults:
  - /head@model.heads.spans: spans
  - override /data: kaist_derived

model:
  heads: {upos: null, morphemes: null, arcs: null}
  head_final: false
encoder:
  character_size: 128
  convolutions: 2
  lexical_size: 48
  word_size: 256
  dropout: 0.15
trainer:
  max_epochs: 6
  check_val_every_n_epoch: 2
