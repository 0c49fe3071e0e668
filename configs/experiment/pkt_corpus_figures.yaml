# @package _global_
# Chung et al. (2010), Sections 3.2 and 6.3: rule counts, flat rules and word order.
defaults:
  - override /data: pkt
  - override /model: pcfg

model:
  corpus_figures: true
  whole_tokens: false
