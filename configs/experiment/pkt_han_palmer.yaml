# @package _global_
defaults:
  - override /data: pkt
  - override /model: han_palmer
