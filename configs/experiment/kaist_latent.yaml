# @package _global_
# Chung et al. (2010), Table 4: latent annotations.
defaults:
  - override /data: kaist_derived
  - override /model: latent
