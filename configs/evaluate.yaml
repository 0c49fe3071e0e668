defaults:
  - _self_
  - data: null # by default, the corpus that the model was trained on
  - hydra: plain

# Given as model=DIR: a model folder, a run folder, kaist, gsd or unified.
model_dir: null
split: test
# torch gives the scores of the training run; fast gives those of `gumun parse`.
engine: torch
# Where torch runs: cpu, cuda or one such as cuda:1. By default, a GPU if there is one.
device: null
# Gold of another scheme than the model's is converted or refused; true scores against it as it is.
cross_scheme: false
# A file for the predictions.
output: null

hydra:
  run:
    dir: .
