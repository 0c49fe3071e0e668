# A Bayesian tree substitution grammar, by Gibbs sampling from the spinal derivations.
defaults:
  - spinal_tsg
  - _self_

_target_: gumun.classical.constituency.subtrees.systems.SampledParser
# How the prior sees a rule's children: multiset or sequence.
base_measure: multiset
passes: 100
# After so many passes the grammar is scored on dev and the state is saved. The best one is kept.
score_every: 10
# Of the Dirichlet process.
concentration: 100
# The prior's chance that a subtree stops growing at each rule.
stop: 0.8
