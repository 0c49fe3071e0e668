# @package _global_
# Runs of gsd_best as one ensemble. model.members names the folder of their sweep.
defaults:
  - ensemble
  - override /data: paired

data:
  name: gsd
