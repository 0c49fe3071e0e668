# @package _global_
# Chung et al. (2010), Table 3: the PCFG with function tags.
defaults:
  - override /data: pkt
  - override /model: pcfg

model:
  function_tags: true
  whole_tokens: false
