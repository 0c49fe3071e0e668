# @package _global_
# Runs of gsd_best as one ensemble, scored as they are. model.members names the folder of their sweep.
defaults:
  - override /data: paired
  - override /model: ensemble

data:
  name: gsd
