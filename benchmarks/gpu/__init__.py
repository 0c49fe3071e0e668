"""Training and parsing on one GPU, beside SuPar. docs/cluster.md has the method."""
