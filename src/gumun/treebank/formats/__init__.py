"""Whole files and tables of trees, in the formats beyond CoNLL-U."""
