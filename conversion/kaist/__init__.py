"""The KAIST treebank."""
