# @package _global_
# Chung et al. (2010), Section 6.2: the sampled grammar, with children as a multiset.
defaults:
  - override /data: kaist_derived
  - override /model: sampled_tsg
