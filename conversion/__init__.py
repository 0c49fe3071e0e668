"""Source treebanks to Universal Dependencies. Nothing here imports torch."""
