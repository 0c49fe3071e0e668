"""Korean parsing: treebank conversion, taggers, parsers and experiments."""
