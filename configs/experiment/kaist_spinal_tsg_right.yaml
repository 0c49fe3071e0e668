# @package _global_
# Chung et al. (2010), Table 7: the spinal grammar with rightmost heads.
defaults:
  - override /data: kaist_derived
  - override /model: spinal_tsg

model:
  heads: right
