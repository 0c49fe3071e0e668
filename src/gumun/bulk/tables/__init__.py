"""Results as a table, with a writer for each format."""
