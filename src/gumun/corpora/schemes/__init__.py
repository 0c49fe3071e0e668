"""Identifies the annotation scheme of a corpus, and converts it to another."""
