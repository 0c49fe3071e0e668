# A tree substitution grammar in which each subtree is the projection of one morpheme.
defaults:
  - pcfg
  - _self_

_target_: gumun.classical.constituency.subtrees.systems.SpinalParser
function_tags: true
# left, right, or rules (Table 6 of the paper).
heads: rules
