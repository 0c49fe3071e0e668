# @package _global_
# Ten-fold cross-validation of a phrase parser, as in Chung et al. (2010). It runs on PKT unless data.treebank is set.
defaults:
  - override /data: phrase_study

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      data.fold: range(1,11)
  callbacks:
    summary:
      _target_: gumun.experiments.sweeping.fold_summary.FoldSummary
