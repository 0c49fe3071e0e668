# @package _global_
defaults:
  - override /data: kaist
  - override /model: han_palmer
