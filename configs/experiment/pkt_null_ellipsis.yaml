# @package _global_
# Chung et al. (2010), Table 5: the PCFG with verb ellipsis given.
defaults:
  - override /data: phrase_study
  - override /model: pcfg

data:
  mark_empty_elements: true

model:
  empty_elements: verb_ellipsis
  whole_tokens: false
