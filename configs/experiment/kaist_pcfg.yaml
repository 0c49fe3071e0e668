# @package _global_
# Chung et al. (2010), Table 1: the treebank PCFG.
defaults:
  - override /data: kaist_derived
  - override /model: pcfg
