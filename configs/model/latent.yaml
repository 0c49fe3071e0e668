# Latent annotations by split, merge and smooth.
defaults:
  - pcfg
  - _self_

_target_: gumun.classical.constituency.latent.system.LatentParser
# Each cycle is scored on dev with both decoders and saved. The best one is kept.
cycles: 5
# max_sum or viterbi.
decoder: max_sum
# A finer grammar skips the items whose posterior under the one before is no higher than this.
pruning: 1.0e-4
# EM iterations in each phase of a cycle.
split_iterations: 30
merge_iterations: 8
smooth_iterations: 8
# Petrov et al. start from 0.01, and need more iterations to tell the halves apart.
split_noise: 0.4
# The share of each cycle's splits that is undone.
merge_share: 0.5
# How far a substate is drawn towards the mean of its symbol.
rule_smoothing: 0.01
word_smoothing: 0.1
# The count that a known morpheme borrows from its bin of unknown ones.
bin_smoothing: 0.5
