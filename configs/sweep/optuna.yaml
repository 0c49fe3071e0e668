# @package _global_
# A search for the best dev score (LAS for a parser) over the ranges on the command line. Test is never scored.
defaults:
  - override /hydra/sweeper: optuna

splits: [dev]

hydra:
  mode: MULTIRUN
  sweeper:
    direction: maximize
    n_trials: 30
    # Trials that are launched together.
    n_jobs: 1
    # A trial that fails does not end the search.
    max_failure_rate: 1.0
    sampler:
      seed: 1
