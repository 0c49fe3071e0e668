"""The morphemes, tags and features of a word in the unified scheme."""
