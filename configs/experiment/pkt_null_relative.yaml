# @package _global_
# Chung et al. (2010), Table 5: the PCFG with relative clause markers given.
defaults:
  - override /data: phrase_study
  - override /model: pcfg

data:
  mark_empty_elements: true

model:
  empty_elements: relative_clause_markers
  whole_tokens: false
