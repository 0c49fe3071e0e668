"""The Penn Korean Treebank."""
