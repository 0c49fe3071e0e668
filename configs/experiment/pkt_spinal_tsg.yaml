# @package _global_
# Chung et al. (2010), Table 7: the spinal grammar with the head rules of Table 6.
defaults:
  - override /data: pkt
  - override /model: spinal_tsg

model:
  whole_tokens: false
