"""The Sejong treebank, whose tags and labels KLUE and GSD use too."""
