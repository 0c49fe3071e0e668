# @package _global_
defaults:
  - xlmr_fine_tuned
  - override /data: pkt
