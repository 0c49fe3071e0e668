"""The annotation scheme of a corpus: telling it, and converting to another."""
