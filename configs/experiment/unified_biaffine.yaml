# @package _global_
# One parser for both treebanks. To see how far one of them carries, add data.treebanks=[gsd] trainer.max_epochs=30.
defaults:
  - override /data: unified

splits: [dev, kaist_test, gsd_test, klue_dev]
trainer:
  max_epochs: 12
  check_val_every_n_epoch: 3
