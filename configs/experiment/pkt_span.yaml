# @package _global_
defaults:
  - kaist_span
  - override /data: pkt
  - _self_

trainer:
  max_epochs: 30
