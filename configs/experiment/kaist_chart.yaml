# @package _global_
defaults:
  - override /data: kaist_head_final
  - override /model: chart
