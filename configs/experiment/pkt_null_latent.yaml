# @package _global_
# Chung et al. (2010), Table 5: the latent grammar with all empty elements given.
defaults:
  - override /data: phrase_study
  - override /model: latent

data:
  mark_empty_elements: true

model:
  empty_elements: all
  whole_tokens: false
