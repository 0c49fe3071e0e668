# @package _global_
# Han and Palmer, Table VI: the Treebank-trained tagger, section 2 to the letter.
defaults:
  - kaist_han_palmer
  - _self_

model:
  affixes: false
  match: longest
  split: longest
