# @package _global_
# Chung et al. (2010), Table 1: the treebank PCFG.
defaults:
  - override /data: pkt
  - override /model: pcfg

model:
  whole_tokens: false
