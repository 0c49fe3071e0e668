# @package _global_
defaults:
  - override /data: ja_ko
  - override /model: distance
