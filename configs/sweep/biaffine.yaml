# @package _global_
# An Optuna search for a *_biaffine experiment.
defaults:
  - optuna
  - _self_

hydra:
  sweeper:
    params:
      model.training.learning_rate: tag(log, interval(0.0005, 0.01))
      model.training.weight_decay: tag(log, interval(0.03, 0.6))
      encoder.dropout: interval(0.1, 0.45)
      encoder.lexical_dropout: interval(0.1, 0.45)
