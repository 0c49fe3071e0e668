# Release 2.2 of one treebank, and the train split of the other as a second scheme.
_target_: gumun.corpora.paired.paired
# kaist or gsd: the one that has dev and test.
name: kaist
