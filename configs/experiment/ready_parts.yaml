# @package _global_
# A network like the ready model's for a few minutes on GSD alone, to weigh its parts on dev.
defaults:
  - ready
  - override /data: gsd
  - _self_

splits: [dev]
data: {release: "2.17", train_release: "2.10", modernize: "${gumun.is_null:${data.root}}"}
model:
  heads:
    boundaries: null
trainer:
  max_epochs: 6
  check_val_every_n_epoch: 6
