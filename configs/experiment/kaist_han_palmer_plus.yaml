# @package _global_
# Han and Palmer, Table VI: the Treebank-trained+ tagger, with special cases for nouns, verbs and adjectives.
defaults:
  - kaist_han_palmer_paper
  - _self_

model:
  split: special_cases
