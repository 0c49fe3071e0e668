# @package _global_
# Chung et al. (2010), Section 6.3: the sampled grammar, with children as a sequence.
defaults:
  - override /data: pkt
  - override /model: sampled_tsg

model:
  base_measure: sequence
  whole_tokens: false
