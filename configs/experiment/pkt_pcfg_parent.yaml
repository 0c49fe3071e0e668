# @package _global_
# Chung et al. (2010), Section 4: the PCFG with parent annotation.
defaults:
  - override /data: pkt
  - override /model: pcfg

model:
  parent_annotation: true
  whole_tokens: false
