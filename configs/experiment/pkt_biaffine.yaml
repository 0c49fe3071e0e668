# @package _global_
# The Penn Korean Treebank at data.root, or the embedded sample without one.
defaults:
  - override /data: pkt

trainer:
  max_epochs: 30
