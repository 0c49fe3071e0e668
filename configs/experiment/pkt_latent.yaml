# @package _global_
# Chung et al. (2010), Table 4: latent annotations.
defaults:
  - override /data: pkt
  - override /model: latent

model:
  whole_tokens: false
