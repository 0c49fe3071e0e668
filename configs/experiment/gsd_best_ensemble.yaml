# @package _global_
# Runs of gsd_best, gsd_best_taught or gsd_best_tuned as one ensemble. docs/ensembles.md has the recorded members.
defaults:
  - ensemble
  - override /data: paired

data:
  name: gsd
