"""What a source has beside its words and their tree: multiword tokens, `goeswith` and the enhanced graph."""
