# @package _global_
# An Optuna search for an experiment that fine-tunes a transformer.
defaults:
  - optuna
  - _self_

hydra:
  sweeper:
    params:
      encoder.learning_rate: tag(log, interval(0.00001, 0.0002))
      encoder.mixed_layers: choice(1, 4, 8)
      model.training.learning_rate: tag(log, interval(0.0003, 0.003))
      model.training.warmup: interval(0.02, 0.15)
