defaults:
  - _self_
  - data: null # by default, the corpus that the model was trained on
  - hydra: plain

# A model folder, a run folder, kaist or gsd.
model: ???
split: test
# A file for the predictions.
output: null

hydra:
  run:
    dir: .
