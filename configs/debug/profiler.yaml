# @package _global_
# Where the time of an epoch goes.
defaults:
  - default
  - _self_

limit:
  train: 1000
trainer:
  profiler: simple
  detect_anomaly: false
